// e^x = 2^k × e^r, where k is the integer nearest to x / ln 2, and so |r| ≤ ln 2 / 2.
import { lowWord } from './bits.js';
import { INVERSE_LN2, LN2_HEAD, LN2_TAIL, ROUNDER, twoToThe } from './doubles.js';

/** e^r - 1 - r - r² / 2. */
function expFromCube(r: number): number {
  const r2 = r * r;
  const r4 = r2 * r2;
  const early = 0.16666666666666677 + 0.04166666666666668 * r + r2 * (0.008333333333321445 + 0.0013888888888877447 * r);
  const middle =
    0.00019841269886554226 + 0.000024801587340607243 * r + r2 * (0.000002755724380751889 + 2.75572592197061e-7 * r);
  const late = 2.5109169541356204e-8 + 2.091949499659684e-9 * r;
  return r2 * r * (early + r4 * (middle + r4 * late));
}

/** e^(head + tail), for |tail| < 0.0001. */
export function expOfSum(head: number, tail: number): number {
  const size = Math.abs(head);
  if (!(size < 750)) return head < 0 ? 0 : head * Infinity;
  const rounded = head * INVERSE_LN2 + ROUNDER;
  const k = rounded - ROUNDER;
  const rHead = head - k * LN2_HEAD;
  const rTail = tail - k * LN2_TAIL;
  const r = rHead + rTail;
  const linear = 1 + rHead;
  const fraction = linear + (1 - linear + rHead + rTail + expFromCube(r) + 0.5 * r * r);
  const exponent = lowWord(rounded);
  if (size < 708) return fraction * twoToThe(exponent);
  // 2^k may not be a normal number, but its two halves are.
  const half = exponent >> 1;
  return fraction * twoToThe(half) * twoToThe(exponent - half);
}

export function exp(x: number): number {
  return expOfSum(x, 0);
}

export function expm1(x: number): number {
  const size = Math.abs(x);
  if (size < 5e-17) return x;
  if (!(size < 709.9)) return x < 0 ? -1 : x * Infinity;
  if (x < -40) return -1;
  const rounded = x * INVERSE_LN2 + ROUNDER;
  const k = rounded - ROUNDER;
  const rHead = x - k * LN2_HEAD;
  const rTail = k * LN2_TAIL;
  const r = rHead - rTail;
  // e^r - 1 = head + tail. Subtracting 1 can cancel the first bits of the result, so no rounding error is dropped.
  const halfSquare = 0.5 * r * r;
  const head = r + halfSquare;
  const tail = r - head + halfSquare + (rHead - r - rTail) * (1 + r) + expFromCube(r);
  // This is half of (2^k - 1) + 2^k × (head + tail), as 2^k itself can overflow.
  const scale = twoToThe(lowWord(rounded) - 1);
  const base = scale - 0.5;
  const step = scale * head;
  const sum = base + step;
  return 2 * (sum + (base - sum + step + (scale - base - 0.5) + scale * tail));
}
