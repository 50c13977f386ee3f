import { indexIn, requireSameType } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { reverseElements, swapElements } from '../kernels/swap.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';
import { checkTarget, Tolerance } from './overlap.js';

/** Reverses [`first`, `last`) of `view`, and returns its end. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function reverse<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
): Offset<Of> {
  const count = checkUntil('reverse', view, first, last);
  reverseElements(view, first, count);
  return first + count * view.stride;
}

/**
 * Rotates [`first`, `last`) of `view` so that `middle` comes first, and returns where the first element went.
 * No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, `INVALID_ARGUMENT` if `middle` is not in the range
 */
export function rotate<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  middle: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
): Offset<Of> {
  const count = checkUntil('rotate', view, first, last);
  const end = first + count * view.stride;
  const head = indexIn('rotate', 'middle', view, first, count, middle);
  reverseElements(view, first, head);
  reverseElements(view, middle, count - head);
  reverseElements(view, first, count);
  return first + (end - middle);
}

/**
 * Exchanges [`first`, `last`) of `view` with as many elements at `other`, and returns their end. No garbage.
 * @param otherView Their view where that differs.
 * @throws `OVERLAP` unless the ranges are the same or apart, `OUT_OF_BOUNDS`, `UNTERMINATED`, `INVALID_ARGUMENT` if the
 * views differ in type
 */
export function swapRanges<Value, Of, OtherOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  other: NoInfer<Offset<OtherOf>>,
  otherView?: Elements<NoInfer<Value>, OtherOf>,
): NoInfer<Offset<OtherOf>> {
  const count = checkUntil('swapRanges', view, first, last);
  const second: RawView = otherView ?? view;
  requireSameType('swapRanges', view, second);
  checkTarget('swapRanges', view, first, count, other, second, Tolerance.InPlace);
  for (let index = 0; index < count; index++)
    swapElements(view, first + index * view.stride, second, other + index * second.stride);
  return other + count * second.stride;
}
