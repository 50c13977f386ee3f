import type { Arena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { copyBytes } from '../kernels/copy.js';
import { requireSize } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import { boundedStringEnd, stringEnd } from './terminator.js';

/** Copies as much as fits in `room` bytes, with a NUL, and returns the source's length. */
function copyString(operation: string, arena: Arena, target: number, source: number, room: number): number {
  const length = stringEnd(operation, arena, source) - source;
  if (room === 0) return length;
  const size = Math.min(length, room - 1);
  if (target <= source + length && source <= target + size) {
    throw new ArenaError(
      'OVERLAP',
      `${operation}: the bytes to write at ${target} overlap the source, ${source} to ${source + length}; use copyN`,
    );
  }
  copyBytes(arena._memory, target, source, size);
  arena._memory.bytes[target + size] = 0;
  return length;
}

/**
 * Copies the string at `source` in `arena` into the `size` bytes at `target`, cut to fit with its NUL. Returns the
 * source's length, so `size` or more means it was cut, possibly within a character. No garbage.
 * @throws `OVERLAP` if it would write over the source, `OUT_OF_BOUNDS`, `UNTERMINATED` if the arena ends before a NUL
 */
export function strlcpy(arena: Arena, target: number, source: number, size: number): number {
  requireSize('strlcpy', 'the size', size);
  checkSpan('strlcpy', arena, target, size);
  return copyString('strlcpy', arena, target, source, size);
}

/**
 * As `strlcpy(arena, target, source, size)`, but appends to the string at `target`, and returns the length that the
 * whole would have. No garbage. @throws `OVERLAP`, `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function strlcat(arena: Arena, target: number, source: number, size: number): number {
  requireSize('strlcat', 'the size', size);
  checkSpan('strlcat', arena, target, size);
  const used = boundedStringEnd('strlcat', arena, target, size) - target;
  return used + copyString('strlcat', arena, target + used, source, size - used);
}
