import { encodeValue } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { FloatCell, type Passed, pass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { canStore, isFloatKind, loadNumber } from '../kernels/numbers.js';
import { findMatch, matchesAt } from '../sentinels/match.js';
import { type AnyLast, checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';
import { checkCall, type Predicate } from './callbacks.js';

/** A value as the view stores it, or null for a number that an integer type cannot hold. */
function encodeWanted(operation: string, view: RawView, value: Passed): DataView | null {
  const isInteger = value instanceof FloatCell && !isFloatKind(view.kind);
  if (isInteger && !canStore(view.kind, value)) return null;
  const encoded = encodeValue(operation, view, value);
  return isInteger && loadNumber(encoded, 0, view.kind).value !== value.value ? null : encoded;
}

const findValue = /* @__PURE__ */ outOfLine((view: RawView, first: number, last: AnyLast, value: Passed): number => {
  const length = checkUntil('find', view, first, last);
  const wanted = encodeWanted('find', view, value);
  const found = wanted === null ? -1 : findMatch(view, first, length, wanted);
  return found < 0 ? first + length * view.stride : found;
});

const countValue = /* @__PURE__ */ outOfLine((view: RawView, first: number, last: AnyLast, value: Passed): number => {
  const length = checkUntil('count', view, first, last);
  const wanted = encodeWanted('count', view, value);
  let total = 0;
  for (let index = 0; wanted !== null && index < length; index++) {
    if (matchesAt(view, first + index * view.stride, wanted)) total++;
  }
  return total;
});

function findPassing(first: number, length: number, stride: number, test: Predicate): number {
  let p = first | 0;
  for (let index = 0; index < length && !test(p, index); index++) p = (p + stride) | 0;
  return p;
}

function countPassing(first: number, length: number, stride: number, test: Predicate): number {
  let total = 0;
  for (let index = 0, p = first | 0; index < length; index++, p = (p + stride) | 0) if (test(p, index)) total++;
  return total;
}

const findLoops = /* @__PURE__ */ new LoopCopies(findPassing, loopTexts.findPassing);
const countLoops = /* @__PURE__ */ new LoopCopies(countPassing, loopTexts.countPassing);

/**
 * The first element of [`first`, `last`) of `view` that equals `value`, or the end of the range. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function find<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  value: NoInfer<Value>,
): Offset<Of> {
  return findValue(view, first, last, pass(value));
}

/**
 * The first element of [`first`, `last`) of `view` for which `test(offset, index)` holds, or the end of the range.
 * No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function findIf<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  test: NoInfer<Predicate<Of>>,
): Offset<Of> {
  const length = checkCall('findIf', view, first, last, test);
  return findLoops.pick(test, length)(first, length, view.stride, test as Predicate);
}

/** How often `value` occurs in [`first`, `last`) of `view`. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function count<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  value: NoInfer<Value>,
): number {
  return countValue(view, first, last, pass(value));
}

/**
 * Counts the elements of [`first`, `last`) of `view` for which `test(offset, index)` holds. No garbage.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function countIf<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  test: NoInfer<Predicate<Of>>,
): number {
  const length = checkCall('countIf', view, first, last, test);
  return countLoops.pick(test, length)(first, length, view.stride, test as Predicate);
}
