import { checkRange, fitsTwice, requireView } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { copyBytes, copyItems } from '../kernels/copy.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { ArenaError } from '../support/errors.js';
import type { Offset } from '../types/offset.js';

export function requireSameType(operation: string, view: RawView, other: RawView): void {
  requireView(operation, other);
  if (view.type.fingerprint !== other.type.fingerprint) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: the views hold different types, ${view.type.name} and ${other.type.name}; transform converts`,
    );
  }
}

function copyApart(view: RawView, first: number, count: number, target: number, targetView: RawView): void {
  const { memory, size, stride } = view;
  const isContiguous = size === stride && size === targetView.stride;
  const source = first + view.fieldOffset;
  const at = target + targetView.fieldOffset;
  if (!isContiguous) copyItems(targetView.memory, at, targetView.stride, memory, source, stride, size, count);
  else if (memory === targetView.memory) copyBytes(memory, at, source, count * size);
  else copyItems(targetView.memory, at, 0, memory, source, 0, count * size, 1);
}

/** Copies between two checked ranges of one type, which may overlap. */
export function copyElements(view: RawView, first: number, count: number, target: number, targetView: RawView): void {
  if (count === 0) return;
  if (view === targetView && view.size === view.stride) copyBytes(view.memory, target, first, count * view.size);
  else copyApart(view, first, count, target, targetView);
}

function copyTo(operation: string, view: RawView, first: number, count: number, target: number, to: RawView): number {
  if (to !== view) requireSameType(operation, view, to);
  checkRange(operation, to, target, count);
  copyElements(view, first, count, target, to);
  return target + count * to.stride;
}

const copyCounted = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number, target: number, to: RawView) =>
  copyTo('copyN', view, first, checkRange('copyN', view, first, n), target, to),
);

/**
 * Copies `n` elements to `target` and returns the end of the copy. Any overlap is safe. `targetView` is the target's
 * view where that differs: another field, or another arena. No garbage.
 *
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
  if (targetView === undefined && typeof n === 'number' && n === (n | 0)) {
    const size = n * view?.stride;
    if (fitsTwice(view, first, target, size)) {
      copyBytes(view.memory, target, first, size);
      return target + size;
    }
  }
  return copyCounted(view, first, n, target, targetView ?? view);
}

/** As `copyN`, for the range [first, last). */
export function copy<Value, Of, TargetOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<NoInfer<Value>, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  return copyTo('copy', view, first, checkUntil('copy', view, first, last), target, targetView ?? view);
}
