import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inScratch = scratchFolder();
const source = inScratch('source');

beforeAll(() => {
  for (const file of run('git', ['ls-files', '-co', '--exclude-standard']).trim().split('\n').filter(existsSync))
    cpSync(file, join(source, file));
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], { cwd: source });
  git('init');
  git('add', '.');
  git('commit', '-m', 'Copy');
});

function installAndRun(name, specifier) {
  const cwd = inScratch(name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  run('npm', ['install', specifier], { cwd });
  const example = /```ts\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'))[1];
  writeFileSync(join(cwd, 'main.ts'), example);
  run(
    process.execPath,
    [join(process.cwd(), 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'main.ts'],
    { cwd },
  );
  expect(run(process.execPath, ['--import', 'flatarena/register', 'main.js'], { cwd }).trim()).toBe(
    /\/\/ → (.*)/.exec(example)[1],
  );
}

test("the README's example compiles and runs from the packed tarball", () => {
  run('npm', ['ci'], { cwd: source });
  const tarball = run('npm', ['pack', '--silent'], { cwd: source }).trim().split('\n').at(-1);
  installAndRun('packed', join(source, tarball));
});

test("the README's example compiles and runs from a git URL", () => {
  installAndRun('cloned', `git+${pathToFileURL(source)}`);
});
