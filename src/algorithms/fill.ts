import { checkRange, fits, hold, stageHeld, storeStaged } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { repeatItem, repeatWord } from '../kernels/fill.js';
import { Kind } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';

/** Fills `count` checked elements with a held value, and returns their end. */
function fillElements(operation: string, view: RawView, first: number, count: number, held: unknown): number {
  if (count === 0) return first;
  storeStaged(view, first, stageHeld(operation, view, held));
  repeatItem(view.memory, first + view.fieldOffset, count, view.size, view.stride);
  return first + count * view.stride;
}

/** `fillN` for a held value. */
export const fillCounted = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number, held: unknown) =>
  fillElements('fillN', view, first, checkRange('fillN', view, first, n), held),
);

const fillUntil = /* @__PURE__ */ outOfLine(
  (view: RawView, first: number, last: Last<unknown, unknown>, held: unknown) =>
    fillElements('fill', view, first, checkUntil('fill', view, first, last), held),
);

/**
 * Sets `n` elements to `value` and returns their end. No garbage.
 *
 * @example
 * fillN(particles.fields.vx, first, 1000, 2.5);
 */
export function fillN<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  value: NoInfer<Value>,
): Offset<Of> {
  // Clearing or priming a block of samples is short enough for the general path's calls to show.
  if (typeof value === 'number' && view?.kind === Kind.F32 && view.stride === 4 && fits(view, first, n)) {
    view.memory.data.setFloat32(first, value, true);
    repeatWord(view.memory, first, n);
    return first + n * 4;
  }
  return fillCounted(view, first, n, hold(value));
}

/** As `fillN`, for the range [first, last). */
export function fill<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  value: NoInfer<Value>,
): Offset<Of> {
  return fillUntil(view, first, last, hold(value));
}
