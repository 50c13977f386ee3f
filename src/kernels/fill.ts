import { outOfLine } from '../engine/out-of-line.js';
import { copyBytes, copyForward } from './copy.js';
import type { Memory } from './memory.js';
import { Kind } from './numbers.js';

/** Up to this size a loop beats the fixed cost of a built-in. */
const LOOP_MAX_BYTES = 128;
/** Beyond this size the host's memmove, with its wider vectors, beats storing the pattern directly. */
const DIRECT_MAX_BYTES = 4096;
/** A block that is repeated by copying stops doubling here, so that its source stays in the first-level cache. */
const BLOCK_MAX_BYTES = 8192;

function fillWords(data: DataView, first: number, end: number, word: number): number {
  let at = first;
  for (; at + 16 <= end; at += 16) {
    data.setInt32(at, word, true);
    data.setInt32((at + 4) | 0, word, true);
    data.setInt32((at + 8) | 0, word, true);
    data.setInt32((at + 12) | 0, word, true);
  }
  for (; at + 4 <= end; at += 4) data.setInt32(at, word, true);
  return at;
}

/** memset. */
export function fillBytes(memory: Memory, first: number, size: number, byte: number): void {
  const wasm = memory.wasm;
  const end = first + size;
  if (wasm !== null && size >= 16) wasm.fillBytes(first, size, byte);
  else if (size > LOOP_MAX_BYTES) memory.bytes.fill(byte, first, end);
  else
    for (let at = fillWords(memory.data, first, end, Math.imul(byte, 0x01010101)); at < end; at++)
      memory.bytes[at] = byte;
}

function repeatByCopying(memory: Memory, first: number, size: number, period: number): void {
  let block = period;
  for (let done = period; done < size; ) {
    const step = Math.min(block, size - done);
    copyBytes(memory, first + done, first, step);
    done += step;
    if (done <= BLOCK_MAX_BYTES) block = done;
  }
}

function repeatInJs(memory: Memory, first: number, size: number, period: number): void {
  if (period === 1) {
    fillBytes(memory, first, size, memory.bytes[first]);
  } else if (period === 4 && size <= LOOP_MAX_BYTES) {
    fillWords(memory.data, first, first + size, memory.data.getInt32(first, true));
  } else if (period === 4 && ((memory.byteOffset | first) & 3) === 0) {
    const head = Math.min(size, DIRECT_MAX_BYTES);
    const index = (memory.byteOffset + first) / 4;
    memory.array(Kind.I32).fill(memory.data.getInt32(first, true), index, index + head / 4);
    repeatByCopying(memory, first, size, head);
  } else {
    repeatByCopying(memory, first, size, period);
  }
}

function repeatStrided(data: DataView, first: number, count: number, size: number, stride: number): void {
  const end = first + (count - 1) * stride;
  if (size === 4) {
    const word = data.getInt32(first, true);
    for (let at = first; at < end; at += stride) data.setInt32(at + stride, word, true);
  } else {
    for (let at = first; at < end; at += stride) copyForward(data, at + stride, data, first, size);
  }
}

/** Copies the item of `size` bytes at `first` over the `count - 1` items that follow it. */
export function repeatItem(memory: Memory, first: number, count: number, size: number, stride: number): void {
  const wasm = memory.wasm;
  const total = count * size;
  if (size !== stride) {
    repeatStrided(memory.data, first, count, size, stride);
  } else if (wasm === null || total < 16 || size > 16 || (size & (size - 1)) !== 0) {
    repeatInJs(memory, first, total, size);
  } else if (total <= DIRECT_MAX_BYTES) {
    wasm.repeat(first, total, size);
  } else {
    wasm.repeat(first, DIRECT_MAX_BYTES, size);
    repeatByCopying(memory, first, total, DIRECT_MAX_BYTES);
  }
}

const repeatItemOutOfLine = /* @__PURE__ */ outOfLine(repeatItem);

/** `repeatItem` for four-byte items that lie side by side, small enough to inline. */
export function repeatWord(memory: Memory, first: number, count: number): void {
  const wasm = memory.wasm;
  if (wasm !== null && count >= 4 && count <= DIRECT_MAX_BYTES / 4) wasm.repeat(first, count * 4, 4);
  else repeatItemOutOfLine(memory, first, count, 4, 4);
}
