import { hold, stageHeld } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { Kind, loadRegister, register } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';
import { compareRegister } from '../types/scalars.js';
import type { AnyLast } from './callbacks.js';

/** Negative if the element at `offset` sorts before `value`, and positive if after it. */
type CompareTo<Wanted, Of = unknown> = (offset: Offset<Of>, value: Wanted) => number;

/** A guess at the work of a search, in elements. */
const TYPICAL_STEPS = 16;

function bisectBy(
  first: number,
  count: number,
  stride: number,
  isUpper: boolean,
  held: unknown,
  compare: CompareTo<unknown>,
  slots: Float64Array,
): number {
  const number = slots[0];
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    const p = (first + middle * stride) | 0;
    const order = held === slots ? compare(p, number) : compare(p, held);
    if (isUpper ? order <= 0 : order < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function bisectNaturally(
  operation: string,
  view: RawView,
  first: number,
  count: number,
  isUpper: boolean,
  held: unknown,
): number {
  const { memory, kind, stride, type } = view;
  const staged = stageHeld(operation, view, held);
  // An f32 holds 0.1 rounded. An integer type is compared with the number as it is.
  register[1] = kind % Kind.BigEndian === Kind.F32 ? Math.fround(register[0]) : register[0];
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    const at = first + view.fieldOffset + middle * stride;
    if (staged === null) loadRegister(memory.data, at, kind);
    const order = staged === null ? compareRegister() : type.compare(memory.data, at, staged, 0);
    if (isUpper ? order <= 0 : order < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

const loops = /* @__PURE__ */ new LoopCopies(bisectBy, loopTexts.bisectBy);

const bound = /* @__PURE__ */ outOfLine(
  (
    isUpper: boolean,
    view: RawView,
    first: number,
    last: AnyLast,
    held: unknown,
    compare?: CompareTo<never, never>,
  ): number => {
    const operation = isUpper ? 'upperBound' : 'lowerBound';
    const count = checkUntil(operation, view, first, last);
    if (compare === undefined)
      return first + bisectNaturally(operation, view, first, count, isUpper, held) * view.stride;
    requireFunction(operation, compare);
    const loop = loops.pick(compare, TYPICAL_STEPS, 0);
    return (
      first + loop(first, count, view.stride, isUpper, held, compare as CompareTo<unknown>, register) * view.stride
    );
  },
);

type Bound = {
  <Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    value: NoInfer<Value>,
  ): Offset<Of>;
  <Value, Of, Wanted>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    value: Wanted,
    compare: NoInfer<CompareTo<Wanted, Of>>,
  ): Offset<Of>;
};

/**
 * The first element of a sorted range that does not sort before `value`, or its end. For an order other than the
 * natural one, pass `compare(offset, value)`. No garbage.
 */
export const lowerBound: Bound = (
  view: RawView,
  first: number,
  last: AnyLast,
  value: unknown,
  compare?: CompareTo<never, never>,
) => bound(false, view, first, last, hold(value), compare);

/** As `lowerBound`, for the first element that sorts after `value`. */
export const upperBound: Bound = (
  view: RawView,
  first: number,
  last: AnyLast,
  value: unknown,
  compare?: CompareTo<never, never>,
) => bound(true, view, first, last, hold(value), compare);
