import { checkRange, requireSameType } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { Comparison, mismatch } from '../kernels/compare.js';
import { isFloatKind, Kind } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';

/** Floats, padding and the bytes after a NUL all let equal values differ in their bytes, or the reverse. */
function isEqualByBytes({ isDense, type }: RawView): boolean {
  return isDense && type.uniformKind !== Kind.None && !isFloatKind(type.uniformKind);
}

/**
 * Whether [`first`, `last`) of `view` equals as many elements at `other`, member by member as C's `==` has it: NaN
 * equals nothing. No garbage.
 * @param otherView Their view where that differs.
 * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, `INVALID_ARGUMENT` if the views differ in type
 */
export function equal<Value, Of, OtherOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  other: NoInfer<Offset<OtherOf>>,
  otherView?: Elements<NoInfer<Value>, OtherOf>,
): boolean {
  const count = checkUntil('equal', view, first, last);
  const second: RawView = otherView ?? view;
  requireSameType('equal', view, second);
  checkRange('equal', second, other, count);
  if (view.memory === second.memory && view.stride === second.stride && isEqualByBytes(view)) {
    return mismatch(view.memory, first, other, count * view.size, Comparison.Bytes) === count * view.size;
  }
  for (let index = 0; index < count; index++) {
    const at = first + view.fieldOffset + index * view.stride;
    if (!view.type.equal(view.memory.data, at, second.memory.data, other + second.fieldOffset + index * second.stride))
      return false;
  }
  return true;
}
