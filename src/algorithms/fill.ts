import { checkRange } from '../arena/views/ranges.js';
import { checkValue, writeValue } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { type Passed, pass } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { repeatElement } from '../kernels/fill.js';
import { type AnyLast, checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';

function fillElements(operation: string, view: RawView, first: number, count: number, value: Passed): number {
  if (count === 0) return first;
  writeValue(view, first, checkValue(operation, view, value));
  repeatElement(view, first, count);
  return first + count * view.stride;
}

const fillCounted = /* @__PURE__ */ outOfLine((view: RawView, first: number, n: number, value: Passed) =>
  fillElements('fillN', view, first, checkRange('fillN', view, first, n), value),
);

const fillUntil = /* @__PURE__ */ outOfLine((view: RawView, first: number, last: AnyLast, value: Passed) =>
  fillElements('fill', view, first, checkUntil('fill', view, first, last), value),
);

/**
 * Sets the `n` elements of `view` at `first` to `value`, and returns their end. No garbage.
 * @throws `OUT_OF_BOUNDS`
 * @example
 * fillN(particles.fields.vx, first, 1000, 2.5);
 */
export function fillN<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  value: NoInfer<Value>,
): Offset<Of> {
  return fillCounted(view, first, n, pass(value));
}

/** Sets [`first`, `last`) of `view` to `value`; returns the end. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function fill<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  value: NoInfer<Value>,
): Offset<Of> {
  return fillUntil(view, first, last, pass(value));
}
