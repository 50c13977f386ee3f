import { checkValue, encodeValue } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { FloatCell, type Passed, pass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { compareNumbers, isFloatKind, Kind, loadNumber } from '../kernels/numbers.js';
import { type AnyLast, checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';

/** Negative if the element at `offset` sorts before `value`, and positive if after it. */
type CompareTo<Wanted, Of = unknown> = (offset: Offset<Of>, value: Wanted) => number;

/** A guess at the work of a search, in elements. */
const TYPICAL_STEPS = 16;

/** `cell` is the value if that is a number, and otherwise null. */
function bisectBy(
  first: number,
  count: number,
  stride: number,
  isUpper: boolean,
  value: unknown,
  cell: FloatCell | null,
  compare: CompareTo<unknown>,
): number {
  const number = cell === null ? 0 : cell.value;
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    const p = (first + middle * stride) | 0;
    const order = cell === null ? compare(p, value) : compare(p, number);
    if (isUpper ? order <= 0 : order < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function bisectNaturally(name: string, view: RawView, first: number, count: number, isUpper: boolean, value: Passed) {
  const { kind, memory, stride, type } = view;
  const wanted = value instanceof FloatCell && kind !== Kind.None ? value : checkValue(name, view, value);
  // An f32 holds 0.1 rounded. An integer type is compared with the number as it is.
  if (wanted instanceof FloatCell && isFloatKind(kind))
    wanted.value = loadNumber(encodeValue(name, view, wanted), 0, kind).value;
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    const at = first + view.fieldOffset + middle * stride;
    const order =
      wanted instanceof FloatCell
        ? compareNumbers(loadNumber(memory.data, at, kind), wanted)
        : type.compare(memory.data, at, wanted, 0);
    if (isUpper ? order <= 0 : order < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

const loops = /* @__PURE__ */ new LoopCopies(bisectBy, loopTexts.bisectBy);

const bound = /* @__PURE__ */ outOfLine(
  (isUpper: boolean, view: RawView, first: number, last: AnyLast, value: Passed, compare: unknown): number => {
    const name = isUpper ? 'upperBound' : 'lowerBound';
    const count = checkUntil(name, view, first, last);
    if (compare === undefined) return first + bisectNaturally(name, view, first, count, isUpper, value) * view.stride;
    requireFunction(name, compare);
    const order = compare as CompareTo<unknown>;
    const cell = value instanceof FloatCell ? value : null;
    return (
      first + loops.pick(order, TYPICAL_STEPS)(first, count, view.stride, isUpper, value, cell, order) * view.stride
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
 * The first element of the sorted [`first`, `last`) of `view` that does not sort before `value`, or the end.
 * No garbage.
 * @param compare For an order other than the natural one: negative if the element sorts before `value`.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export const lowerBound: Bound = (view: RawView, first: number, last: AnyLast, value: unknown, compare?: unknown) =>
  bound(false, view, first, last, pass(value), compare);

/**
 * As `lowerBound(view, first, last, value, compare)`, but finds the first element that sorts after `value`. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export const upperBound: Bound = (view: RawView, first: number, last: AnyLast, value: unknown, compare?: unknown) =>
  bound(true, view, first, last, pass(value), compare);
