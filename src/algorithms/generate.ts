import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView, View } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { Kind } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';

type Next = (index: number) => unknown;

function refuseResult(operation: string, index: number, value: unknown): never {
  throw invalid(operation, `the callback's result for index ${index}`, 'a number', value);
}

/** `refuse` is null unless the view holds numbers. */
function generateAll(
  operation: string,
  view: RawView,
  first: number,
  count: number,
  next: Next,
  refuse: typeof refuseResult | null,
): void {
  const { set, stride } = view as View;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) {
    const value = next(index);
    if (refuse !== null && typeof value !== 'number') refuse(operation, index, value);
    set(p, value);
  }
}

const loops = /* @__PURE__ */ new LoopCopies(generateAll, loopTexts.generateAll);

function generateRange(operation: string, view: RawView, first: number, count: number, next: Next): number {
  requireFunction(operation, next);
  loops.pick(next, count, view.kind)(
    operation,
    view,
    first,
    count,
    next,
    view.kind === Kind.None ? null : refuseResult,
  );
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
