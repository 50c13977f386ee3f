import type { Arena } from '../arena/arena.js';
import { POWERS_OF_TEN } from '../encoding/big-natural.js';
import { readLongDecimal } from '../encoding/long-decimals.js';
import { returningRegister } from '../engine/out-of-line.js';
import { register } from '../kernels/numbers.js';
import { checkBytes, type LastByte } from './byte-ranges.js';

const enum Ascii {
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  SmallE = 101,
}

function afterSign(bytes: Uint8Array, at: number, end: number): number {
  return at < end && (bytes[at] === Ascii.Plus || bytes[at] === Ascii.Minus) ? at + 1 : at;
}

/** Leaves the integer, or NaN, in `register[0]`. Its size stops growing at 2⁵³. */
function readInteger(bytes: Uint8Array, first: number, end: number): void {
  const start = afterSign(bytes, first, end);
  let value = start < end ? 0 : Number.NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    value = digit >>> 0 > 9 ? Number.NaN : Math.min(value * 10 + digit, 2 ** 53);
  }
  register[0] = bytes[first] === Ascii.Minus ? -value : value;
}

const parseIntoRegister = /* @__PURE__ */ returningRegister((arena: Arena, first: number, last: LastByte): void => {
  const end = checkBytes('parseDecimal', arena, first, last);
  const { bytes } = arena.memory;
  const start = afterSign(bytes, first, end);
  let significand = 0;
  let point = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit >>> 0 <= 9) significand = significand * 10 + digit;
    else if (bytes[at] === Ascii.Point && point < 0) point = at;
    else break;
  }
  let exponent = at - start > (point < 0 ? 0 : 1) ? 0 : Number.NaN;
  if (point >= 0) exponent -= at - point - 1;
  if (at < end) {
    readInteger(bytes, at + 1, end);
    exponent += (bytes[at] | 0x20) === Ascii.SmallE ? register[0] : Number.NaN;
  }

  // With both operands exact, one multiplication or division rounds correctly.
  if (significand <= Number.MAX_SAFE_INTEGER && Math.abs(exponent) < POWERS_OF_TEN.length) {
    const scale = POWERS_OF_TEN[Math.abs(exponent) | 0];
    register[0] = exponent < 0 ? significand / scale : significand * scale;
  } else {
    register[0] = exponent;
    if (!Number.isNaN(exponent)) readLongDecimal(bytes, start, at);
  }
  if (bytes[first] === Ascii.Minus) register[0] = -register[0];
});

const parseIntegerIntoRegister = /* @__PURE__ */ returningRegister(
  (arena: Arena, first: number, last: LastByte): void => {
    const end = checkBytes('parseInteger', arena, first, last);
    readInteger(arena.memory.bytes, first, end);
    if (Math.abs(register[0]) > Number.MAX_SAFE_INTEGER) register[0] = Number.NaN;
  },
);

/** Reads all of [first, last) as a sign and decimal digits. Gives NaN for anything else, or past 2⁵³ − 1. No garbage. */
export function parseInteger(arena: Arena, first: number, last: LastByte): number {
  return parseIntegerIntoRegister(arena, first, last)[0];
}

/**
 * Reads all of [first, last) as a decimal such as `-1.5e3`, rounded exactly as `Number` rounds it. Gives NaN for
 * anything else, white space and empty text included. No garbage.
 */
export function parseDecimal(arena: Arena, first: number, last: LastByte): number {
  return parseIntoRegister(arena, first, last)[0];
}
