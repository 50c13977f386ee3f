import { copyFileSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ISOLATION } from '../../examples/vite.config.js';
import { ALL_STOPPED, NOT_STOPPED } from '../helpers/closing-results.js';
import { expectCorePassed } from '../helpers/core-results.js';
import { bundle, serveFolder } from '../helpers/hosts.js';
import { scratchFolder } from '../helpers/scratch.js';
import { SHOOTER_CHECKSUM } from '../helpers/shooter.js';
import { CHECKSUM } from '../math/samples.js';

/** Twice the least subnormal, in multiples of it. */
export const [KEPT, FLUSHED] = [
  { f32: 2, f64: 2 },
  { f32: 0, f64: 0 },
];
const EXACT = { failing: [], subnormals: { bareWasm: KEPT, wasm: KEPT, js: KEPT } };

/** The tests of one browser. `open` gives a page's result, and `worklet` is what to expect in an AudioWorklet. */
export function defineBrowserTests({ open, worklet = EXACT }) {
  const inScratch = scratchFolder();

  // Each entry is bundled and minified by itself, so that page and worker share no module.
  beforeAll(async () => {
    for (const name of readdirSync('test/browser/entries'))
      await bundle(`test/browser/entries/${name}`, inScratch(name), true);
    await bundle('examples/synth/worklet.ts', inScratch('synth-worklet.js'), true);
    for (const file of ['dist/flatarena.min.js', 'test/browser/unbundled.js'])
      copyFileSync(file, inScratch(basename(file)));
  });

  async function resultOf(path, headers = ISOLATION) {
    const server = await serveFolder(inScratch(), headers);
    return open(`${server.url}/${path}`).finally(server.close);
  }

  test('a page with no bundler loads the library in one request', async () => {
    expect(await resultOf('unbundled')).toEqual({
      scripts: ['/flatarena.min.js', '/unbundled.js'],
      backend: 'wasm',
      y: 2,
    });
  });

  test.each([
    ['a page', 'core', EXACT],
    ['a worker', 'in-worker?/core.js', EXACT],
    ['an AudioWorklet', 'in-worklet', worklet],
  ])('runs the core suite in %s', async (_, path, { failing, subnormals }) => {
    const result = await resultOf(path);
    expectCorePassed(result, { wasm: true, eval: true }, failing);
    expect(result.subnormals).toEqual(subnormals);
  });

  test.each([
    ["'self' 'wasm-unsafe-eval'", { wasm: true, eval: false }],
    ["'self'", { wasm: false, eval: false }],
  ])('the core suite passes under script-src %s', async (sources, allows) => {
    expectCorePassed(
      await resultOf('core', { ...ISOLATION, 'Content-Security-Policy': `script-src ${sources}` }),
      allows,
    );
  });

  test.each([
    [
      "'self' 'wasm-unsafe-eval'",
      { backend: 'wasm', maths: CHECKSUM, soundsAlike: true, shooter: [SHOOTER_CHECKSUM, SHOOTER_CHECKSUM] },
    ],
    ["'self'", { backend: 'js' }],
  ])('compile works under script-src %s', async (sources, result) => {
    expect(await resultOf('compiled', { 'Content-Security-Policy': `script-src ${sources}` })).toEqual(result);
  });

  test('the compiled instrument plays in an AudioWorklet what its JavaScript plays', async () => {
    expect(await resultOf('instrument')).toEqual({ differences: 0, voices: 16, isLoud: true });
  });

  test('strings round-trip in shared and resizable buffers, and without isolation the error names the headers', async () => {
    expect(await resultOf('buffers')).toEqual({ shared: true, resizable: true, growable: true });
    expect(await resultOf('buffers', {})).toMatchObject({
      shared: expect.stringMatching(/COOP and COEP/),
      resizable: true,
    });
  });

  test('a page gets task and is refused par, and a worker gets both', async () => {
    const common = {
      task: 499_500,
      failure: 'AggregateError: on purpose',
      terminated: 'WORKER_FAILED',
      missing: 'WORKER_FAILED',
    };
    expect(await resultOf('policies')).toEqual({ ...common, par: 'UNSUPPORTED' });
    expect(await resultOf('in-worker?/policies.js')).toEqual({ ...common, par: 500_500 });
  });

  test.each([
    ['a page', 'closing'],
    ['a worker', 'in-worker?/closing.js'],
  ])('no worker writes after %s has closed it', async (_, path) => {
    expect(await resultOf(path)).toEqual(ALL_STOPPED);
  });

  test('where Web Locks are refused, close resolves only for a worker that is out of its job', async () => {
    expect(await resultOf('closing?refused')).toEqual({
      idle: ALL_STOPPED.idle,
      'idle, terminated': ALL_STOPPED['idle, terminated'],
      'endless job, timed out': NOT_STOPPED,
    });
  });
}
