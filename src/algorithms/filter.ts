import { requireSameType } from '../arena/views/ranges.js';
import { detachedOr } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { copyBits } from '../kernels/bit-fields.js';
import { copyForward } from '../kernels/copy.js';
import { swapBytes } from '../kernels/swap.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';
import { checkCall, type Predicate } from './callbacks.js';
import { checkTarget, Tolerance } from './overlap.js';

type Same<Of = unknown> = (kept: Offset<Of>, next: Offset<Of>) => unknown;

/** `copyIf` moves the view's values, and the others whole records. `removeIf` takes those that fail the test. */
type Gathering = 'copyIf' | 'removeIf' | 'partition';

/** The last parameter is a size in bytes, or the layout of a bit field. */
type Move = typeof copyForward | typeof copyBits;

function gatherAll(
  how: Gathering,
  from: RawView,
  first: number,
  count: number,
  target: number,
  to: RawView,
  test: Predicate,
  move: Move,
): number {
  const isCopy = how === 'copyIf';
  const skipped = how === 'removeIf';
  const source = isCopy ? from.fieldOffset : 0;
  const extent = isCopy ? (from.mask === 0 ? from.size : from) : from.stride;
  let end = target;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + from.stride) | 0) {
    if (!!test(p, index) === skipped) continue;
    if (isCopy || end !== p)
      move(to.memory.data, isCopy ? end + to.fieldOffset : end, from.memory.data, p + source, extent as never);
    end += to.stride;
  }
  return end;
}

const MOVES: readonly Move[] = [copyForward, swapBytes, copyBits];
const gatherLoops = /* @__PURE__ */ new LoopCopies(gatherAll, loopTexts.gatherAll);

function gather(
  how: Gathering,
  from: RawView,
  first: number,
  count: number,
  target: number,
  to: RawView,
  test: Predicate,
): number {
  const isBits = how === 'copyIf' && from.mask !== 0;
  const variant = how === 'partition' ? 1 : isBits ? 2 : 0;
  try {
    return gatherLoops.pick(test, count, variant)(how, from, first, count, target, to, test, MOVES[variant]);
  } catch (error) {
    throw detachedOr(how, from.memory.isDetached ? from.memory : to.memory, error);
  }
}

function dropRepeats(
  view: RawView,
  first: number,
  count: number,
  same: Same | undefined,
  copy: typeof copyForward,
): number {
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

const repeatLoops = /* @__PURE__ */ new LoopCopies(dropRepeats, loopTexts.dropRepeats);

/**
 * Copies the elements of [`first`, `last`) of `view` for which `test(offset, index)` holds, and returns the end of the
 * copy. No garbage.
 * @param target Must have room for the whole range, and may overlap it only by starting at or before it.
 * @param targetView The target's view where that differs.
 * @throws `OVERLAP`, `OUT_OF_BOUNDS`, `UNTERMINATED`, `INVALID_ARGUMENT` if the views differ in type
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
  return gather('copyIf', view, first, count, target, to, test as Predicate);
}

/**
 * Drops the records of [`first`, `last`) of `view` for which `test(offset, index)` holds, keeps the order, and returns
 * the new end. Whole records move, even via a field's view. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function removeIf<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  test: NoInfer<Predicate<Of>>,
): Offset<Of> {
  const count = checkCall('removeIf', view, first, last, test);
  return gather('removeIf', view, first, count, first, view, test as Predicate);
}

/**
 * Moves the records of [`first`, `last`) of `view` for which `test(offset, index)` holds to the front, in order, and
 * returns their end. Whole records move, even via a field's view. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function partition<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  test: NoInfer<Predicate<Of>>,
): Offset<Of> {
  const count = checkCall('partition', view, first, last, test);
  return gather('partition', view, first, count, first, view, test as Predicate);
}

/**
 * Keeps the first of each run of equal elements in [`first`, `last`) of `view`, and returns the new end. Whole records
 * move: a field's view is the key, unless `same(kept, next)` says which are equal. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function unique<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  same?: NoInfer<Same<Of>>,
): Offset<Of> {
  const count = checkUntil('unique', view, first, last);
  if (same !== undefined) requireFunction('unique', same);
  try {
    return repeatLoops.pick(same ?? dropRepeats, count)(view, first, count, same as Same, copyForward);
  } catch (error) {
    throw detachedOr('unique', view.memory, error);
  }
}
