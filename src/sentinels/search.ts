// As in C, only the low 8 bits of `byte` count.
import type { Arena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { findByte, findByteOrNul, findLastByte } from '../kernels/scan.js';
import { findSubstring } from '../kernels/substring.js';
import { requireSize } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { scanLimit, stringEnd, unterminated } from './terminator.js';

/** How much text `strstr` measures before it first searches, so that an early match in a long text stays cheap. */
const FIRST_WINDOW_BYTES = 8192;

export function checkByte(operation: string, byte: number): number {
  if (!Number.isInteger(byte)) throw invalid(operation, 'the byte', "an integer, such as ','.charCodeAt(0)", byte);
  return byte & 0xff;
}

/** The offset of the first `byte` in the `size` bytes at `p` of `arena`, or -1. No garbage. @throws `OUT_OF_BOUNDS` */
export function memchr(arena: Arena, p: number, byte: number, size: number): number {
  requireSize('memchr', 'the size', size);
  checkSpan('memchr', arena, p, size);
  return findByte(arena._memory, p, p + size, checkByte('memchr', byte));
}

/**
 * The offset of the first `byte` in the string at `p` in `arena`, or -1. As in C, only its low 8 bits count, and 0
 * finds the terminator. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if the arena ends before a NUL
 */
export function strchr(arena: Arena, p: number, byte: number): number {
  const limit = scanLimit('strchr', arena, p);
  const wanted = checkByte('strchr', byte);
  const found = findByteOrNul(arena._memory, p, limit, wanted);
  if (found < 0) throw unterminated('strchr', p, limit);
  return arena._memory.bytes[found] === wanted ? found : -1;
}

/** As `strchr(arena, p, byte)`, but finds the last. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function strrchr(arena: Arena, p: number, byte: number): number {
  const end = stringEnd('strrchr', arena, p);
  return findLastByte(arena._memory, p, end + 1, checkByte('strrchr', byte));
}

/**
 * The offset at which the string at `needle` first occurs in the string at `p`, both in `arena`, or -1. Takes linear
 * time on any input. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if the arena ends before a NUL
 */
export function strstr(arena: Arena, p: number, needle: number): number {
  const limit = scanLimit('strstr', arena, p);
  const size = stringEnd('strstr', arena, needle) - needle;
  if (size === 0) return p;
  const { _memory: memory } = arena;
  for (let measured = p; measured < limit; ) {
    // The window doubles, and is longer than the needle, so the overlaps add up to no more than the text.
    const reach = measured + Math.min(limit - measured, Math.max(FIRST_WINDOW_BYTES, 2 * (measured - p), size));
    const nul = findByte(memory, measured, reach, 0);
    const found = findSubstring(memory, Math.max(p, measured - size + 1), nul < 0 ? reach : nul, needle, size);
    if (found >= 0 || nul >= 0) return found;
    measured = reach;
  }
  throw unterminated('strstr', p, limit);
}
