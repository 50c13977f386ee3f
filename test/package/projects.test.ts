// The tarball in the kinds of project that users have.
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import * as flatarena from 'flatarena';
import * as maths from 'flatarena/math';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inProject = scratchFolder();
const tool = (path) => resolve('tooling/node_modules', path);
const COMPILERS = { oldest: tool('typescript-oldest/bin/tsc'), newest: resolve('node_modules/typescript/bin/tsc') };
let tarball: string;

/** What a script printed, which holds its errors if it failed. */
function outputOf(...parameters) {
  const { status, stderr, stdout } = spawnSync(process.execPath, parameters, { cwd: inProject(), encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

beforeAll(() => {
  cpSync('test/package/project', inProject(), { recursive: true });
  cpSync('test/declarations', inProject('declarations'), { recursive: true, filter: (name) => !/\.test\./.test(name) });
  writeFileSync(inProject('package.json'), '{}');
  for (const name of ['program', 'plugin'])
    for (const extension of ['cts', 'mts']) copyFileSync(inProject(`${name}.ts`), inProject(`${name}.${extension}`));
  const [{ filename }] = JSON.parse(
    run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', inProject()]),
  );
  tarball = inProject(filename);
  run('npm', ['install', tarball], { cwd: inProject() });
});

test('it installs nothing else', () => {
  const { packages } = JSON.parse(readFileSync(inProject('package-lock.json'), 'utf8'));
  expect(Object.keys(packages)).toEqual(['', 'node_modules/flatarena']);
  expect(Object.keys(packages['node_modules/flatarena']).filter((key) => /dependencies/i.test(key))).toEqual([]);
});

test('are-the-types-wrong finds nothing', () => {
  expect(outputOf(tool('.bin/attw'), tarball)).toContain('No problems found');
});

test('import and require give one copy of every entry', () => {
  const result = { different: [], counts: [Object.keys(flatarena).length, 1, 2, 1, Object.keys(maths).length], sum: 8 };
  expect(JSON.parse(outputOf('both.mjs'))).toEqual(result);
});

test.each(['node', tool('jest-environment-jsdom')])('Jest loads it with no configuration (%s)', (environment) => {
  const result = JSON.parse(outputOf(tool('jest/bin/jest.js'), '--json', '--env', environment, 'jest.spec'));
  expect(result).toMatchObject({ numPassedTests: 3, numFailedTests: 0 });
});

// The newest compiler no longer has node10.
test.each([
  ['oldest', 'node10', 'commonjs', 'ts'],
  ...['oldest', 'newest'].flatMap((compiler) => [
    [compiler, 'node16', 'node16', 'cts'],
    [compiler, 'node16', 'node16', 'mts'],
    [compiler, 'bundler', 'esnext', 'mts'],
  ]),
])('the %s TypeScript compiles a program that runs: %s, %s, .%s', (compiler, resolution, module, extension) => {
  const options = ['--strict', '--declaration', '--esModuleInterop', '--target', 'es2020', '--outDir', 'out'];
  outputOf(
    COMPILERS[compiler],
    ...options,
    '--moduleResolution',
    resolution,
    '--module',
    module,
    `program.${extension}`,
    `plugin.${extension}`,
  );
  expect(outputOf(`out/program.${extension.replace('ts', 'js')}`)).toBe('1.5 undefined function js 1');
  expect(outputOf(`out/plugin.${extension.replace('ts', 'js')}`)).toBe('flatarena undefined');
});

test('the oldest TypeScript is the one that the README names, and infers and refuses what the newest does', () => {
  const [version] = /\d+\.\d+/.exec(outputOf(COMPILERS.oldest, '--version'));
  expect(readFileSync('README.md', 'utf8')).toContain(`TypeScript ${version}`);
  expect(outputOf(COMPILERS.oldest, '-p', 'declarations')).toBe('');
});

test.each(['flatarena', './node_modules/flatarena/dist/index.js', './node_modules/flatarena/dist/flatarena.min.js'])(
  'the source maps of %s lead to the source',
  (entry) => {
    const [, file, line] = /\((\S+allocator\.ts):(\d+)/.exec(outputOf('--enable-source-maps', 'refusal.mjs', entry));
    expect(readFileSync(file, 'utf8').split('\n')[line - 1]).toContain('new ArenaError');
  },
);

test.each(['node', 'browser'])('a bundle for %s has one copy, and leaves out what is not imported', (platform) => {
  const bundleOf = (contents) =>
    buildSync({ stdin: { contents, resolveDir: inProject() }, bundle: true, write: false, platform }).outputFiles[0]
      .text;
  const imported = "import { Arena } from 'flatarena'; new Arena(64);";
  expect(bundleOf(imported)).not.toContain('new StringTable');
  expect(bundleOf(`${imported} require('flatarena');`).match(/new StringTable", "maxBytes/g)).toHaveLength(1);
});

test('so has a bundle for no platform in particular', () => {
  const contents = "import { Arena } from 'flatarena'; console.log(Arena === require('flatarena').Arena);";
  buildSync({
    stdin: { contents, resolveDir: inProject() },
    bundle: true,
    platform: 'neutral',
    outfile: inProject('neutral.mjs'),
  });
  expect(outputOf('neutral.mjs')).toBe('true');
});

test('findGarbage works in a CommonJS bundle, which has no import.meta', () => {
  const contents = `const kept = [];
    const leak = () => void (kept[0] = {});
    console.log(require('flatarena/testing').findGarbage(leak, { warmUpMs: 0 })[0].name);`;
  const stdin = { contents, resolveDir: inProject() };
  buildSync({ stdin, bundle: true, platform: 'node', outfile: inProject('bundle.cjs'), logLevel: 'error' });
  expect(outputOf('bundle.cjs')).toBe('leak');
});
