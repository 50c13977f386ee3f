// tsc writes one ES module for each source file, which suits bundlers. This adds the forms that Node and pages need.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'rolldown';

const ENTRIES = {
  index: 'index',
  simd: 'simd/index',
  math: 'math/index',
  compile: 'compile/index',
  testing: 'testing/index',
};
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

/** The licence of each package that one of these files is from. */
function licencesOf(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => /.*node_modules.(@[^\\/]+.)?[^\\/]+/.exec(file)?.[0] ?? []));
  const licenceOf = (folder: string): string =>
    `${folder.replace(/.*node_modules./, '')}\n\n${readFileSync(`${folder}/LICENSE`, 'utf8')}`;
  return [...folders].sort().map(licenceOf).join('\n\n');
}

// Hidden members get a prefix that no user's subclass has. It is as long as the underscore, so the source maps still hold.
for (const file of readdirSync(DIST, { recursive: true, encoding: 'utf8' })) {
  if (!/\.(js|d\.ts)$/.test(file) || /^(node|plugin)\b|wasm-binary|\.min\./.test(file)) continue;
  const text = readFileSync(`${DIST}/${file}`, 'utf8');
  writeFileSync(`${DIST}/${file}`, text.replaceAll(/(?<![\w$])_(?=[a-z]\w)/g, 'ɵ'));
}

/** Passes on the maps of tsc, so that those of the bundles lead to `src`. */
const fromDist: Plugin = {
  name: 'from-dist',
  resolveId: (id) => (id === BROWSER_ENTRY ? id : null),
  load(id) {
    if (id === BROWSER_ENTRY)
      return "export * from './index.js'; export * from './simd/index.js'; export * from './math/index.js';";
    return id.startsWith(DIST) ? { code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') } : null;
  },
};

await build({
  input: BROWSER_ENTRY,
  plugins: [fromDist],
  output: { ...OUTPUT, file: 'dist/flatarena.min.js', minify: true, keepNames: true },
});

// Node loads CommonJS for `import` too, so that a program which also calls `require` has one copy of each class. The
// library is one file, within which its calls are constants to the engine. `testing` stays apart, since it needs node:v8,
// and `compile` since most programs need not load it.
const isLibrary = (id: string): boolean =>
  id.startsWith(DIST) && !/^.(testing|compile)\b|index\.js$/.test(id.slice(DIST.length));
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

// What `require` gets outside Node. A bundler such as Metro takes the ES modules, which `import` gets there too. Jest in a
// browser's environment cannot load those, and takes the second way, which bundlers do not follow.
const eitherFormat = (name: string, path: string): string => `try {
  module.exports = require('../${path}.js');
} catch {
  module.exports = module.require.call(module, './${name}.js');
}`;

for (const [name, path] of Object.entries(ENTRIES)) {
  write(`dist/node/${name}-required.js`, eitherFormat(name, path));
  const names = Object.keys(await import(pathToFileURL(`dist/${path}.js`).href));
  write(`dist/node/${name}.mjs`, `import all from './${name}.js';\nexport const { ${names.join(', ')} } = all;`);
  write(`dist/${path}.d.ts`, `export * from './${posix.relative(posix.dirname(path), `declarations/${path}.js`)}';`);
}

// The plugin is bundled with its libraries, so that users install none. Its other files would not load without them.
const TOOLS = ['index', 'register', 'hooks', 'webpack-loader'];
const { output } = await build({
  input: TOOLS.map((name) => `dist/plugin/${name}.js`),
  platform: 'node',
  write: false,
  output: { format: 'cjs', strict: true, chunkFileNames: '[name].js', minify: { mangle: false }, comments: false },
});
rmSync('dist/plugin', { recursive: true });
for (const chunk of output) if (chunk.type === 'chunk') write(`dist/plugin/${chunk.fileName}`, chunk.code);
write('dist/plugin/package.json', '{ "type": "commonjs" }');
write(
  'dist/plugin/LICENSES.txt',
  licencesOf(output.flatMap((chunk) => (chunk.type === 'chunk' ? chunk.moduleIds : []))),
);

const declarations = readFileSync('dist/declarations/plugin/index.d.ts', 'utf8');
// `require` gives the object itself, and `export =` allows no other export.
const local = declarations.replace(/export default flatarena;.*/s, '').replaceAll(/^export /gm, '');
write('dist/plugin/index.d.ts', `${local}export = flatarena;`);
// To `import`, those types would promise named exports that Node cannot find.
for (const file of ['index.mjs', 'index.d.mts'])
  write(`dist/plugin/${file}`, "import flatarena from './index.js';\nexport default flatarena;");
write('dist/plugin/register.d.ts', 'export {};');
rmSync('dist/declarations/plugin', { recursive: true });
