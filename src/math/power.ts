// x^y = e^(y ln x). The exponent reaches 745, and its absolute error is the result's relative one, so ln x needs 65 bits.
import { fromWords, highWord, lowWord } from './bits.js';
import { LN2_HEAD, LN2_TAIL, SMALLEST_NORMAL, SUBNORMAL_SCALE, shorten, signOf } from './doubles.js';
import { expOfSum } from './exponential.js';

/** The high word of 0.84375. Fractions up to 1.1875 are measured from 1, and the others from 1 + CENTRE_STEP. */
const LOWEST_FRACTION = 0x3feb0000;
/** Near √2 - 1, and short enough for exact products. */
const CENTRE_STEP = 0.4140625;
const LN_CENTRE_HEAD = 0.3464667673461008;
const LN_CENTRE_TAIL = 1.077574303757264e-13;
const TO_16_BITS = 137438953473;
const THIRD = 0.3333333333333333;
/** Every y from here on is even, and takes any |x| other than 1 to zero or Infinity. */
const HUGE_EXPONENT = 2e19;

/** atanh s - s - s³ / 3, for |s| < 0.0883. */
function atanhFromFifth(s: number): number {
  const z = s * s;
  const z2 = z * z;
  const early = 0.19999999999999962 + 0.14285714285778234 * z + z2 * (0.11111111070391767 + 0.0909092186900644 * z);
  const late = 0.07690190056210196 + 0.06844170290229507 * z;
  return s * z2 * (early + z2 * z2 * late);
}

/** (x / 2^shift)^y, for a positive normal x and |y| < HUGE_EXPONENT. */
function powOfNormal(x: number, shift: number, y: number): number {
  // x = 2^k × fraction, and ln(fraction) = ln(centre) + 2 atanh s.
  const high = highWord(x);
  const exponent = (high - LOWEST_FRACTION) >> 20;
  const upper = ((high - LOWEST_FRACTION) >> 19) & 1;
  const fraction = fromWords(high - (exponent << 20), lowWord(x));
  const centre = 1 + upper * CENTRE_STEP;
  const f = fraction - centre;
  const inverse = 1 / (fraction + centre);

  // The head of s is three times a 16-bit number, so a third of its cube is exact.
  const third = shorten(f * THIRD * inverse, TO_16_BITS);
  const sHead = 3 * third;
  const fHead = Math.fround(f);
  const sTail = (f - 2 * centre * sHead - sHead * fHead - sHead * (f - fHead)) * inverse;
  const square = sHead * sHead;
  const cubic = 2 * third * square;
  const atanhTail = sTail + sTail * (square + sTail * (sHead + sTail * THIRD)) + atanhFromFifth(f * inverse);

  const k = exponent - shift;
  const base = k * LN2_HEAD + upper * LN_CENTRE_HEAD;
  const linear = base + 2 * sHead;
  const sum = linear + cubic;
  const lost = base - linear + 2 * sHead + (linear - sum + cubic);
  const rest = lost + (k * LN2_TAIL + upper * LN_CENTRE_TAIL) + 2 * atanhTail;
  const logHead = Math.fround(sum + rest);
  const logTail = sum - logHead + rest;

  const yHead = Math.fround(y);
  return expOfSum(yHead * logHead, (y - yHead) * logHead + y * logTail);
}

export function pow(x: number, y: number): number {
  if (y === 2) return x * x;
  if (y === 0.5 && x > 0) return Math.sqrt(x);
  let size = x;
  let sign = 1;
  let shift = 0;
  if (!(x >= SMALLEST_NORMAL && x < Infinity && Math.abs(y) < HUGE_EXPONENT)) {
    if (y === 0) return 1;
    if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
    size = Math.abs(x);
    const isWhole = Math.floor(y) === y;
    if (isWhole && Math.floor(0.5 * y) !== 0.5 * y) sign = signOf(x);
    if (size === 1 && Math.abs(y) >= HUGE_EXPONENT) return Number.isFinite(y) ? 1 : NaN;
    if (size === 0 || size === Infinity || Math.abs(y) >= HUGE_EXPONENT) {
      const grows = size > 1 ? y > 0 : y < 0;
      return sign * (grows ? Infinity : 0);
    }
    if (x < 0 && !isWhole) return NaN;
    if (size < SMALLEST_NORMAL) {
      size *= SUBNORMAL_SCALE;
      shift = 54;
    }
  }
  return sign * powOfNormal(size, shift, y);
}
