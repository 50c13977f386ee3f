import { FloatCell } from '../engine/floats.js';
import type { Memory } from './memory.js';
import { canStore, Kind, loadNumber, type NumberArray, storeNumber } from './numbers.js';
import { wordAt } from './scan.js';

/** From this many elements `TypedArray.prototype.set` beats a loop. */
const SET_MIN_COUNT = 24;

const item = /* @__PURE__ */ new FloatCell();

/** Copies `count` numbers of `kind` and `size`, `stride` apart, to or from the items of an array from `start`. */
type Transfer = (
  memory: Memory,
  at: number,
  stride: number,
  kind: Kind,
  size: number,
  array: NumberArray,
  arrayKind: Kind,
  start: number,
  count: number,
) => void;

function loadItem(array: NumberArray, kind: Kind, index: number): FloatCell {
  const cell = item;
  if (kind === Kind.F32) cell.value = array[index];
  else if (kind === Kind.F64) cell.value = array[index];
  else if (kind === Kind.U32) cell.value = array[index];
  else if (kind === Kind.I32) cell.value = array[index];
  else if (kind >= Kind.I16) cell.value = array[index];
  else cell.value = array[index];
  return cell;
}

function storeItem(array: NumberArray, kind: Kind, index: number, { value }: FloatCell): void {
  if (kind >= Kind.F32) array[index] = value;
  else if (kind >= Kind.I32) array[index] = value;
  else if (kind >= Kind.I16) array[index] = value;
  else array[index] = value;
}

function copyFloats(to: NumberArray, target: number, from: NumberArray, source: number, count: number): void {
  let done = 0;
  for (; done + 4 <= count; done += 4) {
    const s = (source + done) | 0;
    const t = (target + done) | 0;
    to[t] = from[s];
    to[(t + 1) | 0] = from[(s + 1) | 0];
    to[(t + 2) | 0] = from[(s + 2) | 0];
    to[(t + 3) | 0] = from[(s + 3) | 0];
  }
  for (; done < count; done++) to[target + done] = from[source + done];
}

function readBytes(data: DataView, source: number, to: Uint8Array, target: number, count: number): void {
  let done = 0;
  for (; done + 4 <= count; done += 4) {
    const word = data.getInt32(source + done, true);
    const t = (target + done) | 0;
    to[t] = word & 0xff;
    to[(t + 1) | 0] = (word >> 8) & 0xff;
    to[(t + 2) | 0] = (word >> 16) & 0xff;
    to[(t + 3) | 0] = word >>> 24;
  }
  for (; done < count; done++) to[target + done] = data.getUint8(source + done);
}

export function writeBytes(data: DataView, target: number, from: Uint8Array, source: number, count: number): void {
  let done = 0;
  for (; done + 4 <= count; done += 4) data.setInt32(target + done, wordAt(from, (source + done) | 0), true);
  for (; done < count; done++) data.setUint8(target + done, from[source + done]);
}

/** The index of the first of `count` items from `start` that a number of `kind` cannot hold, or -1. */
export function findUnstorable(kind: Kind, array: NumberArray, arrayKind: Kind, start: number, count: number): number {
  for (let index = start; index < start + count; index++)
    if (!canStore(kind, loadItem(array, arrayKind, index))) return index;
  return -1;
}

/** The index of `at` in `memory.array(kind)`, or -1 unless the numbers lie there side by side. */
function denseIndex(memory: Memory, at: number, stride: number, kind: Kind, size: number): number {
  const address = memory.byteOffset + at;
  const isDense = kind < Kind.BigEndian && stride === size && (address & (size - 1)) === 0 && address < 2 ** 31;
  return isDense ? address >> (31 - Math.clz32(size)) : -1;
}

/** On shared memory, V8 copies a byte at a time unless both sides are equally far from a multiple of 8. */
function isSetFast(memory: Memory, at: number, array: NumberArray, arrayBytes: number): boolean {
  return !memory.isShared || ((memory.byteOffset + at - array.byteOffset - arrayBytes) & 7) === 0;
}

export const transferIn: Transfer = (memory, at, stride, kind, size, array, arrayKind, start, count) => {
  const dense = denseIndex(memory, at, stride, kind, size);
  if (dense >= 0 && count >= SET_MIN_COUNT && count === array.length && isSetFast(memory, at, array, 0)) {
    memory.array(kind).set(array, dense);
  } else if (dense >= 0 && kind === Kind.F32 && arrayKind === kind) {
    copyFloats(memory.array(kind), dense, array, start, count);
  } else if (stride === 1 && kind <= Kind.U8 && arrayKind === Kind.U8) {
    writeBytes(memory.data, at, array as Uint8Array, start, count);
  } else {
    for (let index = 0; index < count; index++) {
      storeNumber(memory.data, at + index * stride, kind, loadItem(array, arrayKind, start + index));
    }
  }
};

export const transferOut: Transfer = (memory, first, stride, kind, size, array, arrayKind, arrayStart, total) => {
  const { copyOutBuffer } = memory;
  const mayUseBuffer =
    copyOutBuffer !== null &&
    stride === size &&
    kind < Kind.BigEndian &&
    isSetFast(memory, 0, array, arrayStart * size);
  const done = mayUseBuffer ? copyOutBuffer.copyOut(first, kind, size, array, arrayStart, total) : 0;
  if (done === total) return;
  const at = first + done * size;
  const start = arrayStart + done;
  const count = total - done;
  const dense = denseIndex(memory, at, stride, kind, size);
  if (dense >= 0 && kind === Kind.F32 && arrayKind === kind) {
    copyFloats(array, start, memory.array(kind), dense, count);
  } else if (stride === 1 && kind === Kind.U8 && arrayKind === kind) {
    readBytes(memory.data, at, array as Uint8Array, start, count);
  } else {
    for (let index = 0; index < count; index++) {
      storeItem(array, arrayKind, start + index, loadNumber(memory.data, at + index * stride, kind));
    }
  }
};
