import type { Arena } from '../arena/arena.js';
import { register } from '../kernels/numbers.js';
import { outOfLine } from '../kernels/out-of-line.js';
import { big, POWERS_OF_TEN } from './big-natural.js';
import { checkBytes, type LastByte } from './byte-ranges.js';

const enum Ascii {
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  SmallE = 101,
}

/** No double lies half way between two others with more digits than this; later ones matter only by being nonzero. */
const MAX_DIGITS = 768;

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

/** Rounds `big` times 10^exponent to the nearest double, ties to even. */
function roundBig(exponent: number): void {
  // Enough bits that 55 or more are left after the division. 3402 / 1024 is just above log2(10).
  const headroom = Math.max(0, ((Math.max(-exponent, 0) * 3402) >> 10) + 57 - big.bitLength);
  big.scaleByTwo(headroom);
  big.scaleByTen(exponent);
  // A double keeps 53 bits, and none below 2⁻¹⁰⁷⁴.
  const dropped = Math.max(big.bitLength - 53, headroom - 1074);
  big.scaleByTwo(1 - dropped);
  const isPastHalf = big.isInexact;
  const lowBits = big.divide(4);
  big.multiplyAdd(4, lowBits);
  big.multiplyAdd(1, lowBits === 3 || (lowBits === 1 && isPastHalf) ? 1 : 0);
  big.divide(2);
  big.toRegister(dropped - headroom);
}

/** The digits in [first, end), with the point ignored, times 10 to the power in `register[0]`. */
function readExactly(bytes: Uint8Array, first: number, end: number): void {
  let exponent = register[0];
  let digits = 0;
  big.clear();
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit < 0 || (digit === 0 && digits === 0)) continue;
    if (digits < MAX_DIGITS) {
      big.multiplyAdd(10, digit);
      digits++;
    } else {
      big.isInexact ||= digit !== 0;
      exponent++;
    }
  }
  if (digits === 0 || digits + exponent < -325) register[0] = 0;
  else if (digits + exponent > 310) register[0] = Number.POSITIVE_INFINITY;
  else roundBig(exponent | 0);
}

const parseIntoRegister = /* @__PURE__ */ outOfLine((arena: Arena, first: number, last: LastByte): void => {
  const end = checkBytes('parseDecimal', arena, first, last);
  const { bytes } = arena.heap;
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
    if (!Number.isNaN(exponent)) readExactly(bytes, start, at);
  }
  if (bytes[first] === Ascii.Minus) register[0] = -register[0];
});

const parseIntegerIntoRegister = /* @__PURE__ */ outOfLine((arena: Arena, first: number, last: LastByte): void => {
  const end = checkBytes('parseInteger', arena, first, last);
  readInteger(arena.heap.bytes, first, end);
  if (Math.abs(register[0]) > Number.MAX_SAFE_INTEGER) register[0] = Number.NaN;
});

/** Reads all of [first, last) as a sign and decimal digits. Gives NaN for anything else, or past 2⁵³ − 1. No garbage. */
export function parseInteger(arena: Arena, first: number, last: LastByte): number {
  parseIntegerIntoRegister(arena, first, last);
  return register[0];
}

/**
 * Reads all of [first, last) as a decimal such as `-1.5e3`, rounded exactly as `Number` rounds it. Gives NaN for
 * anything else, white space and empty text included. No garbage.
 */
export function parseDecimal(arena: Arena, first: number, last: LastByte): number {
  parseIntoRegister(arena, first, last);
  return register[0];
}
