// The fewest decimal digits that read back as a double, and of those the nearest to it.
//
// The reals that round to the double form an interval. Scaled by the right power of ten, that is from 1 to 10 wide. So it
// holds an integer, and at most one multiple of ten, which is then the shorter. This is the idea of Giulietti's Schubfach.
// The scaling has twice a double's precision, and is done again exactly where that leaves a doubt.
import { FloatCell } from '../engine/floats.js';
import { big } from './big-natural.js';
import { takeApart } from './format-number.js';
import { SPLITTER } from './long-decimals.js';

/** The number is (`high` × 10⁸ + `low`) × 10^`power`. */
export const shortest = { high: 0, low: 0, power: 0 };

const LEAST_POWER = -324;
const MOST_POWER = 292;
const LOG10_OF_2 = Math.LOG10E * Math.LN2;
const LOG2_OF_10 = Math.LOG2E * Math.LN10;
const LOG10_OF_THREE_QUARTERS = -0.12493873660829993;
/** Far above the error of the scaling. */
const DOUBT = 1e-6;

/** For each power of ten, the two doubles whose sum is 2^`baseExponent` over it. They are filled at first use. */
const ratios = /* @__PURE__ */ new Float64Array(2 * (MOST_POWER - LEAST_POWER + 1));
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const exact = /* @__PURE__ */ new FloatCell();

/** That of the least power of two which is at least 10^`power`. */
const baseExponent = (power: number): number => Math.ceil(power * LOG2_OF_10) | 0;

/** Multiplies `big` by 2^`exponent` / 10^`power`, rounding down only once. */
function scale(exponent: number, power: number): void {
  big.scaleByTwo(Math.max(exponent, 0));
  big.scaleByTen(-power);
  big.scaleByTwo(Math.min(exponent, 0));
}

function fillRatio(at: number, power: number): void {
  big.clear();
  big.multiplyAdd(1, 1);
  scale(baseExponent(power) + 104, power);
  // Its 105 bits go into a fraction of 52 and a whole of 53.
  let fraction = 0;
  for (let piece = 0; piece < 4; piece++) fraction = (fraction + big.divide(2 ** 13)) / 2 ** 13;
  big.toFloat(-52, exact);
  ratios[at] = exact.value;
  ratios[at + 1] = fraction / 2 ** 52;
}

/**
 * Scales the double plus so many `quarters` of its last bit, and gives the part that `low` stands for, near `high`.
 * The result is exact, or else lies strictly between the same two multiples of a half.
 */
function scaleExactly(cell: FloatCell, quarters: number, power: number, high: number): FloatCell {
  const exponent = takeApart(cell);
  big.multiplyAdd(4, quarters);
  scale(exponent - 1, power);
  const { isInexact } = big;
  const halves = big.divide(2e4) + 2e4 * big.divide(1e4);
  big.toFloat(0, exact);
  exact.value = (exact.value - high) * 1e8 + (2 * halves + Number(isInexact)) / 4;
  return exact;
}

/** Sets `shortest` for a number that is finite and not 0. Its sign does not count. */
export function findShortest(cell: FloatCell): void {
  bits.setFloat64(0, cell.value);
  const biased = (bits.getUint16(0) >> 4) & 0x7ff;
  const top = (bits.getInt32(0) & 0xfffff) | (biased === 0 ? 0 : 0x100000);
  const significand = top * 2 ** 32 + bits.getUint32(4);
  const exponent = Math.max(biased, 1) - 1075;
  // Below a power of two the doubles lie twice as close.
  const isLopsided = significand === 2 ** 52 && biased > 1;
  const power = Math.floor(exponent * LOG10_OF_2 + (isLopsided ? LOG10_OF_THREE_QUARTERS : 0)) | 0;

  // `step` is the distance to the next double, once it is scaled.
  const at = 2 * (power - LEAST_POWER);
  if (ratios[at] === 0) fillRatio(at, power);
  const factor = 1 << (exponent - baseExponent(power));
  const step = ratios[at] * factor;

  // Dekker's exact product.
  const product = significand * step;
  const significandTop = significand * SPLITTER - (significand * SPLITTER - significand);
  const stepTop = step * SPLITTER - (step * SPLITTER - step);
  const significandRest = significand - significandTop;
  const stepRest = step - stepTop;
  const error =
    significandTop * stepTop -
    product +
    significandTop * stepRest +
    significandRest * stepTop +
    significandRest * stepRest;
  const high = Math.floor(product / 1e8) | 0;
  let middle = product - high * 1e8 + (error + significand * ratios[at + 1] * factor);

  // The integers in the interval. An end belongs to it if the double is even, since ties round to even.
  let lower = middle - (isLopsided ? step / 4 : step / 2);
  let upper = middle + step / 2;
  if (Math.abs(lower - Math.round(lower)) < DOUBT) lower = scaleExactly(cell, isLopsided ? -1 : -2, power, high).value;
  if (Math.abs(upper - Math.round(upper)) < DOUBT) upper = scaleExactly(cell, 2, power, high).value;
  const isEven = (bits.getUint8(7) & 1) === 0;
  const least = (isEven ? Math.ceil(lower) : Math.floor(lower) + 1) | 0;
  const most = (isEven ? Math.floor(upper) : Math.ceil(upper) - 1) | 0;

  let low = (Math.floor(most / 10) * 10) | 0;
  if (low < least) {
    if (Math.abs(middle - Math.floor(middle) - 0.5) < DOUBT) middle = scaleExactly(cell, 0, power, high).value;
    const nearest = Math.floor(middle + 0.5) | 0;
    low = Math.max(nearest - middle === 0.5 ? nearest & ~1 : nearest, least);
  }
  const carry = low < 0 ? -1 : low >= 1e8 ? 1 : 0;
  shortest.high = high + carry;
  shortest.low = low - carry * 1e8;
  shortest.power = power;
}
