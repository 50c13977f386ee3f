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
  'CONTRIBUTING.md',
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

// Checked along with the blocks. One mistake shows only under `strict`, and the other only with the package's own types.
const CONTROL = `import { Arena, f32, struct } from 'flatarena';
export const untyped = (parameter) => parameter;
new Arena(64).view(struct({ x: f32 })).cursor().y = 1;
`;
let compilation: SpawnSyncReturns<string>;

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const block of blocks) writeFileSync(`${FOLDER}/${nameOf(block)}.ts`, block.code);
  writeFileSync(`${FOLDER}/control.ts`, CONTROL);
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'], skipLibCheck: true };
  writeFileSync(`${FOLDER}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  const command = ['node_modules/typescript/bin/tsc', '-p', FOLDER, '--pretty', 'false'];
  compilation = spawnSync(process.execPath, command, { encoding: 'utf8' });
});

test('every block type-checks against the built declarations, and a wrong one does not', () => {
  // An error's further lines are indented.
  const errors = compilation.stdout.split('\n').filter((line) => /^\S/.test(line));
  expect(errors).toEqual([
    expect.stringMatching(/control\.ts\(2,\d+\): error TS7006/),
    expect.stringMatching(/control\.ts\(3,\d+\): error TS2339/),
  ]);
});

test('no block escapes the checks by its label or its file name', () => {
  const labels = PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/```(.*?)\n.*?```/gs)].map(([, label]) => label),
  );
  expect(labels.filter((label) => !['ts', 'sh', 'text'].includes(label))).toEqual([]);
  expect(new Set(blocks.map(nameOf)).size).toBe(blocks.length);
});

test("the README's example runs as JavaScript, by the command that it gives", () => {
  writeFileSync(`${FOLDER}/main.mjs`, blocks[0].code);
  expect(readFileSync('README.md', 'utf8')).toContain('`node --import flatarena/register main.mjs`');
  const output = run(process.execPath, ['--import', 'flatarena/register', `${FOLDER}/main.mjs`]);
  expect(blocks[0].code).toContain(`// → ${output.trimEnd()}\n`);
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
