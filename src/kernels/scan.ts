import type { Heap } from './heap.js';
import { outOfLine } from './out-of-line.js';

/** Has the top bit of some byte set if, and only if, some byte of `word` is zero. */
export function borrows(word: number): number {
  return (word - 0x01010101) & ~word;
}

const findByteInJs = /* @__PURE__ */ outOfLine((data: DataView, first: number, end: number, byte: number): number => {
  const wanted = Math.imul(byte, 0x01010101);
  let at = first;
  for (const last = end - 16; at <= last; at = (at + 16) | 0) {
    const low = borrows(data.getInt32(at, true) ^ wanted) | borrows(data.getInt32((at + 4) | 0, true) ^ wanted);
    const high =
      borrows(data.getInt32((at + 8) | 0, true) ^ wanted) | borrows(data.getInt32((at + 12) | 0, true) ^ wanted);
    if (((low | high) & 0x80808080) !== 0) break;
  }
  for (; at < end; at++) if (data.getUint8(at) === byte) return at;
  return -1;
});

/** The first offset in [first, end) that holds `byte`, or -1. */
export function findByte(heap: Heap, first: number, end: number, byte: number): number {
  const wasm = heap.wasm;
  if (wasm !== null && end - first >= 16) return wasm.findByte(first, end, byte);
  return findByteInJs(heap.data, first, end, byte);
}

/** `findByte` for 0. */
export function findNul(heap: Heap, first: number, end: number): number {
  const wasm = heap.wasm;
  if (wasm !== null && end - first >= 16) return wasm.findNul(first, end);
  return findByteInJs(heap.data, first, end, 0);
}

/** The first offset in [first, end) that holds `byte` or a NUL, or -1. */
export function findByteOrNul(heap: Heap, first: number, end: number, byte: number): number {
  const { data, wasm } = heap;
  if (wasm !== null && end - first >= 16) return wasm.findByteOrNul(first, end, byte);
  const wanted = Math.imul(byte, 0x01010101);
  let at = first;
  for (; at + 4 <= end; at += 4) {
    const word = data.getInt32(at, true);
    if (((borrows(word) | borrows(word ^ wanted)) & 0x80808080) !== 0) break;
  }
  for (; at < end; at++) if (data.getUint8(at) === byte || data.getUint8(at) === 0) return at;
  return -1;
}

/** The last offset in [first, end) that holds `byte`, or -1. */
export function findLastByte(heap: Heap, first: number, end: number, byte: number): number {
  const { data, wasm } = heap;
  if (wasm !== null && end - first >= 16) return wasm.findLastByte(first, end, byte);
  for (let at = end - 1; at >= first; at--) if (data.getUint8(at) === byte) return at;
  return -1;
}
