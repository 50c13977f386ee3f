// One project with marked modules, on the tarball, through each way of running the plugin.
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { build, createServer, preview } from 'vite';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium, RUNTIMES, resultOfPage } from '../helpers/hosts.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inScratch = scratchFolder();
const NODES = { 'Node 20': process.execPath, 'Node 24': resolve(RUNTIMES['Node 24'][0]) };
const BUN = resolve(RUNTIMES.Bun[0]);
const TSC = resolve('node_modules/typescript/bin/tsc');
const REGISTER = ['--import', 'flatarena/register'];
const TSX = ['--import', 'tsx'];
const TOOLS = {
  '.': ['esbuild', 'rolldown', 'tsx'],
  tooling: ['@types', '@vitest', 'rollup', 'ts-loader', 'typescript', 'vite', 'vitest', 'webpack'],
};

const VOICE = readFileSync('test/package/marked/src/voice.ts', 'utf8').split('\n');
const lineOf = (comment) => VOICE.findIndex((line) => line.endsWith(`// ${comment}`)) + 1;

function outputOf(folder, command, ...parameters) {
  const env = { ...process.env, NO_COLOR: '1', FLATARENA_INCLUDE: 'easing', BREAK_AT: String(lineOf('breakpoint')) };
  const { status, stderr, stdout } = spawnSync(command, parameters, { cwd: inScratch(folder), encoding: 'utf8', env });
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

function copyProject(folder, type) {
  cpSync('test/package/marked', inScratch(folder), { recursive: true });
  writeFileSync(inScratch(folder, 'package.json'), JSON.stringify({ type }));
}

function expectCompiled(report) {
  const block = [1, 2, 3, 4].map((n) => expect.closeTo(Math.sin(n / 4) + 2 * (n / 2) ** 2, 12));
  expect(report).toMatchObject({ backend: 'wasm', block, sum: '17.25', calls: 1, name: 'render' });
  expect(report.refusal).toContain(`src/voice.ts:${lineOf('refusal')}:`);
}

function expectStack(stack) {
  expect(stack.split('\n')[1]).toContain(`voice.ts:${lineOf('stack')}:`);
}

/** Runs a program under a debugger. */
function expectOnNode(folder, node, parameters) {
  const flags = ['--enable-source-maps', '--require', resolve('test/package/debugger.cjs')];
  const lines = outputOf(folder, node, ...flags, ...parameters).split('\n');
  const [pause, report] = lines.map((line) => JSON.parse(line));
  expect(pause).toEqual({ line: lineOf('breakpoint'), argument: 7 });
  expectCompiled(report);
  expectStack(report.stack);
}

beforeAll(() => {
  writeFileSync(inScratch('package.json'), '{}');
  const [{ filename }] = JSON.parse(
    run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', inScratch()]),
  );
  run('npm', ['install', inScratch(filename)], { cwd: inScratch() });
  cpSync('test/package/marked/easing', inScratch('node_modules/easing'), { recursive: true });
  for (const [folder, names] of Object.entries(TOOLS))
    for (const name of names) symlinkSync(resolve(folder, 'node_modules', name), inScratch('node_modules', name));
  for (const type of ['module', 'commonjs']) {
    copyProject(type, type);
    outputOf(type, process.execPath, TSC);
  }
});

describe.each(Object.entries(NODES))('flatarena/register on %s', (_, node) => {
  describe.each(['module', 'commonjs'])('with "type": "%s"', (type) => {
    test.each([
      ['after tsx', [...TSX, ...REGISTER, 'src/main.ts']],
      ['before tsx', [...REGISTER, ...TSX, 'src/main.ts']],
      ['on the output of tsc', [...REGISTER, 'out/main.js']],
    ])('%s', (_, parameters) => expectOnNode(type, node, parameters));
  });
});

test("flatarena/register with Node's own TypeScript", () => {
  expectOnNode('module', NODES['Node 24'], ['--experimental-transform-types', ...REGISTER, 'src/main.ts']);
});

test('flatarena/register on Bun', () => {
  const report = JSON.parse(outputOf('module', BUN, '--preload', 'flatarena/register', 'src/main.ts'));
  expectCompiled(report);
  expectStack(report.stack);
});

test('flatarena/register on Bun leaves CommonJS alone', () => {
  writeFileSync(inScratch('commonjs/one.js'), 'module.exports = 1;');
  writeFileSync(inScratch('commonjs/print.ts'), "console.log(require('./one.js'));");
  expect(outputOf('commonjs', BUN, '--preload', 'flatarena/register', 'print.ts')).toBe('1');
});

test.each([
  ['esbuild', process.execPath],
  ['rolldown', process.execPath],
  ['rollup', process.execPath],
  ['bun', BUN],
])('a bundle by %s', (name, runtime) => {
  outputOf('module', runtime, 'bundle.mjs', name);
  expectOnNode('module', process.execPath, [`${name}/main.mjs`]);
});

test("a bundle by webpack, in which ts-loader reports the user's type errors and no others", () => {
  copyProject('webpack', 'commonjs');
  appendFileSync(inScratch('webpack/src/voice.ts'), 'export const wrong = (): string => 1;\n');
  const errors = JSON.parse(outputOf('webpack', process.execPath, 'bundle.mjs', 'webpack'));
  expect(errors).toEqual([expect.stringMatching(new RegExp(`voice.ts\\(${VOICE.length},36\\).*TS2322`, 's'))]);
  expectOnNode('webpack', process.execPath, ['webpack/main.cjs']);
});

test.each(['v8', 'istanbul'])('vitest, whose %s coverage counts only what the user wrote', (provider) => {
  const read = (file) => JSON.parse(readFileSync(inScratch('module', file), 'utf8'));
  function countedLines(...parameters) {
    const vitest = resolve('tooling/node_modules/vitest/vitest.mjs');
    outputOf('module', process.execPath, vitest, 'run', '--coverage', `--coverage.provider=${provider}`, ...parameters);
    // V8 counts the directive as a statement, and the plugin takes it out.
    const linesOf = (places) =>
      Object.values(places)
        .map((place) => (place.loc ?? place).start.line)
        .filter((line) => line > 1);
    return Object.values(read('coverage/coverage-final.json')).map((file) => [
      file.path,
      [file.statementMap, file.fnMap, file.branchMap].map((places) => linesOf(places).join()),
    ]);
  }
  const plain = countedLines('--mode', 'plain', 'load.spec');
  expect(plain).toHaveLength(5);
  expect(Object.fromEntries(countedLines())).toEqual(Object.fromEntries(plain));
  const report = read('report.json');
  expectCompiled(report);
  // With istanbul, vitest misplaces the frames of a module that any plugin has changed.
  if (provider === 'v8') expectStack(report.stack);
});

describe('Vite, in a page, a worker and an AudioWorklet', () => {
  const config = { root: inScratch('module'), logLevel: 'error', server: { host: '127.0.0.1' } } as const;

  /** A browser leaves the mapping of a stack to its tools. */
  async function mapped(stack) {
    const [, url, line, column] = /(http:\S+):(\d+):(\d+)/.exec(stack);
    const textAt = async (address) => (await fetch(address)).text();
    const [, mapUrl] = /sourceMappingURL=(\S+)\s*$/.exec(await textAt(url));
    const map = new TraceMap(await textAt(new URL(mapUrl, url)));
    const found = originalPositionFor(map, { line: Number(line), column: column - 1 });
    return `\n${found.source}:${found.line}:`;
  }

  async function expectInBrowser(server) {
    onTestFinished(() => server.close());
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const { page, worker, worklet } = await resultOfPage(browser, server.resolvedUrls.local[0]);
    for (const report of [page, worker, worklet]) {
      expect(report.error).toBeUndefined();
      expectCompiled(report);
      expectStack(await mapped(report.stack));
    }
  }

  test('the dev server', async () => expectInBrowser(await (await createServer(config)).listen()));

  test('a build', async () => {
    await build(config);
    await expectInBrowser(await preview(config));
  });
});

test('the types of the plugin suit the configuration files', () => {
  const options = [
    '--ignoreConfig',
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--types',
    'node',
  ];
  outputOf('commonjs', process.execPath, TSC, ...options, '--checkJs', 'vite.config.ts', 'webpack.config.js');
  outputOf('module', process.execPath, TSC, ...options, 'vite.config.ts');
});
