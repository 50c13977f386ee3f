// The key of a PriorityQueue's record, as the double by which the queue orders it.
import type { RawView } from '../arena/views/view.js';
import { FloatCell } from '../engine/floats.js';
import { Kind, loadNumber } from '../kernels/numbers.js';
import { invalid } from '../support/errors.js';
import type { BigIntType } from '../types/scalars.js';

// A 64-bit key rounds to a double, which is off by at most `MAX_ROUNDING`. The fraction of its ticket holds that
// difference, as long as the count of arrivals leaves room for one.
const MAX_ROUNDING = 1024;
const FRACTION_STEPS = 4096;
export const MAX_TICKET_WITH_FRACTION: number = 2 ** 41;

const wideKey = /* @__PURE__ */ new FloatCell();
export const keyFraction: FloatCell = /* @__PURE__ */ new FloatCell();

function readWideKey({ little, signed }: BigIntType, data: DataView, at: number): FloatCell {
  const word = data.getInt32(little ? at + 4 : at, little);
  const high = (signed ? word : word >>> 0) * 2 ** 32;
  const low = data.getUint32(little ? at : at + 4, little);
  wideKey.value = high + low;
  keyFraction.value = (high - wideKey.value + low + MAX_ROUNDING + 1) / FRACTION_STEPS;
  return wideKey;
}

/** The key of the record at `at` of `data`. For a 64-bit key, it also leaves the fraction of its ticket in `keyFraction`. */
export function checkKey(
  operation: string,
  { fieldOffset, kind, type }: RawView,
  data: DataView,
  at: number,
): FloatCell {
  if (kind === Kind.None) return readWideKey(type as BigIntType, data, at + fieldOffset);
  const key = loadNumber(data, at + fieldOffset, kind);
  if (Number.isNaN(key.value)) throw invalid(operation, 'the key', 'a number that can be ordered', Number.NaN);
  return key;
}
