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

/** `npm test` tries a fifth of the cases. The browser, runtimes and tools suites try them all. */
const SHARE = globalThis.process?.env.QUICK ? 1 / 5 : 1;

export function check(property, numRuns = 100) {
  fc.assert(property, { seed: 20_261_217, numRuns: Math.ceil(numRuns * SHARE) });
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
  const list = [];
  while (list.length + 1 <= end - start) list.push(start + list.length);
  return list;
}

/** How many leading bytes are the same in whole words. A WebAssembly memory is too long to compare byte by byte. */
function sameBytes(a, b) {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array) || (a.byteOffset | b.byteOffset) % 4 !== 0) return 0;
  const count = Math.min(a.length, b.length) >> 2;
  const left = new Int32Array(a.buffer, a.byteOffset, count);
  const right = new Int32Array(b.buffer, b.byteOffset, count);
  let word = 0;
  while (word < count && left[word] === right[word]) word++;
  return 4 * word;
}

export function firstDifference(actual, expected) {
  const length = Math.max(actual.length, expected.length);
  for (let index = length < 256 ? 0 : sameBytes(actual, expected); index < length; index++) {
    if (actual[index] !== expected[index]) return `byte ${index} is ${actual[index]}, not ${expected[index]}`;
  }
  return 'none';
}

/** A function that copies an arena's whole buffer. Each copy overwrites the last, which is far quicker than a new one. */
export function copier() {
  let copy = new Uint8Array(0);
  return (arena) => {
    if (copy.length !== arena.buffer.byteLength) copy = new Uint8Array(arena.buffer.byteLength);
    copy.set(bytesOf(arena));
    return copy;
  };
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
  // Tests make so many of these checks that only one that fails pays for `expect`.
  if (error.code !== code) expect(`${error.code} from ${action}`).toBe(`${code} from ${action}`);
  if (!message.test(error.message)) expect(error.message).toMatch(message);
}

const idleCopiers = [];

/** The action must throw `code` and leave the whole buffer as it was. */
export function expectRefused(arena, code, action, message = /./) {
  const copyOf = idleCopiers.pop() ?? copier();
  const before = copyOf(arena);
  expectCode(code, action, message);
  expect(firstDifference(bytesOf(arena), before)).toBe('none');
  idleCopiers.push(copyOf);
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
