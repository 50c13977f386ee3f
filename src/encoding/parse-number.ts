import { FloatCell } from '../engine/floats.js';
import { Ascii } from './ascii.js';
import { POWERS_OF_TEN } from './big-natural.js';
import { readLongDecimal } from './long-decimals.js';

/** What each reader returns: valid until the next call. */
const result = /* @__PURE__ */ new FloatCell();

function afterSign(bytes: Uint8Array, at: number, end: number): number {
  return at < end && (bytes[at] === Ascii.Plus || bytes[at] === Ascii.Minus) ? at + 1 : at;
}

/** The integer in [first, end), or NaN. Its size stops growing at 2⁵³. */
export function readInteger(bytes: Uint8Array, first: number, end: number): FloatCell {
  const start = afterSign(bytes, first, end);
  let value = 0;
  let isValid = start < end;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit >>> 0 > 9) isValid = false;
    value = Math.min(value * 10 + digit, 2 ** 53);
  }
  // A choice between two values would box them for as long as one of its branches has never been taken.
  result.value = value;
  if (!isValid) result.value = Number.NaN;
  if (start > first && bytes[first] === Ascii.Minus) result.value = -result.value;
  return result;
}

export function readDecimal(bytes: Uint8Array, first: number, end: number): FloatCell {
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
    exponent += (bytes[at] | 0x20) === Ascii.SmallE ? result.value : Number.NaN;
  }

  // With both operands exact, one multiplication or division rounds correctly.
  if (significand <= Number.MAX_SAFE_INTEGER && Math.abs(exponent) < POWERS_OF_TEN.length) {
    const scale = POWERS_OF_TEN[Math.abs(exponent) | 0];
    result.value = exponent < 0 ? significand / scale : significand * scale;
  } else {
    result.value = exponent;
    if (!Number.isNaN(exponent)) readLongDecimal(bytes, start, at, result);
  }
  if (start > first && bytes[first] === Ascii.Minus) result.value = -result.value;
  return result;
}
