import { beforeAll, describe, expect, test } from 'vitest';
import { defineGarbageTests } from '../garbage/define.js';
import { expectCorePassed } from '../support/core-results.js';
import { bundle, RUNTIMES } from '../support/hosts.js';
import { run } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';

const suite = scratchFolder()('core.mjs');

beforeAll(async () => {
  await bundle('test/runtimes/core.js', suite);
});

describe.each(Object.entries(RUNTIMES))('%s', (_, [command, ...flags]) => {
  // Keeps Deno from looking for a newer release of itself.
  const options = { timeout: 170_000, env: { ...process.env, DENO_NO_UPDATE_CHECK: '1' } };

  test('passes the core suite', () => {
    expectCorePassed(JSON.parse(run(command, [...flags, suite], options)));
  });

  test('runs par and task on its worker_threads', () => {
    expect(run(command, [...flags, 'test/runtimes/policies.js'], options).trim()).toBe(String(4 * 4950));
  });
});

describe('garbage on Node 24', () => defineGarbageTests(RUNTIMES['Node 24'][0]));

test('Bun, which does not report what is allocated, is refused rather than told 0', () => {
  const refused = { bytes: 'UNSUPPORTED', sites: 'UNSUPPORTED' };
  expect(JSON.parse(run(RUNTIMES.Bun[0], ['test/garbage/leaky-program.ts'])).frame).toEqual(refused);
});
