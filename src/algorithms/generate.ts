import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';
import { generateElements, type Next } from './generate-loops.js';

function generateRange(operation: string, view: RawView, first: number, count: number, next: Next): number {
  requireFunction(operation, next);
  if (count > 0) generateElements(operation, view, first, count, next);
  return first + count * view.stride;
}

/**
 * Sets the `n` elements of `view` at `first` to `next(index)`, called once for each in order, and returns their end.
 * No garbage for a callback that is made once and reused. @throws `OUT_OF_BOUNDS`
 * @example
 * const tone = (i: number) => Math.sin(i / 10);
 * generateN(samples, block, 128, tone);
 */
export function generateN<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  next: (index: number) => NoInfer<Value>,
): Offset<Of> {
  return generateRange('generateN', view, first, checkRange('generateN', view, first, n), next);
}

/**
 * Sets each element of [`first`, `last`) of `view` to `next(index)`, in order, and returns the end. No garbage for a
 * callback that is made once and reused. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function generate<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  next: (index: number) => NoInfer<Value>,
): Offset<Of> {
  return generateRange('generate', view, first, checkUntil('generate', view, first, last), next);
}
