import type { FloatCell } from '../engine/floats.js';
import { Ascii } from './ascii.js';
import { big, POWERS_OF_TEN } from './big-natural.js';

/** As for `toFixed`. */
export const MAX_FRACTION_DIGITS = 100;
/** A sign, the 309 digits of the largest double, a point and the longest fraction. */
export const NUMERAL_END: number = 411;

/** Numbers are written here from right to left, ending at `NUMERAL_END`. */
export const numeralData: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(NUMERAL_END));
export const numeral: Uint8Array = /* @__PURE__ */ (() => new Uint8Array(numeralData.buffer))();
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Writes at least `width` digits that end at `end`, and returns their start. */
export function putDigits(value: number, width: number, end: number): number {
  const text = numeral;
  let at = end;
  for (let rest = value | 0; rest !== 0 || end - at < width; ) {
    const tens = (rest / 10) | 0;
    text[--at] = Ascii.Zero + rest - tens * 10;
    rest = tens;
  }
  return at;
}

function putWord(word: string): number {
  const start = NUMERAL_END - word.length;
  for (let index = 0; index < word.length; index++) numeral[start + index] = word.charCodeAt(index);
  return start;
}

/** Sets `big` to the significand of a finite number, as an integer. Returns the power of two that goes with that. */
export function takeApart(cell: FloatCell): number {
  bits.setFloat64(0, cell.value);
  const biasedExponent = (bits.getUint16(0) >> 4) & 0x7ff;
  big.clear();
  big.multiplyAdd(1, (bits.getUint8(1) & 0xf) | (biasedExponent === 0 ? 0 : 0x10));
  for (let at = 2; at < 8; at += 2) big.multiplyAdd(0x10000, bits.getUint16(at));
  return Math.max(biasedExponent, 1) - 1075;
}

function putExactly(cell: FloatCell, digits: number): number {
  const exponent = takeApart(cell);
  big.scaleByTen(digits);
  // One bit is kept below the last digit, and adding it rounds halves up.
  big.scaleByTwo(exponent + 1);
  big.multiplyAdd(1, 1);
  big.divide(2);
  let at = NUMERAL_END;
  for (let count = 0; count <= digits || big.bitLength > 0; count++) {
    if (count === digits && digits > 0) numeral[--at] = Ascii.Point;
    numeral[--at] = Ascii.Zero + big.divide(10);
  }
  return at;
}

function putMagnitude(cell: FloatCell, digits: number): number {
  const value = Math.abs(cell.value);
  if (!(value < Number.POSITIVE_INFINITY)) return putWord(Number.isNaN(value) ? 'NaN' : 'Infinity');
  if (digits > 8 || value > Number.MAX_SAFE_INTEGER) return putExactly(cell, digits);

  // The product is off by less than 1e-7, which can change the rounding only next to a half.
  let whole = Math.floor(value);
  const scaled = (value - whole) * POWERS_OF_TEN[digits];
  let fraction = (scaled + 0.5) | 0;
  if (Math.abs(scaled - fraction) > 0.499999) return putExactly(cell, digits);
  if (fraction === POWERS_OF_TEN[digits]) {
    fraction = 0;
    whole++;
  }
  let at = NUMERAL_END;
  if (digits > 0) {
    at = putDigits(fraction, digits, at) - 1;
    numeral[at] = Ascii.Point;
  }
  if (whole < 1e8) return putDigits(whole | 0, 1, at);
  let high = Math.floor(whole / 1e8);
  if (high * 1e8 > whole) high--;
  return putDigits(high | 0, 1, putDigits((whole - high * 1e8) | 0, 8, at));
}

/** Puts a minus before the numeral at `start` if the number is negative, and returns the new start. */
export function putSign(cell: FloatCell, start: number): number {
  if (!(cell.value < 0)) return start;
  numeral[start - 1] = Ascii.Minus;
  return start - 1;
}

/** Writes a number into `numeral` with `digits` after the point, rounded as `toFixed` does. Returns the start. */
export function formatFixed(cell: FloatCell, digits: number): number {
  return putSign(cell, putMagnitude(cell, digits));
}
