import { beforeAll, describe, expect, test } from 'vitest';
import { inlinedBy } from '../engine/inlined.js';
import { ALL_STOPPED, NOT_STOPPED } from '../helpers/closing-results.js';
import { expectCorePassed } from '../helpers/core-results.js';
import { bundle, RUNTIMES } from '../helpers/hosts.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';
import { SHOOTER_CHECKSUM } from '../helpers/shooter.js';
import { CHECKSUM } from '../math/samples.js';

const inScratch = scratchFolder();
const [suite, compiled] = ['core.mjs', 'compiled.mjs'].map((name) => inScratch(name));
// Keeps Deno from looking for a newer release of itself.
const options = { timeout: 350_000, env: { ...process.env, DENO_NO_UPDATE_CHECK: '1' } };

beforeAll(async () => {
  await bundle('test/runtimes/core.js', suite);
  await bundle('test/runtimes/compiled.js', compiled);
});

describe.each(Object.entries(RUNTIMES))('%s', (_, [command, ...flags]) => {
  test('passes the core suite', () => {
    expectCorePassed(JSON.parse(run(command, [...flags, suite], options)));
  });

  test('compiles the maths, the instrument and the shooter to the same bits', () => {
    expect(JSON.parse(run(command, [...flags, compiled], options))).toEqual({
      backend: 'wasm',
      maths: CHECKSUM,
      soundsAlike: true,
      shooter: [SHOOTER_CHECKSUM, SHOOTER_CHECKSUM],
    });
  });

  test('runs par and task on its worker_threads', () => {
    expect(run(command, [...flags, 'test/runtimes/policies.js'], options).trim()).toBe(String(4 * 4950));
  });

  test('copies numbers from and to a Float16Array', () => {
    const copied = [1.5, 2048, Number.POSITIVE_INFINITY].join();
    expect(
      run(command, [...flags, 'test/runtimes/half-floats.js'], options)
        .trim()
        .split('\n'),
    ).toEqual([...Array(4).fill(copied), 'INVALID_ARGUMENT']);
  });

  test('lets none of its worker_threads write after close', () => {
    expect(JSON.parse(run(command, [...flags, 'test/runtimes/closing.js', 'threads'], options))).toEqual(ALL_STOPPED);
  });
});

describe.each([
  ['Bun', ALL_STOPPED],
  // Deno never interrupts a web worker.
  [
    'Deno',
    {
      ...ALL_STOPPED,
      'endless job, timed out': NOT_STOPPED,
      'endless factory, failed start': 'WORKER_FAILED, may still write; written',
    },
  ],
])('web workers on %s', (name, outcomes) => {
  const [command, ...flags] = RUNTIMES[name];

  test('do not write after close has resolved', () => {
    expect(JSON.parse(run(command, [...flags, 'test/runtimes/closing.js', 'web'], options))).toEqual(outcomes);
  });

  test('that fail to start do not end the process', () => {
    expect(run(command, [...flags, 'test/runtimes/failed-start.js'], options)).toBe(
      'WORKER_FAILED\nWORKER_FAILED\nwent on\n',
    );
  });
});

test('f16 agrees with Node 24 on every half and every rounding boundary', () => {
  expect(run(RUNTIMES['Node 24'][0], ['test/runtimes/f16.js']).trim()).toBe(`0 of ${5 * 0x10000}`);
});

test('Node 24 inlines a function, also through a plain wrapper, but not through noInline', () => {
  expect(inlinedBy(RUNTIMES['Node 24'][0])).toEqual(['direct', 'wrapped']);
});

test('Bun, which does not report what is allocated, is refused rather than told 0', () => {
  const refused = { bytes: 'UNSUPPORTED', sites: 'UNSUPPORTED' };
  expect(JSON.parse(run(RUNTIMES.Bun[0], ['test/garbage/leaky-program.ts'])).frame).toEqual(refused);
});
