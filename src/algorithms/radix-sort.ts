import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { isFloatKind, isSignedKind, Kind } from '../kernels/numbers.js';
import { KeyForm, radixSortRecords, type SortKey } from '../kernels/radix.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { BigIntType } from '../types/scalars.js';

// Reused: the sort runs no callback, so no two calls are ever under way in one thread.
const key = { fieldOffset: 0, size: 0, form: KeyForm.Unsigned, little: true, coded: Kind.None };

function describeKey({ kind, fieldOffset, size, type }: RawView): SortKey {
  key.fieldOffset = fieldOffset;
  const isCoded = kind >= Kind.Coded;
  key.size = isCoded ? 8 : size;
  key.coded = isCoded ? kind : Kind.None;
  if (type instanceof BigIntType) {
    key.form = type.signed ? KeyForm.Signed : KeyForm.Unsigned;
    key.little = type.little;
    return key;
  }
  if (kind === Kind.None) throw invalid('radixSort', "the key's type", 'a number type; pass a field', type.name);
  key.form = isCoded || isFloatKind(kind) ? KeyForm.Float : isSignedKind(kind) ? KeyForm.Signed : KeyForm.Unsigned;
  key.little = isCoded || kind < Kind.BigEndian;
  return key;
}

/**
 * Sorts the records in [`first`, `last`) by the number that `view` reads, in linear time, and returns their end.
 * Stable, with NaN last. `scratch` is room for as many records, elsewhere in the arena. No garbage.
 * @throws `OVERLAP` if `scratch` overlaps the range, `OUT_OF_BOUNDS`, `UNTERMINATED`
 * @example
 * radixSort(particles.fields.depth, first, last, scratch);
 */
export function radixSort<Value extends number | bigint, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  scratch: NoInfer<Offset<Of>>,
): Offset<Of> {
  const count = checkUntil('radixSort', view, first, last);
  checkRange('radixSort', view, scratch, count);
  const described = describeKey(view);
  const size = count * view.stride;
  if (Math.abs(scratch - first) < size) {
    throw new ArenaError(
      'OVERLAP',
      `radixSort: the scratch at ${scratch} overlaps the ${size} bytes at ${first}; allocate it apart`,
    );
  }
  if (count > 1) radixSortRecords(view.memory, first, size, view.stride, described, scratch);
  return first + size;
}
