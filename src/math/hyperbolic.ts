import { lowWord } from './bits.js';
import { INVERSE_LN2, LN2_HEAD, LN2_TAIL, NEGLIGIBLE, ROUNDER, signOf, twoToThe } from './doubles.js';
import { exp } from './exponential.js';

/**
 * (e^size + sign × e^-size) / 2. With size = k ln 2 + r, the addition theorem gives it from 2^k, 2^-k, cosh r and sinh r.
 * That takes no division, and nothing cancels near zero.
 */
function meanOfExponentials(size: number, sign: number): number {
  if (!(size < 711)) return size * Infinity;
  const rounded = size * INVERSE_LN2 + ROUNDER;
  const k = rounded - ROUNDER;
  const rHead = size - k * LN2_HEAD;
  const rTail = k * LN2_TAIL;
  const r = rHead - rTail;
  const z = r * r;
  const z2 = z * z;
  const coshRest =
    0.5 * z +
    z2 * (0.04166666666661789 + 0.0013888888921347858 * z + z2 * (0.000024801515304736363 + 2.7622637073492585e-7 * z));
  const sinhRest =
    r *
      z *
      (0.16666666666666677 +
        0.008333333333321445 * z +
        z2 * (0.00019841269886554144 + 0.0000027557243807706387 * z + z2 * 2.5109169437299292e-8)) -
    rTail;
  // A quarter of the result is computed, as 2^k can overflow. 2^-k stops mattering long before it would underflow.
  const exponent = lowWord(rounded);
  const rising = twoToThe(exponent - 3);
  const falling = sign * twoToThe(exponent < 64 ? -3 - exponent : -67);
  const base = rising + falling;
  const slope = rising - falling;
  const step = slope * rHead;
  const sum = base + step;
  return 4 * (sum + (base - sum + step + base * coshRest + slope * sinhRest));
}

export function sinh(x: number): number {
  const size = Math.abs(x);
  return size < NEGLIGIBLE ? x : signOf(x) * meanOfExponentials(size, -1);
}

export function cosh(x: number): number {
  const size = Math.abs(x);
  return size < NEGLIGIBLE ? 1 : meanOfExponentials(size, 1);
}

export function tanh(x: number): number {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE) return x;
  if (size > 20) return signOf(x);
  if (!(size < 0.625)) return signOf(x) * (1 - 2 / (exp(2 * size) + 1));
  // Nearer to zero, that subtraction would cancel.
  const z = x * x;
  const z2 = z * z;
  const z4 = z2 * z2;
  const early = 0.13333333333261696 - 0.05396825393120126 * z + z2 * (0.02186948757606972 - 0.008863221014018957 * z);
  const middle =
    0.0035919893245427805 - 0.0014549598448376487 * z + z2 * (0.0005863201152168961 - 0.00022857197242785423 * z);
  const late = 0.00007715357709509668 - 0.000016077188444448463 * z;
  return x + x * z * (-0.3333333333333285 + z * (early + z4 * (middle + z4 * late)));
}
