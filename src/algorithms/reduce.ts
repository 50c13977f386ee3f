import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { register } from '../kernels/numbers.js';
import type { Last } from '../sentinels/sentinel.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { type AnyLast, checkCall } from './callbacks.js';

type Combine<Total = unknown, Of = unknown> = (total: Total, offset: Offset<Of>, index: number) => Total;

function notANumber(total: unknown): Error {
  return invalid('reduce', "the callback's result", 'a number, as the initial value is', total);
}

function foldNumbers(
  first: number,
  count: number,
  stride: number,
  combine: Combine,
  slots: Float64Array,
  refusal: typeof notANumber,
): void {
  let total = slots[0];
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) {
    const next = combine(total, p, index);
    if (typeof next !== 'number') throw refusal(next);
    total = next;
  }
  slots[0] = total;
}

function foldValues(first: number, count: number, stride: number, combine: Combine, initial: unknown): unknown {
  let total = initial;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) total = combine(total, p, index);
  return total;
}

const numberLoops = /* @__PURE__ */ new LoopCopies(foldNumbers, loopTexts.foldNumbers);
const valueLoops = /* @__PURE__ */ new LoopCopies(foldValues, loopTexts.foldValues);

const reduceRegister = /* @__PURE__ */ outOfLine((view: RawView, first: number, last: AnyLast, combine: Combine) => {
  const count = checkCall('reduce', view, first, last, combine);
  numberLoops.pick(combine, count, 0)(first, count, view.stride, combine, register, notANumber);
});

const reduceValue = /* @__PURE__ */ outOfLine(
  (view: RawView, first: number, last: AnyLast, initial: unknown, combine: Combine) => {
    const count = checkCall('reduce', view, first, last, combine);
    return valueLoops.pick(combine, count, 0)(first, count, view.stride, combine, initial);
  },
);

/**
 * Folds the range from first to last with `combine(total, offset, index)`, and returns the total. No garbage.
 *
 * @example
 * reduce(particles, first, last, 0, (total, p) => total + mass.get(p));
 */
export function reduce<Value, Of, Total>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  initial: Total,
  combine: Combine<Total, NoInfer<Of>>,
): Total {
  if (typeof initial !== 'number') return reduceValue(view, first, last, initial, combine as Combine) as Total;
  register[0] = initial;
  reduceRegister(view, first, last, combine as Combine);
  return register[0] as Total;
}
