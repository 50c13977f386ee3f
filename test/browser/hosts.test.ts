import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ISOLATION } from '../../examples/vite.config.js';
import { expectCorePassed } from '../support/core-results.js';
import { bundle, launchChromium, resultOfPage, serveFolder } from '../support/hosts.js';
import { scratchFolder } from '../support/scratch.js';

const inScratch = scratchFolder();
const browser = await launchChromium();
afterAll(() => browser.close());

// Each entry is bundled and minified by itself, so that page and worker share no module.
beforeAll(async () => {
  for (const name of readdirSync('test/browser/entries'))
    await bundle(`test/browser/entries/${name}`, inScratch(name), true);
});

async function resultOf(path, headers = ISOLATION) {
  const server = await serveFolder(inScratch(), headers);
  return resultOfPage(browser, `${server.url}/${path}`).finally(server.close);
}

test.each([
  ['a page', 'core'],
  ['a worker', 'in-worker?/core.js'],
  ['an AudioWorklet', 'in-worklet'],
])('the core suite passes in %s', async (_, path) => {
  expectCorePassed(await resultOf(path));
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
