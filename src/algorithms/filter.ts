import { detachedOr } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { copyForward } from '../kernels/copy.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';
import { checkCall, type Predicate } from './callbacks.js';
import { requireSameType } from './copy.js';
import { checkTarget, Tolerance } from './overlap.js';

type Copy = typeof copyForward;
type Same<Of = unknown> = (kept: Offset<Of>, next: Offset<Of>) => unknown;

function copyPassing(
  from: RawView,
  first: number,
  count: number,
  to: RawView,
  target: number,
  test: Predicate,
  copy: Copy,
): number {
  let end = target;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + from.stride) | 0) {
    if (!test(p, index)) continue;
    copy(to.memory.data, end + to.fieldOffset, from.memory.data, p + from.fieldOffset, from.size);
    end += to.stride;
  }
  return end;
}

function dropPassing(
  data: DataView,
  first: number,
  count: number,
  stride: number,
  test: Predicate,
  copy: Copy,
): number {
  let end = first;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) {
    if (test(p, index)) continue;
    if (end !== p) copy(data, end, data, p, stride);
    end += stride;
  }
  return end;
}

function dropRepeats(view: RawView, first: number, count: number, same: Same | undefined, copy: Copy): number {
  const { memory, fieldOffset, stride, type } = view;
  let kept = first;
  for (let index = 1, p = (first + stride) | 0; index < count; index++, p = (p + stride) | 0) {
    if (same === undefined ? type.equal(memory.data, kept + fieldOffset, memory.data, p + fieldOffset) : same(kept, p))
      continue;
    kept += stride;
    if (kept !== p) copy(memory.data, kept, memory.data, p, stride);
  }
  return count === 0 ? first : kept + stride;
}

const copyLoops = /* @__PURE__ */ new LoopCopies(copyPassing, loopTexts.copyPassing);
const dropLoops = /* @__PURE__ */ new LoopCopies(dropPassing, loopTexts.dropPassing);
const repeatLoops = /* @__PURE__ */ new LoopCopies(dropRepeats, loopTexts.dropRepeats);

/**
 * Copies the elements for which `test(offset, index)` holds to `target`, and returns the end of the copy. The target
 * must have room for the whole range, and may overlap it only by starting at or before it. No garbage.
 */
export function copyIf<Value, Of, TargetOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<TargetOf>>,
  test: NoInfer<Predicate<Of>>,
  targetView?: Elements<NoInfer<Value>, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  const count = checkCall('copyIf', view, first, last, test);
  const to: RawView = targetView ?? view;
  requireSameType('copyIf', view, to);
  checkTarget('copyIf', view, first, count, target, to, Tolerance.Behind);
  try {
    return copyLoops.pick(test, count, 0)(view, first, count, to, target, test as Predicate, copyForward);
  } catch (error) {
    throw detachedOr('copyIf', view.memory.isDetached ? view.memory : to.memory, error);
  }
}

/**
 * Drops the records for which `test(offset, index)` holds, closes the gaps in order, and returns the new end. Whole
 * records move, even through a field's view. No garbage.
 */
export function removeIf<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  test: NoInfer<Predicate<Of>>,
): Offset<Of> {
  const count = checkCall('removeIf', view, first, last, test);
  try {
    return dropLoops.pick(test, count, 0)(view.memory.data, first, count, view.stride, test as Predicate, copyForward);
  } catch (error) {
    throw detachedOr('removeIf', view.memory, error);
  }
}

/**
 * Keeps the first of each run of equal elements, or of those for which `same(kept, next)` holds, and returns the new
 * end. Whole records move: a field's view is the key. No garbage.
 */
export function unique<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  same?: NoInfer<Same<Of>>,
): Offset<Of> {
  const count = checkUntil('unique', view, first, last);
  if (same === undefined) return dropRepeats(view, first, count, undefined, copyForward);
  requireFunction('unique', same);
  try {
    return repeatLoops.pick(same, count, 0)(view, first, count, same as Same, copyForward);
  } catch (error) {
    throw detachedOr('unique', view.memory, error);
  }
}
