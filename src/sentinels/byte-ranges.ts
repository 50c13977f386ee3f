import { type Arena, requireArena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { keyedHash } from '../kernels/hash.js';
import { findByte } from '../kernels/scan.js';
import { requireBetween, requireFunction } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { u8 } from '../types/scalars.js';
import { checkByte } from './search.js';
import { checkUntil, type Sentinel, untilNul } from './sentinel.js';
import { scanLimit, unterminated } from './terminator.js';

/** Where a run of bytes ends: an offset, or a sentinel such as `untilNul`. */
export type LastByte = number | Sentinel<number>;

/** Checks the bytes [first, last) and returns their end. */
export function checkBytes(operation: string, arena: Arena, first: number, last: LastByte): number {
  if (typeof last !== 'number' || last !== (last | 0) || typeof first !== 'number' || last <= first) {
    requireArena(operation, arena);
    return first + checkUntil(operation, arena.view(u8), first, last);
  }
  checkSpan(operation, arena, first, last - first);
  return last;
}

/**
 * Calls `visit(offset, index)` for each of the packed, NUL-ended strings in [`first`, `last`) of `arena`, and returns
 * their end. With `untilNul` for `last` they end at an empty string, whose offset is returned. No garbage.
 * @throws `UNTERMINATED` for a last string with no NUL, after visiting those before it, `OUT_OF_BOUNDS`
 */
export function forEachString(
  arena: Arena,
  first: number,
  last: number | Sentinel,
  visit: (offset: number, index: number) => unknown,
): number {
  const isOpen = last === untilNul;
  if (!isOpen && typeof last !== 'number') throw invalid('forEachString', 'last', 'an offset or untilNul', last);
  const limit = isOpen ? scanLimit('forEachString', arena, first) : checkBytes('forEachString', arena, first, last);
  requireFunction('forEachString', visit);
  let p = first;
  for (let index = 0; isOpen || p < limit; index++) {
    // The callback may have detached the memory.
    checkSpan('forEachString', arena, p, 0);
    const end = findByte(arena._memory, p, limit, 0);
    if (end < 0) throw unterminated('forEachString', p, limit);
    if (isOpen && end === p) break;
    visit(p, index);
    p = end + 1;
  }
  return p;
}

/**
 * Cuts [`first`, `last`) of `arena` at each `delimiter` byte, as `String.prototype.split` would, and returns the number
 * of pieces. Writes nothing. No garbage.
 * @param visit Gets the start, end and index of each piece, empty ones included.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function split(
  arena: Arena,
  first: number,
  last: LastByte,
  delimiter: number,
  visit: (start: number, end: number, index: number) => unknown,
): number {
  const end = checkBytes('split', arena, first, last);
  const byte = checkByte('split', delimiter);
  requireFunction('split', visit);
  for (let start = first, index = 0; ; index++) {
    const found = start === end ? -1 : findByte(arena._memory, start, end, byte);
    visit(start, found < 0 ? end : found, index);
    if (found < 0) return index + 1;
    start = found + 1;
    checkSpan('split', arena, start, 0);
  }
}

const seedWords = /* @__PURE__ */ new Int32Array(2);

/**
 * A 30-bit hash of [`first`, `last`) of `arena`: the same for the same bytes and `seed`, on every host and release.
 * No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function hashBytes(arena: Arena, first: number, last: LastByte, seed = 0): number {
  const end = checkBytes('hashBytes', arena, first, last);
  requireBetween('hashBytes', 'the seed', seed, 0, Number.MAX_SAFE_INTEGER);
  seedWords[0] = seed;
  seedWords[1] = seed / 2 ** 32;
  return keyedHash(arena._memory.bytes, first, end, seedWords, 0, false);
}
