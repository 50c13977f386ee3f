import { hold, unhold } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { Kind, register, storeRegister } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { BigIntType } from '../types/scalars.js';
import type { AnyLast } from './callbacks.js';

const countUp = /* @__PURE__ */ outOfLine((view: RawView, first: number, last: AnyLast, held: unknown): number => {
  const count = checkUntil('iota', view, first, last);
  const { memory, kind, stride, type } = view;
  const at = first + view.fieldOffset;
  if (kind !== Kind.None) {
    if (held !== register) throw invalid('iota', 'the start', 'a number', held);
    const start = register[0];
    for (let index = 0; index < count; index++) {
      register[0] = start + index;
      storeRegister(memory.data, at + index * stride, kind);
    }
  } else if (type instanceof BigIntType) {
    if (typeof held !== 'bigint') throw invalid('iota', 'the start', 'a bigint', unhold(held));
    for (let index = 0; index < count; index++) type.write(memory.data, at + index * stride, held + BigInt(index));
  } else {
    throw invalid('iota', 'the type', 'a number type', type.name);
  }
  return first + count * stride;
});

/** Sets the elements to `start`, `start + 1` and so on, and returns their end. No garbage, except for bigints. */
export function iota<Value extends number | bigint, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  start: NoInfer<Value>,
): Offset<Of> {
  return countUp(view, first, last, hold(start));
}
