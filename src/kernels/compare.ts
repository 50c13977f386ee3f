import { foldCase } from './hash.js';
import type { Memory } from './memory.js';
import { HIGH_BITS, zeroByteBits } from './scan.js';
import { VECTOR_BYTES } from './wasm.js';

export const enum Comparison {
  Bytes = 0,
  /** Also stops at a NUL. */
  Text = 1,
  /** As `Text`, with A to Z equal to a to z. */
  FoldedText = 2,
}

function mismatchInJs(data: DataView, a: number, b: number, size: number, how: Comparison): number {
  const nulBits = how === Comparison.Bytes ? 0 : HIGH_BITS;
  const folds = how === Comparison.FoldedText;
  let at = 0;
  for (; at + 4 <= size; at += 4) {
    const left = data.getInt32((a + at) | 0, true);
    const right = data.getInt32((b + at) | 0, true);
    if ((left !== right && !(folds && foldCase(left) === foldCase(right))) || (zeroByteBits(left) & nulBits) !== 0)
      break;
  }
  for (; at < size; at++) {
    const left = data.getUint8(a + at);
    const right = data.getUint8(b + at);
    if ((folds ? foldCase(left) !== foldCase(right) : left !== right) || (left === 0 && nulBits !== 0)) break;
  }
  return at;
}

/** The index of the first byte at which the comparison stops, or `size`. */
export function mismatch(memory: Memory, a: number, b: number, size: number, how: Comparison): number {
  const wasm = memory.wasm;
  if (wasm === null || size < VECTOR_BYTES) return mismatchInJs(memory.data, a, b, size, how);
  return wasm.mismatch(a, b, size, how);
}
