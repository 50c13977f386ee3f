// sin, cos and exp as steps of plain arithmetic, so that both back ends and all hosts give the same bits. Lockstep games
// and their replays rely on those bits: never change them. The manual states the errors.
import type { ValueName } from './graph.js';

/** What these need of an expression. */
interface Term<Self> {
  add(other: Self | number): Self;
  sub(other: Self | number): Self;
  mul(other: Self | number): Self;
  floor(): Self;
  clamp(least: number, most: number): Self;
  apply(primitive: 'powerOfTwo', types: readonly ValueName[]): Self;
}

/** π and ln 2 come in parts. All but the last have so few bits that their product with the count of periods is exact. */
const F32 = {
  pi: [201 / 2 ** 6, 507 / 2 ** 19, 6.278329573009626e-7],
  ln2: [22713 / 2 ** 15, 1.4286068203094173e-6],
  /** sin x / x in powers of x², fitted for the least relative error up to π / 2. */
  sine: [1, -0.166666596, 0.00833306625, -0.000198096029, 2.60578064e-6],
  exp: series(8, (power) => 1 / factorial(power)),
  /** Past these, the result is 0 or Infinity anyway. */
  expRange: [-104, 89],
};
const F64 = {
  pi: [52707178 / 2 ** 24, Math.PI - 52707178 / 2 ** 24, 1.2246467991473532e-16],
  ln2: [2977044471 / 2 ** 32, 1.9082149292705877e-10],
  sine: series(11, (power) => (power % 2 === 0 ? 1 : -1) / factorial(2 * power + 1)),
  exp: series(14, (power) => 1 / factorial(power)),
  expRange: [-746, 710],
};

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

function series(terms: number, coefficientOf: (power: number) => number): number[] {
  return Array.from({ length: terms }, (_, power) => coefficientOf(power));
}

/** By Horner's rule. */
function polynomial<T extends Term<T>>(x: T, coefficients: readonly number[]): T {
  let sum = x.mul(coefficients[coefficients.length - 1]);
  for (let power = coefficients.length - 2; power > 0; power--) sum = sum.add(coefficients[power]).mul(x);
  return sum.add(coefficients[0]);
}

function remainder<T extends Term<T>>(x: T, periods: T, parts: readonly number[]): T {
  return parts.reduce((rest, part) => rest.sub(periods.mul(part)), x);
}

/** Takes the nearest zero of the function away from `x`, and sums the sine's series for the rest. */
export function sine<T extends Term<T>>(x: T, type: ValueName, isCosine: boolean): T {
  const { pi, sine: coefficients } = type === 'f32' ? F32 : F64;
  const turns = x.mul(1 / Math.PI);
  const whole = (isCosine ? turns : turns.add(0.5)).floor();
  const rest = remainder(x, isCosine ? whole.add(0.5) : whole, pi);
  // The function rises through every other zero. The fraction is 0 or a half.
  const half = whole.mul(0.5);
  const fraction = half.sub(half.floor());
  const sign = isCosine ? fraction.mul(4).sub(1) : fraction.mul(-4).add(1);
  const ratio = polynomial(rest.mul(rest), coefficients);
  return rest.mul(sign).mul(ratio).clamp(-1, 1);
}

/** Takes the nearest multiple of ln 2 away from `x`, sums the series for the rest, and scales that by a power of two. */
export function exponential<T extends Term<T>>(x: T, type: ValueName): T {
  const { exp, expRange, ln2 } = type === 'f32' ? F32 : F64;
  const bounded = x.clamp(expRange[0], expRange[1]);
  const power = bounded.mul(Math.LOG2E).add(0.5).floor();
  const sum = polynomial(remainder(bounded, power, ln2), exp);
  // In two halves, since the whole power may be too large or too small for the type.
  const half = power.mul(0.5).floor();
  return [half, power.sub(half)].reduce((product, each) => product.mul(each.apply('powerOfTwo', [type])), sum);
}
