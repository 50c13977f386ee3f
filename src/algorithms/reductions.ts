// For views of f32, f64 and i32, on SIMD where the elements lie side by side. Nothing here makes garbage.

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

/** The sum of `n` elements, added as doubles in an order that is the same on every back end and host. */
export function sumN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return sumOf(view, first, n).value;
}

/** As `Math.min` of `n` elements: NaN if any is, and `Infinity` for none. */
export function minN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return extremeOf(view, first, n, false).value;
}

/** As `Math.max` of `n` elements: NaN if any is, and `-Infinity` for none. */
export function maxN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return extremeOf(view, first, n, true).value;
}
