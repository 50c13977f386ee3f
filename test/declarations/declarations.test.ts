import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hoversIn } from '../helpers/language-server.js';
import { scratchFolder } from '../helpers/scratch.js';

const project = scratchFolder();
const tsc = (...parameters) =>
  spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', ...parameters], { encoding: 'utf8' });

// Compiled outside the package, where a declaration file can name only what is exported.
test('the declarations infer values and refuse mistakes, without DOM or Node types', () => {
  cpSync('test/declarations', project(), { recursive: true });
  for (const name of ['dist', 'package.json'])
    cpSync(name, project('node_modules/flatarena', name), { recursive: true });
  writeFileSync(project('package.json'), '{ "type": "module" }');
  const { stdout, status } = tsc('-p', project());
  expect([stdout, status]).toEqual(['', 0]);
});

test('the declarations hold no any', () => {
  const files = readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const code = (name) => readFileSync(`dist/${name}`, 'utf8').replaceAll(/\/\*.*?\*\//gs, '');
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((name) => /\bany\b/.test(code(name)))).toEqual([]);
});

test('hovers take one line, and name the fields of a record', async () => {
  const hovers = await hoversIn('test/declarations/hovers.ts');
  expect(hovers.map((hover) => hover.split('\n').length)).toEqual([1, 1, 1, 1, 1]);
  for (const hover of hovers) expect(hover).toMatch(/OffsetOf<"alive: bool" \| "at.x"/);
});

test('an offset of the wrong struct gets a short error that names both', () => {
  const { stdout } = tsc(
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'test/declarations/hovers.ts',
  );
  const errors = stdout.trim().split(/\n(?=\S)/);
  expect(errors.length).toBe(3);
  for (const error of errors) {
    expect(error).toMatch(/^.*OffsetOf<"alive: bool".*OffsetOf<"colour.x"/);
    expect(error.split('\n').length).toBeLessThan(6);
  }
});
