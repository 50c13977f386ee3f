// For views of f32, f64 and i32, on SIMD where the elements lie side by side. Nothing here makes garbage.
import type { Offset, RawView, View } from '../arena/view.js';
import { register } from '../kernels/numbers.js';
import { outOfLine } from '../kernels/out-of-line.js';
import { extremeNumber, sumNumbers } from '../kernels/reductions.js';
import { checkNumbers } from './arithmetic.js';

const sumIntoRegister = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number): void => {
  const count = checkNumbers('sumN', view, first, n);
  sumNumbers(view.heap, view.kind, first + view.shift, count, view.stride);
});

const extremeIntoRegister = /* @__PURE__ */ outOfLine(
  (view: RawView, first: number, n: number, isMax: boolean): void => {
    const count = checkNumbers(isMax ? 'maxN' : 'minN', view, first, n);
    extremeNumber(view.heap, view.kind, first + view.shift, count, view.stride, isMax);
  },
);

/** The sum of `n` elements, added as doubles in an order that is the same on every back end and host. */
export function sumN<Of>(view: View<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  sumIntoRegister(view, first, n);
  return register[0];
}

/** As `Math.min` of `n` elements: NaN if any is, and `Infinity` for none. */
export function minN<Of>(view: View<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  extremeIntoRegister(view, first, n, false);
  return register[0];
}

/** As `Math.max` of `n` elements: NaN if any is, and `-Infinity` for none. */
export function maxN<Of>(view: View<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  extremeIntoRegister(view, first, n, true);
  return register[0];
}
