import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as flatarena from 'flatarena';
import { expect, test } from 'vitest';
import { runScript } from '../support/processes.js';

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

// A block is a whole program, or a file that another imports if its first line is a comment with a file name.
const programs = blocks.filter(({ code }) => !/^\/\/ \S+\.ts\n/.test(code));

function write({ page, code, index }) {
  mkdirSync(FOLDER, { recursive: true });
  const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `${page.replaceAll(/\W/g, '-')}-${index}.ts`;
  writeFileSync(`${FOLDER}/${name}`, code);
  return `${FOLDER}/${name}`;
}

test.each(programs)('block $index of $page prints what its comments say', (block) => {
  for (const other of blocks) if (other.page === block.page) write(other);
  const promised = [...block.code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(promised.length).toBeGreaterThan(0);
  expect(runScript(write(block)).trimEnd().split('\n')).toEqual(promised);
});

test('the reference names every export', () => {
  const text = PAGES.slice(1)
    .map((page) => readFileSync(page, 'utf8'))
    .join('\n');
  expect(Object.keys(flatarena).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(text))).toEqual([]);
});

test('npm start runs', () => {
  expect(runScript('examples/particles.ts')).toMatch(/wasm back end.*ember/s);
});

test('the rollback example ends on identical bytes', () => {
  expect(runScript('examples/rollback.ts')).toMatch(/24 rollbacks of 8 frames \(wasm\).*identical/s);
});
