// For views of f32, f64 and i32, on SIMD where the elements lie side by side.

import type { Elements, RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { extremeNumber, sumNumbers } from '../kernels/reductions.js';
import type { Offset } from '../types/offset.js';
import { checkNumbers } from './arithmetic.js';

const sumOf = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number) =>
  sumNumbers(view, first, checkNumbers('sumN', view, first, n)),
);

const extremeOf = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number, isMax: boolean) =>
  extremeNumber(view, first, checkNumbers(isMax ? 'maxN' : 'minN', view, first, n), isMax),
);

/**
 * The sum of the `n` elements of `view` at `first`, added as doubles in the same order on every back end and host.
 * No garbage. @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
 */
export function sumN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return sumOf(view, first, n).value;
}

/**
 * `Math.min` of the `n` elements of `view` at `first`: NaN if any is, and `Infinity` for none. No garbage.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
 */
export function minN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return extremeOf(view, first, n, false).value;
}

/**
 * `Math.max` of the `n` elements of `view` at `first`: NaN if any is, and `-Infinity` for none. No garbage.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
 */
export function maxN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return extremeOf(view, first, n, true).value;
}
