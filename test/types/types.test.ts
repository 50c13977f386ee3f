import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the declarations infer values and refuse mistakes, without DOM or Node types', () => {
  const { stdout, status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'test/types'], {
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['', 0]);
});

test('the declarations hold no any', () => {
  const files = readdirSync('dist', { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const code = (name) => readFileSync(`dist/${name}`, 'utf8').replaceAll(/\/\*.*?\*\//gs, '');
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((name) => /\bany\b/.test(code(name)))).toEqual([]);
});
