// What the families share. They use only operations that IEEE 754 defines to the bit, so every host agrees.
//
// Where 53 bits are too few, a number is kept as a `head` and a much smaller `tail`, by two means:
// - If |a| ≥ |b| and sum = a + b, then `a - sum + b` is exactly what the sum lost.
// - A product is exact if its factors have 53 bits between them. `Math.fround` shortens a factor to 24.
//
// Each polynomial is a least-squares fit at Chebyshev nodes, made for this library in 70-digit arithmetic, with the later
// coefficients fitted again after each was rounded. Its terms are grouped so that they need not wait for each other.
import { fromWords, highWord } from './bits.js';

/** 1.5 × 2^52. Adding it rounds a number to an integer, which is then the low word of the sum. */
export const ROUNDER = 6755399441055744;
export const SMALLEST_NORMAL = 2.2250738585072014e-308;
/** 2^54, which makes any subnormal number normal. */
export const SUBNORMAL_SCALE = 18014398509481984;
/** Below this, an odd function that starts as x + cx³ rounds to x. Returning early also keeps the sign of zero. */
export const NEGLIGIBLE = 7e-9;

/** 42 bits of ln 2, so that its product with any exponent is exact. */
export const LN2_HEAD = 0.6931471805598903;
export const LN2_TAIL = 5.497923018708371e-14;
// biome-ignore lint/suspicious/noApproximativeNumericConstant: the compiler to WebAssembly reads literals
export const INVERSE_LN2 = 1.4426950408889634;

/** For an integer from -1022 to 1023. */
export function twoToThe(exponent: number): number {
  return fromWords((exponent + 1023) << 20, 0);
}

/** 1 or -1 by the sign bit, so also for zeros, and without a branch. */
export function signOf(x: number): number {
  return (highWord(x) >> 31) | 1;
}

/** `x` rounded to 53 - n bits, where `splitter` is 2^n + 1. This is Veltkamp's splitting. */
export function shorten(x: number, splitter: number): number {
  const spread = x * splitter;
  return spread - (spread - x);
}
