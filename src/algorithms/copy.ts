import { checkRange, requireSameType } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { copyElements } from '../kernels/copy.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';

function copyRange(
  operation: string,
  view: RawView,
  first: number,
  count: number,
  target: number,
  to: RawView,
): number {
  if (to !== view) requireSameType(operation, view, to);
  checkRange(operation, to, target, count);
  if (count > 0) copyElements(view, first, count, target, to);
  return target + count * to.stride;
}

/**
 * Copies `n` elements of `view` from `first` to `target`, and returns the copy's end. Any overlap is safe. No garbage.
 * @param targetView The target's view where that differs: another field, or another arena.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if the views differ in type
 * @example
 * copyN(particles, first, 10, backup);
 */
export function copyN<Value, Of, TargetOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<NoInfer<Value>, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  return copyRange('copyN', view, first, checkRange('copyN', view, first, n), target, targetView ?? view);
}

/**
 * Copies [`first`, `last`) of `view` to `target`, and returns the copy's end. Any overlap is safe. No garbage.
 * @param targetView The target's view where that differs.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, `INVALID_ARGUMENT` if the views differ in type
 */
export function copy<Value, Of, TargetOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<NoInfer<Value>, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  return copyRange('copy', view, first, checkUntil('copy', view, first, last), target, targetView ?? view);
}
