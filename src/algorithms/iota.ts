import { checkValue } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { checkFloat, type Passed, pass, unpass } from '../engine/floats.js';
import { Kind, storeNumber } from '../kernels/numbers.js';
import { type AnyLast, checkUntil, type Last } from '../sentinels/sentinel.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { BigIntType } from '../types/scalars.js';

function countUp(view: RawView, first: number, last: AnyLast, start: Passed): number {
  const count = checkUntil('iota', view, first, last);
  const { kind, memory, stride, type } = view;
  const at = first + view.fieldOffset;
  if (kind !== Kind.None) {
    const cell = checkFloat('iota', 'the start', start);
    const base = cell.value;
    // The last number is checked here, and the first before it is stored.
    cell.value = base + (count - 1);
    if (count > 0) checkValue('iota', view, cell);
    for (let index = 0; index < count; index++) {
      cell.value = index === 0 ? base : base + index;
      storeNumber(memory.data, at + index * stride, kind, cell);
    }
  } else if (type instanceof BigIntType) {
    if (typeof start !== 'bigint') throw invalid('iota', 'the start', 'a bigint', unpass(start));
    for (let index = 0; index < count; index++) type.write(memory.data, at + index * stride, start + BigInt(index));
  } else {
    throw invalid('iota', 'the type', 'a number type', type.name);
  }
  return first + count * stride;
}

/**
 * Sets [`first`, `last`) of `view` to `start`, `start + 1` and so on, and returns the end. No garbage, except for
 * bigints. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 */
export function iota<Value extends number | bigint, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  start: NoInfer<Value>,
): Offset<Of> {
  return countUp(view, first, last, pass(start));
}
