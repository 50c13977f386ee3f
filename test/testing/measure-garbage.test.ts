import { findGarbage, measureGarbage } from 'flatarena/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { expectCode } from '../helpers/arenas.js';

afterEach(() => vi.restoreAllMocks());

/** Counts the calls of work that allocates and takes `ms` on a clock of the test's own. */
function callsMade(ms, options) {
  const calls = [];
  vi.spyOn(process, 'uptime').mockImplementation(() => (calls.length * ms) / 1000);
  expect(measureGarbage(() => calls.push({}), options)).toBeGreaterThan(0);
  return calls.length;
}

test('the warm-up keeps to warmUpMs, and the window to calls', () => {
  expect(callsMade(125, { warmUpMs: 500, calls: 3 })).toBe(4 + 3);
  expect(callsMade(125, { warmUpMs: 0, calls: 3 })).toBe(1 + 3);
});

test('the default window is 100,000 calls, or a second of slow ones', () => {
  expect(callsMade(125, { warmUpMs: 0 })).toBe(1 + 8);
  expect(callsMade(0.001, { warmUpMs: 0 })).toBe(1 + 100_000);
});

test.each([measureGarbage, findGarbage])('wrong arguments are refused', (measure) => {
  expectCode('INVALID_ARGUMENT', () => measure(undefined));
  for (const options of [{ calls: 0 }, { warmUpMs: -1 }, { warmup: 1 }])
    expectCode('INVALID_ARGUMENT', () => measure(() => {}, options));
});
