// These three are not public. They are here so that all of Math compiles.
import { LN2_HEAD, LN2_TAIL, signOf } from './doubles.js';
import { log, log1p } from './logarithm.js';

/** From here on, 1 is lost beside the square, which may also overflow. */
const LARGE = 268435456;

function logOfTwice(x: number): number {
  return log(x) + LN2_TAIL + LN2_HEAD;
}

export function asinh(x: number): number {
  const size = Math.abs(x);
  if (size > LARGE) return signOf(x) * logOfTwice(size);
  return signOf(x) * log1p(size + (x * x) / (1 + Math.sqrt(1 + x * x)));
}

export function acosh(x: number): number {
  if (x > LARGE) return logOfTwice(x);
  const excess = x - 1;
  return x >= 1 ? log1p(excess + Math.sqrt(excess * (x + 1))) : Number.NaN;
}

export function atanh(x: number): number {
  const size = Math.abs(x);
  return size > 1 ? Number.NaN : signOf(x) * 0.5 * log1p((2 * size) / (1 - size));
}
