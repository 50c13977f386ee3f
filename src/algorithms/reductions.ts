// For views of f32, f64 and i32, on SIMD where the elements lie side by side. Nothing here makes garbage.

import type { Elements, RawView } from '../arena/views/view.js';
import { returningRegister } from '../engine/out-of-line.js';
import { extremeNumber, sumNumbers } from '../kernels/reductions.js';
import type { Offset } from '../types/offset.js';
import { checkNumbers } from './arithmetic.js';

const sumIntoRegister = /* @__PURE__ */ returningRegister((view: RawView, first: number, n: number): void => {
  const count = checkNumbers('sumN', view, first, n);
  sumNumbers(view.memory, view.kind, first + view.fieldOffset, count, view.stride);
});

function findExtreme(view: RawView, first: number, n: number, isMax: boolean): void {
  const count = checkNumbers(isMax ? 'maxN' : 'minN', view, first, n);
  extremeNumber(view.memory, view.kind, first + view.fieldOffset, count, view.stride, isMax);
}

const minIntoRegister = /* @__PURE__ */ returningRegister((view: RawView, first: number, n: number) =>
  findExtreme(view, first, n, false),
);
const maxIntoRegister = /* @__PURE__ */ returningRegister((view: RawView, first: number, n: number) =>
  findExtreme(view, first, n, true),
);

/** The sum of `n` elements, added as doubles in an order that is the same on every back end and host. */
export function sumN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return sumIntoRegister(view, first, n)[0];
}

/** As `Math.min` of `n` elements: NaN if any is, and `Infinity` for none. */
export function minN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return minIntoRegister(view, first, n)[0];
}

/** As `Math.max` of `n` elements: NaN if any is, and `-Infinity` for none. */
export function maxN<Of>(view: Elements<number, Of>, first: NoInfer<Offset<Of>>, n: number): number {
  return maxIntoRegister(view, first, n)[0];
}
