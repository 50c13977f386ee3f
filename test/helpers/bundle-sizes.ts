import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { bundle } from './hosts.js';

const MINIMAL = `import { Arena, f32, fillN } from 'flatarena';
    const samples = new Arena(1 << 16).view(f32);
    fillN(samples, samples.alloc(128), 128, 0.5);`;

const PROGRAMS = {
  minimal: MINIMAL,
  whole: "export * from 'flatarena';",
  'whole, with vectorize': "export * from 'flatarena'; export * from 'flatarena/simd';",
  'minimal, with compile': `${MINIMAL} export * from 'flatarena/compile';`,
  'every function of the math entry': "export * from 'flatarena/math';",
};

/** The minified bundle of a program that fills some floats, and that of every export. */
export async function minifiedBundles(): Promise<Record<string, string>> {
  mkdirSync('build/size', { recursive: true });
  const bundles: Record<string, string> = {};
  for (const [name, source] of Object.entries(PROGRAMS)) {
    writeFileSync(`build/size/${name}.js`, source);
    bundles[name] = readFileSync(await bundle(`build/size/${name}.js`, `build/size/${name}.min.js`, true), 'utf8');
  }
  return bundles;
}
