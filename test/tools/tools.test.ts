// Users' tools rewrite the library. Each rewritten form must pass the core suite, with its loops still copied.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { minify_sync as minify } from 'terser';
import { beforeAll, expect, test } from 'vitest';
import * as loopTexts from '../../dist/engine/loop-texts.js';
import { expectCorePassed } from '../helpers/core-results.js';
import { bundle } from '../helpers/hosts.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inScratch = scratchFolder();
const stdin = {
  contents: "export * from './index.js'; export * from './simd/index.js'; export * from './math/index.js';",
  resolveDir: 'dist',
};
const library = (options) =>
  buildSync({ stdin, bundle: true, format: 'esm', write: false, ...options }).outputFiles[0].text;

/** Each with a sign that it did its work. */
const TOOLS = [
  ['the build for browsers', () => readFileSync('dist/flatarena.min.js', 'utf8'), 'export{'],
  ['esbuild for es2015', () => library({ target: 'es2015', keepNames: true }), '__pow('],
  ['terser', () => minify(library(), { module: true, compress: { passes: 2 } }).code, 'void 0==='],
  [
    'coverage instrumentation',
    () => createInstrumenter({ esModules: true }).instrumentSync(library(), 'a.js'),
    '().s[',
  ],
];

beforeAll(() =>
  bundle('test/tools/suite.js', inScratch('suite.js'), false, ['flatarena', 'flatarena/simd', 'flatarena/math']),
);

test.each(TOOLS)('the core suite passes after %s', (_, rewrite, sign) => {
  const code = rewrite();
  expect(code.includes(sign)).toBe(true);
  writeFileSync(inScratch('library.mjs'), code);
  const suite = readFileSync(inScratch('suite.js'), 'utf8').replaceAll(
    /from "flatarena(\/simd|\/math)?"/g,
    'from "./library.mjs"',
  );
  writeFileSync(inScratch('suite.mjs'), suite);
  const result = JSON.parse(run(process.execPath, [inScratch('suite.mjs')]));
  expectCorePassed(result);
  expect(Object.keys(loopTexts).filter((name) => !result.copied.includes(name))).toEqual([]);
});
