import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as flatarena from 'flatarena';
import * as compiler from 'flatarena/compile';
import * as math from 'flatarena/math';
import * as simd from 'flatarena/simd';
import { beforeAll, expect, test } from 'vitest';
import { run, runScript } from '../helpers/processes.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const FOLDER = 'build/docs';

const blocks = PAGES.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(([, code], index) => ({ page, code, index })),
);

// A block is a whole program, or a file that others use if its first line is a comment with a file name.
const nameOf = ({ page, code, index }) =>
  /^\/\/ (\S+)\.ts\n/.exec(code)?.[1] ?? `${page.replaceAll(/\W/g, '-')}-${index}`;
const programs = blocks.filter(({ code }) => !/^\/\/ \S+\.ts\n/.test(code));
let compilation: SpawnSyncReturns<string>;

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const block of blocks) writeFileSync(`${FOLDER}/${nameOf(block)}.ts`, block.code);
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'], skipLibCheck: true };
  writeFileSync(`${FOLDER}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  compilation = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', FOLDER], { encoding: 'utf8' });
});

test('every block compiles', () => {
  expect([compilation.stdout, compilation.status]).toEqual(['', 0]);
});

test.each(programs)('block $index of $page prints what its comments say', (block) => {
  const promised = [...block.code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(promised.length).toBeGreaterThan(0);
  const flags = block.code.startsWith("'use flatarena'") ? ['--import', 'flatarena/register'] : [];
  expect(
    run(process.execPath, [...flags, `${FOLDER}/${nameOf(block)}.js`])
      .trimEnd()
      .split('\n'),
  ).toEqual(promised);
});

test('the reference names every export', () => {
  const text = PAGES.slice(1)
    .map((page) => readFileSync(page, 'utf8'))
    .join('\n');
  expect(
    Object.keys({ ...flatarena, ...simd, ...compiler, ...math }).filter(
      (name) => !new RegExp(`\`(new )?${name}\\b`).test(text),
    ),
  ).toEqual([]);
});

const proseOf = (page) => readFileSync(page, 'utf8').replaceAll(/```.*?```/gs, '');

test.each(PAGES)('%s has no empty cell, and its links lead somewhere', (page) => {
  expect(proseOf(page).match(/^.*\| +\|.*$/gm)).toBe(null);
  const anchorsOf = (file) =>
    [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...proseOf(page).matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const file = path === '' ? page : join(dirname(page), path);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('npm start runs', () => {
  expect(runScript('examples/particles.ts')).toMatch(/compiled for the wasm back end.*ember/s);
});

test('the rollback example ends on identical bytes', () => {
  expect(runScript('examples/rollback.ts')).toMatch(/24 rollbacks of 8 frames \(wasm\).*identical/s);
});
