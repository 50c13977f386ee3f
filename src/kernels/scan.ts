import type { Memory } from './memory.js';
import { VECTOR_BYTES } from './wasm.js';

/** The top bit of each byte of a word. */
export const HIGH_BITS = -0x7f7f7f80;
/** Multiplying a byte by this repeats it through a word. */
const EACH_BYTE = 0x01010101;

/** Masked with `HIGH_BITS`, this is 0 unless some byte of `word` is zero. */
export function zeroByteBits(word: number): number {
  return (word - EACH_BYTE) & ~word;
}

/** Four bytes of an array that has no `DataView`, as a little-endian word. */
export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[(at + 1) | 0] << 8) | (bytes[(at + 2) | 0] << 16) | (bytes[(at + 3) | 0] << 24);
}

function findByteInJs(data: DataView, first: number, end: number, byte: number): number {
  const wanted = Math.imul(byte, EACH_BYTE);
  let at = first;
  for (const last = end - 16; at <= last; at = (at + 16) | 0) {
    const low =
      zeroByteBits(data.getInt32(at, true) ^ wanted) | zeroByteBits(data.getInt32((at + 4) | 0, true) ^ wanted);
    const high =
      zeroByteBits(data.getInt32((at + 8) | 0, true) ^ wanted) |
      zeroByteBits(data.getInt32((at + 12) | 0, true) ^ wanted);
    if (((low | high) & HIGH_BITS) !== 0) break;
  }
  for (; at < end; at++) if (data.getUint8(at) === byte) return at;
  return -1;
}

/** The first offset in [first, end) that holds `byte`, or -1. */
export function findByte(memory: Memory, first: number, end: number, byte: number): number {
  const wasm = memory.wasm;
  if (wasm !== null && end - first >= VECTOR_BYTES) return wasm.findByte(first, end, byte);
  return findByteInJs(memory.data, first, end, byte);
}

/** The first offset in [first, end) that holds `byte` or a NUL, or -1. */
export function findByteOrNul(memory: Memory, first: number, end: number, byte: number): number {
  const { data, wasm } = memory;
  if (wasm !== null && end - first >= VECTOR_BYTES) return wasm.findByteOrNul(first, end, byte);
  const wanted = Math.imul(byte, EACH_BYTE);
  let at = first;
  for (; at + 4 <= end; at += 4) {
    const word = data.getInt32(at, true);
    if (((zeroByteBits(word) | zeroByteBits(word ^ wanted)) & HIGH_BITS) !== 0) break;
  }
  for (; at < end; at++) if (data.getUint8(at) === byte || data.getUint8(at) === 0) return at;
  return -1;
}

/** The last offset in [first, end) that holds `byte`, or -1. */
export function findLastByte(memory: Memory, first: number, end: number, byte: number): number {
  const { data, wasm } = memory;
  if (wasm !== null && end - first >= VECTOR_BYTES) return wasm.findLastByte(first, end, byte);
  for (let at = end - 1; at >= first; at--) if (data.getUint8(at) === byte) return at;
  return -1;
}
