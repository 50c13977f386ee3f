import type { Arena } from '../arena/arena.js';
import { readDecimal, readInteger } from '../encoding/parse-number.js';
import type { FloatCell } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { checkBytes, type LastByte } from './byte-ranges.js';

const decimalAt = /* @__PURE__ */ outOfLine((arena: Arena, first: number, last: LastByte): FloatCell => {
  const end = checkBytes('parseDecimal', arena, first, last);
  return readDecimal(arena._memory.bytes, first, end);
});

function integerAt(arena: Arena, first: number, last: LastByte): FloatCell {
  const end = checkBytes('parseInteger', arena, first, last);
  const result = readInteger(arena._memory.bytes, first, end);
  if (Math.abs(result.value) > Number.MAX_SAFE_INTEGER) result.value = Number.NaN;
  return result;
}

/**
 * Reads all of [`first`, `last`) of `arena` as a sign and decimal digits. Gives NaN for anything else, or past 2⁵³ − 1.
 * No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function parseInteger(arena: Arena, first: number, last: LastByte): number {
  return integerAt(arena, first, last).value;
}

/**
 * Reads all of [`first`, `last`) of `arena` as a decimal such as `-1.5e3`, rounded exactly as `Number` does. Gives NaN
 * for anything else, white space and empty text included. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function parseDecimal(arena: Arena, first: number, last: LastByte): number {
  return decimalAt(arena, first, last).value;
}
