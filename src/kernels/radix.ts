import { copyBytes, copyForward } from './copy.js';
import type { Memory } from './memory.js';
import { Kind, loadNumber } from './numbers.js';

export const enum KeyForm {
  Unsigned = 0,
  Signed = 1,
  Float = 2,
}

/** A number within a record. */
export interface SortKey {
  readonly fieldOffset: number;
  readonly size: number;
  readonly form: KeyForm;
  readonly little: boolean;
  /** `Kind.None`, or the kind of a coded number. That is sorted as the f64 which the other properties describe. */
  readonly coded: Kind;
}

const SIGN = 1 << 31;
/** 256 counts for each byte of a word. */
const counts = /* @__PURE__ */ new Int32Array(4 * 256);
/** `orderedWord` leaves its result here, since Chrome would box a returned word. */
const ordered = /* @__PURE__ */ new Int32Array(1);
const decoded = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function orderedHalf(data: DataView, at: number, { form, little }: SortKey, isHigh: boolean): void {
  const high = data.getInt32(little ? at + 4 : at, little);
  const low = data.getInt32(little ? at : at + 4, little);
  const half = isHigh ? high : low;
  const value = form === KeyForm.Float ? data.getFloat64(at, little) : 0;
  if (Number.isNaN(value)) ordered[0] = -1;
  else if (value < 0) ordered[0] = ~half;
  else if (!isHigh || form === KeyForm.Unsigned) ordered[0] = half;
  else ordered[0] = form === KeyForm.Float ? half | SIGN : half ^ SIGN;
}

/** One word of the key at `at`, recoded so that unsigned order is numeric order, with −0 as 0 and every NaN last. */
function orderedWord(data: DataView, at: number, key: SortKey, isHigh: boolean): void {
  const { form, little, size } = key;
  if (size === 4) {
    const word = data.getInt32(at, little);
    if (form !== KeyForm.Float) ordered[0] = form === KeyForm.Signed ? word ^ SIGN : word;
    else if ((word & ~SIGN) > 0x7f800000) ordered[0] = -1;
    else ordered[0] = word === SIGN ? word : word ^ ((word >> 31) | SIGN);
  } else if (key.coded !== Kind.None) {
    decoded.setFloat64(0, loadNumber(data, at, key.coded).value, true);
    orderedHalf(decoded, 0, key, isHigh);
  } else if (size === 8) {
    orderedHalf(data, at, key, isHigh);
  } else {
    const word = size === 2 ? data.getUint16(at, little) : data.getUint8(at);
    ordered[0] = form === KeyForm.Signed ? word ^ (1 << (size * 8 - 1)) : word;
  }
}

function countBytes(data: DataView, first: number, size: number, stride: number, key: SortKey, isHigh: boolean): void {
  counts.fill(0);
  for (let p = first; p < first + size; p += stride) {
    orderedWord(data, p + key.fieldOffset, key, isHigh);
    const word = ordered[0];
    counts[word & 0xff]++;
    counts[0x100 | ((word >> 8) & 0xff)]++;
    counts[0x200 | ((word >> 16) & 0xff)]++;
    counts[0x300 | (word >>> 24)]++;
  }
}

/** Turns one byte's counts into offsets from `target`. Returns false if all records have the same byte there. */
function placeBuckets(byte: number, target: number, size: number, stride: number): boolean {
  for (let bucket = byte * 256, at = target; bucket < (byte + 1) * 256; bucket++) {
    const bucketSize = counts[bucket] * stride;
    if (bucketSize === size) return false;
    counts[bucket] = at;
    at += bucketSize;
  }
  return true;
}

function scatter(data: DataView, first: number, size: number, stride: number, key: SortKey, digit: number): void {
  const byte = digit & 3;
  for (let p = first; p < first + size; p += stride) {
    orderedWord(data, p + key.fieldOffset, key, digit >= 4);
    const bucket = (byte << 8) | ((ordered[0] >> (byte * 8)) & 0xff);
    const target = counts[bucket];
    counts[bucket] = target + stride;
    copyForward(data, target, data, p, stride);
  }
}

/** Sorts the `size` bytes of records at `first` by one key byte at a time, moving them to `scratch` and back. */
export function radixSortRecords(
  memory: Memory,
  first: number,
  size: number,
  stride: number,
  key: SortKey,
  scratch: number,
): void {
  let source = first;
  let target = scratch;
  for (let digit = 0; digit < key.size; digit++) {
    if (digit % 4 === 0) countBytes(memory.data, source, size, stride, key, digit > 0);
    if (!placeBuckets(digit & 3, target, size, stride)) continue;
    scatter(memory.data, source, size, stride, key, digit);
    const sorted = target;
    target = source;
    source = sorted;
  }
  if (source !== first) copyBytes(memory, first, source, size);
}
