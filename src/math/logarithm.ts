// x = 2^k × (1 + f), with 1 + f between √½ and √2. As in fdlibm, s = f / (2 + f) makes ln(1 + f) = 2 atanh s, which is
// summed as f - f² / 2 + a small rest, so that the rounding of s hardly shows.
import { fromWords, highWord, lowWord } from './bits.js';
import { INVERSE_LN2, LN2_HEAD, LN2_TAIL, SMALLEST_NORMAL, SUBNORMAL_SCALE, twoToThe } from './doubles.js';

/** The high word of √½. */
const LOWEST_FRACTION = 0x3fe6a09e;
// These heads have 29 bits, to be multiplied by 24.
const INVERSE_LN2_HEAD = 1.442695040255785;
const INVERSE_LN2_TAIL = 6.331784189566044e-10;
const INVERSE_LN10_HEAD = 0.43429448176175356;
const INVERSE_LN10_TAIL = 1.414982685385801e-10;
// biome-ignore lint/suspicious/noApproximativeNumericConstant: the compiler to WebAssembly reads literals
const INVERSE_LN10 = 0.4342944819032518;
const LOG10_OF_2_HEAD = 0.3010299956640665;
const LOG10_OF_2_TAIL = -8.532344317057107e-14;

/** k, for a positive normal number. */
function exponentOf(x: number): number {
  return (highWord(x) - LOWEST_FRACTION) >> 20;
}

/** f, exactly. */
function excessOf(x: number, exponent: number): number {
  return fromWords(highWord(x) - (exponent << 20), lowWord(x)) - 1;
}

/** ln(1 + f) - f + f² / 2. */
function logFromCube(f: number): number {
  const s = f / (2 + f);
  const z = s * s;
  const z2 = z * z;
  const early = 0.6666666666666736 + 0.399999999994054 * z + z2 * (0.2857142874409353 + 0.22222198421833056 * z);
  const late = 0.18183571329137682 + 0.15313887709337665 * z + z2 * 0.14797453420570933;
  return s * (0.5 * f * f + z * (early + z2 * z2 * late));
}

/** k ln 2 + ln(1 + f) + tail. */
function naturalLog(k: number, f: number, tail: number): number {
  const base = k * LN2_HEAD;
  const sum = base + f;
  return sum + (base - sum + f + (k * LN2_TAIL + tail) + logFromCube(f) - 0.5 * f * f);
}

/** For zero, a negative number, Infinity or NaN. */
function logOfSpecial(x: number): number {
  if (x === 0) return -Infinity;
  return x < 0 ? NaN : x;
}

export function log(x: number): number {
  let normal = x;
  let shift = 0;
  if (!(x >= SMALLEST_NORMAL && x < Infinity)) {
    if (!(x > 0 && x < 1)) return logOfSpecial(x);
    normal = x * SUBNORMAL_SCALE;
    shift = 54;
  }
  const exponent = exponentOf(normal);
  return naturalLog(exponent - shift, excessOf(normal, exponent), 0);
}

export function log1p(x: number): number {
  if (Math.abs(x) < 5e-17) return x;
  if (!(x > -1 && x < 1e300)) return log(1 + x);
  // f comes straight from x, as 1 + x has lost the last bits. What f loses in turn is multiplied by the slope there.
  const exponent = exponentOf(1 + x);
  const scale = twoToThe(-exponent);
  const scaled = x * scale;
  const base = scale - 1;
  const f = base + scaled;
  return naturalLog(exponent, f, (base - f + scaled) * (1 - f + f * f));
}

/** log2 or log10. The change of base is made in two parts, so that it adds no rounding error. */
function logInBase(x: number, isDecimal: boolean): number {
  let normal = x;
  let shift = 0;
  if (!(x >= SMALLEST_NORMAL && x < Infinity)) {
    if (!(x > 0 && x < 1)) return logOfSpecial(x);
    normal = x * SUBNORMAL_SCALE;
    shift = 54;
  }
  const exponent = exponentOf(normal);
  const f = excessOf(normal, exponent);
  const halfSquare = 0.5 * f * f;
  const head = Math.fround(f - halfSquare);
  const tail = f - head - halfSquare + logFromCube(f);
  const k = exponent - shift;
  const base = isDecimal ? k * LOG10_OF_2_HEAD : k;
  const step = head * (isDecimal ? INVERSE_LN10_HEAD : INVERSE_LN2_HEAD);
  const rest = isDecimal
    ? k * LOG10_OF_2_TAIL + head * INVERSE_LN10_TAIL + tail * INVERSE_LN10
    : head * INVERSE_LN2_TAIL + tail * INVERSE_LN2;
  const sum = base + step;
  return sum + (base - sum + step + rest);
}

export function log2(x: number): number {
  return logInBase(x, false);
}

export function log10(x: number): number {
  return logInBase(x, true);
}
