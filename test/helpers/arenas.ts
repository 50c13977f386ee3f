import fc from 'fast-check';
import { Arena, ArenaError, forEachN, generateN, i32 } from 'flatarena';
import { describe, expect } from 'vitest';

// A host that refuses WebAssembly says so here, so that the wasm half of the suite is never dropped by accident.
export const BACKENDS = globalThis.HOST_REFUSES_WASM ? ['js'] : ['wasm', 'js'];

export function onEachBackend(title, define) {
  for (const backend of BACKENDS) {
    describe(`${title} (${backend})`, () =>
      define((capacity = 4096, options = {}) => new Arena(capacity, { backend, ...options }), backend));
  }
}

export function check(property, numRuns = 100) {
  fc.assert(property, { seed: 20_261_217, numRuns });
}

export function bytesOf(arena) {
  return new Uint8Array(arena.buffer);
}

export function put(view, values) {
  const first = view.alloc(values.length);
  return [first, generateN(view, first, values.length, (index) => values[index])];
}

export function putInts(arena, values) {
  const view = arena.view(i32);
  const [first, last] = put(view, values);
  return { view, first, last, at: (index) => view.at(first, index), read: () => take(view, first, values.length) };
}

export function take(view, first, count) {
  const values = [];
  forEachN(view, first, count, (p) => values.push(view.get(p)));
  return values;
}

export function range(start, end) {
  return Array.from({ length: end - start }, (_, index) => start + index);
}

export function firstDifference(actual, expected) {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    if (actual[index] !== expected[index]) return `byte ${index} is ${actual[index]}, not ${expected[index]}`;
  }
  return 'none';
}

/** Far quicker than `firstDifference`, for two whole buffers. */
function isSame(a, b) {
  const [left, right] = [a, b].map((bytes) => new Int32Array(bytes.buffer, 0, bytes.length >> 2));
  let difference = a.length ^ b.length;
  for (let word = 0; word < left.length; word++) difference |= left[word] ^ right[word];
  for (let at = left.length * 4; at < a.length; at++) difference |= a[at] ^ b[at];
  return difference === 0;
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`nothing was thrown by ${action}`);
}

export function expectCode(code, action, message = /./) {
  const error = errorOf(action);
  if (!(error instanceof ArenaError)) throw error;
  expect(`${error.code} from ${action}`).toBe(`${code} from ${action}`);
  expect(error.message).toMatch(message);
}

/** The action must throw `code` and leave the whole buffer as it was. */
export function expectRefused(arena, code, action, message = /./) {
  const before = bytesOf(arena).slice();
  expectCode(code, action, message);
  if (!isSame(bytesOf(arena), before)) expect(firstDifference(bytesOf(arena), before)).toBe('none');
}

/** xorshift32. */
export function randomInts(seed) {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}
