// Writes generated.js: the peers from AssemblyScript and jz, and the sources that must go through the plugin.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import * as math from 'flatarena/math';
import { compile } from 'jz';
import { STEPS } from '../suites/cursors.js';
import { RecordStep } from '../suites/record-steps.js';

const ASC = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
const FLAGS = '-O3 --noAssert --uncheckedBehavior always --runtime stub --use abort='.split(' ');
const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function assembled(name: string): string {
  execFileSync(process.execPath, [ASC, `bench/compiled/assembly/${name}.ts`, '-o', beside(`${name}.wasm`), ...FLAGS], {
    stdio: 'inherit',
  });
  return `${name}: [${readFileSync(beside(`${name}.wasm`)).join()}]`;
}

const jzBoids = compile(readFileSync(beside('expert-boids.js'), 'utf8'), { optimize: 'speed' });
const steps = STEPS.map(([name, options]) => `${JSON.stringify(name)}: ${new RecordStep(options).compiledSource()}`);
const loops = Object.keys(math).map((name) => {
  const operands = /atan2|pow|hypot/.test(name) ? 'xs[i], ys[i]' : 'xs[i]';
  return `${name}: (xs, ys, results) => () => { for (let i = 0; i < xs.length; i++) results[i] = Math.${name}(${operands}); }`;
});

writeFileSync(
  beside('generated.js'),
  `'use flatarena';
export const ASSEMBLY_SCRIPT = { ${['instrument', 'boids'].map(assembled).join(',\n')} };
export const JZ_BOIDS = [${jzBoids.join()}];
export const STEP_MAKERS = { ${steps.join(',\n')} };
export const MATH_LOOPS = { ${loops.join(',\n')} };
`,
);
