import { fromWords, highWord, lowWord } from './bits.js';
import { SMALLEST_NORMAL, SUBNORMAL_SCALE, signOf, twoToThe } from './doubles.js';

/** 1.5 × 2^36. Adding it rounds to a multiple of 2^-16. */
const TO_16_PLACES = 103079215104;
/** 2^28. Adding this multiple of a total rounds each of its terms to about 25 bits of that total. */
export const GRID = 268435456;
// Between these totals, no square that matters overflows or underflows. 2^±700 brings any other total there.
export const LEAST_TOTAL = 1e-120;
export const GREATEST_TOTAL = 1e120;
export const SCALE_UP = 5.260135901548374e210;
export const SCALE_DOWN = 1.90109156629516e-211;

export function cbrt(x: number): number {
  let size = Math.abs(x);
  let bias = 341;
  if (!(size >= SMALLEST_NORMAL && size < Infinity)) {
    if (!(size > 0 && size < 1)) return x;
    size *= SUBNORMAL_SCALE;
    bias = 341 + 54 / 3;
  }
  // size = 8^(third - bias) × reduced, and reduced = 2^remainder × m, with m from 1 to 2.
  const high = highWord(size);
  const third = Math.imul(high >> 20, 21846) >> 16;
  const remainder = (high >> 20) - Math.imul(third, 3);
  const m = fromWords((high & 0xfffff) | 0x3ff00000, lowWord(size));
  const reduced = m * (1 << remainder);
  const m2 = m * m;
  const early = 0.4739710214673984 + 0.8358872591905944 * m + m2 * (-0.4660508310166716 + 0.2005887233710337 * m);
  const late = -0.04964393903080766 + 0.0052491689887874905 * m;
  const rootOfPower = 1 + remainder * (0.2261415738056467 + remainder * 0.03377947608922649);
  // A guess of 17 bits has an exact cube, and the binomial series of (1 - miss)^(-1/3) supplies the other bits.
  const guess = (early + m2 * m2 * late) * rootOfPower + TO_16_PLACES - TO_16_PLACES;
  const miss = (reduced - guess * guess * guess) * (1 / reduced);
  const root = guess + guess * miss * (0.3333333333333333 + miss * (0.2222222222222222 + miss * 0.1728395061728395));
  return root * (signOf(x) * twoToThe(third - bias));
}

/** √(squares + rest), where `squares` is the exact sum of the squares of numbers that were rounded by adding `grid`. */
export function rootOfSquares(squares: number, rest: number, grid: number): number {
  const root = Math.sqrt(squares + rest);
  const head = root + grid - grid;
  return head + (squares - head * head + rest) / (root + head);
}

/** The length of a vector of four numbers. Zeros among them change nothing. */
export function hypotOf(a: number, b: number, c: number, d: number): number {
  let first = Math.abs(a);
  let second = Math.abs(b);
  let third = Math.abs(c);
  let fourth = Math.abs(d);
  let total = first + second + third + fourth;
  let unscale = 1;
  if (!(total > LEAST_TOTAL && total < GREATEST_TOTAL)) {
    if (first === Infinity || second === Infinity || third === Infinity || fourth === Infinity) return Infinity;
    if (!(total > 0)) return total;
    const scale = total < 1 ? SCALE_UP : SCALE_DOWN;
    unscale = total < 1 ? SCALE_DOWN : SCALE_UP;
    first *= scale;
    second *= scale;
    third *= scale;
    fourth *= scale;
    total = first + second + third + fourth;
  }
  // The heads lie on one grid, so their squares add up exactly.
  const grid = total * GRID;
  const firstHead = first + grid - grid;
  const secondHead = second + grid - grid;
  const thirdHead = third + grid - grid;
  const fourthHead = fourth + grid - grid;
  const squares = firstHead * firstHead + secondHead * secondHead + thirdHead * thirdHead + fourthHead * fourthHead;
  const rest =
    (first - firstHead) * (first + firstHead) +
    (second - secondHead) * (second + secondHead) +
    (third - thirdHead) * (third + thirdHead) +
    (fourth - fourthHead) * (fourth + fourthHead);
  return rootOfSquares(squares, rest, grid) * unscale;
}
