// Decimals with more digits, or a larger exponent, than one exact float operation can round.

import type { FloatCell } from '../engine/floats.js';
import { Ascii } from './ascii.js';
import { big, POWERS_OF_TEN } from './big-natural.js';

/** The midpoint of two doubles has at most this many digits. Later digits matter only by being nonzero. */
const MAX_DIGITS = 768;

/** Rounds `big` times 10^exponent to the nearest double, ties to even. */
function roundBig(exponent: number, cell: FloatCell): void {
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
  big.toFloat(dropped - headroom, cell);
}

function readExactly(bytes: Uint8Array, first: number, end: number, cell: FloatCell): void {
  let exponent = cell.value;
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
  if (digits === 0 || digits + exponent < -325) cell.value = 0;
  else if (digits + exponent > 310) cell.value = Number.POSITIVE_INFINITY;
  else roundBig(exponent | 0, cell);
}

/** Splits a double into halves whose products are exact. */
export const SPLITTER: number = 2 ** 27 + 1;

// For up to 19 digits with a fraction, as `String(number)` writes them: divides in twice a double's precision, by
// Dekker's exact product. Returns false, with the cell unchanged, where that leaves the rounding in doubt.
function readWithTwoDoubles(bytes: Uint8Array, first: number, end: number, cell: FloatCell): boolean {
  const places = -cell.value;
  if (!(places > 0 && places < POWERS_OF_TEN.length)) return false;
  let head = 0;
  let tail = 0;
  let tailScale = 1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit < 0) continue;
    if (head < 1e7) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      tailScale *= 10;
    }
  }
  // 10⁸ times 5¹¹ is below 2⁵³, so the product is exact. So is the sum's rounding error.
  if (tailScale > 1e11) return false;
  const scaledHead = head * tailScale;
  const high = scaledHead + tail;
  const low = tail - (high - scaledHead);

  const divisor = POWERS_OF_TEN[places | 0];
  const quotient = high / divisor;
  const quotientTop = quotient * SPLITTER - (quotient * SPLITTER - quotient);
  const divisorTop = divisor * SPLITTER - (divisor * SPLITTER - divisor);
  const quotientRest = quotient - quotientTop;
  const divisorRest = divisor - divisorTop;
  const product = quotient * divisor;
  const productError =
    quotientTop * divisorTop -
    product +
    quotientTop * divisorRest +
    quotientRest * divisorTop +
    quotientRest * divisorRest;
  const correction = (high - product - productError + low) / divisor;
  const doubt = quotient * 2 ** -90;
  const rounded = quotient + (correction + doubt);
  if (rounded !== quotient + (correction - doubt)) return false;
  cell.value = rounded;
  return true;
}

/** Reads the digits in [first, end), with the point ignored, times 10 to the power in `cell`, into the cell. */
export function readLongDecimal(bytes: Uint8Array, first: number, end: number, cell: FloatCell): void {
  if (!readWithTwoDoubles(bytes, first, end, cell)) readExactly(bytes, first, end, cell);
}
