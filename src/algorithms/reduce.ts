import type { Elements, RawView } from '../arena/views/view.js';
import { FloatCell, type Passed, pass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import type { AnyLast, Last } from '../sentinels/sentinel.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { checkCall } from './callbacks.js';

type Combine<Total = unknown, Of = unknown> = (total: Total, offset: Offset<Of>, index: number) => Total;

function notANumber(total: unknown): Error {
  return invalid('reduce', "the callback's result", 'a number, as the initial value is', total);
}

function foldNumbers(
  first: number,
  count: number,
  stride: number,
  combine: Combine,
  cell: FloatCell,
  refusal: typeof notANumber,
): FloatCell {
  let total = cell.value;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) {
    const next = combine(total, p, index);
    if (typeof next !== 'number') throw refusal(next);
    total = next;
  }
  cell.value = total;
  return cell;
}

function foldValues(first: number, count: number, stride: number, combine: Combine, initial: unknown): unknown {
  let total = initial;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) total = combine(total, p, index);
  return total;
}

const numberLoops = /* @__PURE__ */ new LoopCopies(foldNumbers, loopTexts.foldNumbers);
const valueLoops = /* @__PURE__ */ new LoopCopies(foldValues, loopTexts.foldValues);

const fold = /* @__PURE__ */ outOfLine(
  (view: RawView, first: number, last: AnyLast, initial: Passed, combine: Combine) => {
    const count = checkCall('reduce', view, first, last, combine);
    if (initial instanceof FloatCell)
      return numberLoops.pick(combine, count)(first, count, view.stride, combine, initial, notANumber);
    return valueLoops.pick(combine, count)(first, count, view.stride, combine, initial);
  },
);

/**
 * Folds [`first`, `last`) of `view` in order with `combine(total, offset, index)`, and returns the total. No garbage.
 * @param initial The first total. If it is a number, every total must be one.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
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
  const total = fold(view, first, last, pass(initial), combine as Combine);
  return (typeof initial === 'number' ? (total as FloatCell).value : total) as Total;
}
