// As in C, bytes compare as unsigned, and only the sign of a result has meaning.
import type { Arena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { scalarAt, scalarByte, scalarSize } from '../encoding/utf8-encode.js';
import { Comparison, mismatch } from '../kernels/compare.js';
import { foldCase } from '../kernels/hash.js';
import { requireSize, requireString } from '../support/checks.js';
import { scanLimit, textEnd, unterminated } from './terminator.js';

const UNBOUNDED = -1;

function compareText(operation: string, arena: Arena, a: number, b: number, maxBytes: number, how: Comparison): number {
  const roomA = scanLimit(operation, arena, a) - a;
  const roomB = scanLimit(operation, arena, b) - b;
  const room = Math.min(roomA, roomB);
  const size = maxBytes === UNBOUNDED ? room : Math.min(room, maxBytes);
  const index = mismatch(arena._memory, a, b, size, how);
  if (index === maxBytes) return 0;
  if (index === size)
    throw roomA === room ? unterminated(operation, a, a + room) : unterminated(operation, b, b + room);
  const left = arena._memory.bytes[a + index];
  const right = arena._memory.bytes[b + index];
  return how === Comparison.FoldedText ? foldCase(left) - foldCase(right) : left - right;
}

function compareBytes(operation: string, arena: Arena, a: number, b: number, size: number): number {
  checkSpan(operation, arena, a, size);
  checkSpan(operation, arena, b, size);
  const index = mismatch(arena._memory, a, b, size, Comparison.Bytes);
  return index === size ? 0 : arena._memory.bytes[a + index] - arena._memory.bytes[b + index];
}

/**
 * Negative, 0 or positive as the string at `a` in `arena` sorts before, with or after the one at `b`. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if the arena ends before a NUL
 */
export function strcmp(arena: Arena, a: number, b: number): number {
  return compareText('strcmp', arena, a, b, UNBOUNDED, Comparison.Text);
}

/** As `strcmp(arena, a, b)`, over at most `maxBytes`. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function strncmp(arena: Arena, a: number, b: number, maxBytes: number): number {
  requireSize('strncmp', 'maxBytes', maxBytes);
  if (maxBytes === 0) return compareBytes('strncmp', arena, a, b, 0);
  return compareText('strncmp', arena, a, b, maxBytes, Comparison.Text);
}

/** As `strcmp(arena, a, b)`, with A to Z taken as a to z. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function strcasecmp(arena: Arena, a: number, b: number): number {
  return compareText('strcasecmp', arena, a, b, UNBOUNDED, Comparison.FoldedText);
}

/** As `strcmp(arena, a, b)`, over exactly `size` bytes, NULs included. No garbage. @throws `OUT_OF_BOUNDS` */
export function memcmp(arena: Arena, a: number, b: number, size: number): number {
  requireSize('memcmp', 'the size', size);
  return compareBytes('memcmp', arena, a, b, size);
}

/**
 * As `strcmp`, between the string at `p` in `arena`, up to its NUL or `maxBytes`, and the UTF-8 of `text`. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if the arena ends before a NUL
 * @example
 * if (compareString(arena, start, 'GET', end - start) === 0) …
 */
export function compareString(arena: Arena, p: number, text: string, maxBytes?: number): number {
  const end = textEnd('compareString', arena, p, maxBytes);
  requireString('compareString', text);
  const { bytes } = arena._memory;
  let at = p;
  for (let index = 0; index < text.length; index++) {
    const scalar = scalarAt(text, index);
    const size = scalarSize(scalar);
    for (let byte = 0; byte < size; byte++, at++) {
      const difference = at === end ? -1 : bytes[at] - scalarByte(scalar, size, byte);
      if (difference !== 0) return difference;
    }
    if (size === 4) index++;
  }
  return at === end ? 0 : 1;
}
