// tsc writes one ES module for each source file, which suits bundlers. This adds the forms that Node and pages need.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'rolldown';

const ENTRIES = { index: 'index', simd: 'simd/index', math: 'math/index', testing: 'testing/index' };
const DIST = resolve('dist');
const BROWSER_ENTRY = resolve('dist/browser.js');
// An engine takes a const for a constant and a var for none. It parses ASCII faster, and in any page's encoding.
const OUTPUT = {
  topLevelVar: false,
  charset: 'ascii',
  comments: false,
  sourcemap: true,
  sourcemapExcludeSources: true,
} as const;

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${text}\n`);
}

/** Passes on the maps of tsc, so that those of the bundles lead to `src`. */
const fromDist: Plugin = {
  name: 'from-dist',
  resolveId: (id) => (id === BROWSER_ENTRY ? id : null),
  load(id) {
    if (id === BROWSER_ENTRY) return "export * from './index.js'; export * from './simd/index.js';";
    return id.startsWith(DIST) ? { code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') } : null;
  },
};

await build({
  input: BROWSER_ENTRY,
  plugins: [fromDist],
  output: { ...OUTPUT, file: 'dist/flatarena.min.js', minify: true, keepNames: true },
});

// Node loads CommonJS for `import` too, so that a program which also calls `require` has one copy of each class. The
// library is one file, within which its calls are constants to the engine. `testing` stays apart: it needs node:v8.
const isLibrary = (id: string): boolean => id.startsWith(DIST) && !/(testing[\\/][\w-]+|index)\.js$/.test(id);
await build({
  input: Object.fromEntries(Object.entries(ENTRIES).map(([name, path]) => [name, `dist/${path}.js`])),
  platform: 'node',
  plugins: [fromDist],
  output: {
    ...OUTPUT,
    dir: 'dist/node',
    format: 'cjs',
    strict: true,
    chunkFileNames: '[name].js',
    codeSplitting: { groups: [{ name: 'library', test: isLibrary }] },
  },
});

// An ES module can use CommonJS declarations, and not the reverse. So there is one copy of the types as well.
for (const folder of ['node', 'declarations']) write(`dist/${folder}/package.json`, '{ "type": "commonjs" }');

for (const [name, path] of Object.entries(ENTRIES)) {
  const names = Object.keys(await import(pathToFileURL(`dist/${path}.js`).href));
  write(`dist/node/${name}.mjs`, `import all from './${name}.js';\nexport const { ${names.join(', ')} } = all;`);
  write(`dist/${path}.d.ts`, `export * from './${posix.relative(posix.dirname(path), `declarations/${path}.js`)}';`);
}
