import { outOfLine } from '../engine/out-of-line.js';
import { copyBits } from './bit-fields.js';
import { copyBytes, copyForward } from './copy.js';
import type { ElementLayout, Memory } from './memory.js';
import { Kind } from './numbers.js';
import { EACH_BYTE } from './scan.js';
import { VECTOR_BYTES } from './wasm.js';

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
  if (wasm !== null && size >= VECTOR_BYTES) wasm.fillBytes(first, size, byte);
  else if (size > LOOP_MAX_BYTES) memory.bytes.fill(byte, first, end);
  else
    for (let at = fillWords(memory.data, first, end, Math.imul(byte, EACH_BYTE)); at < end; at++)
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

const repeatAny = /* @__PURE__ */ outOfLine((memory: Memory, first: number, size: number, period: number): void => {
  const { data, wasm } = memory;
  let done = Math.min(size, DIRECT_MAX_BYTES);
  if (wasm !== null && size >= VECTOR_BYTES && VECTOR_BYTES % period === 0) {
    wasm.repeat(first, done, period);
  } else if (period === 1) {
    fillBytes(memory, first, (done = size), memory.bytes[first]);
  } else if (period === 4 && size <= LOOP_MAX_BYTES) {
    fillWords(data, first, first + size, data.getInt32(first, true));
  } else if (period === 4 && ((memory.byteOffset | first) & 3) === 0) {
    const index = (memory.byteOffset + first) / 4;
    memory.array(Kind.I32).fill(data.getInt32(first, true), index, index + done / 4);
  } else {
    done = period;
  }
  repeatByCopying(memory, first, size, done);
});

/** Repeats the first `period` bytes over `size` bytes, which is a multiple of them. */
export function repeatPattern(memory: Memory, first: number, size: number, period: number): void {
  const { wasm } = memory;
  if (wasm !== null && period === 4 && size >= VECTOR_BYTES && size <= DIRECT_MAX_BYTES) wasm.repeat(first, size, 4);
  else repeatAny(memory, first, size, period);
}

/** Copies the element at `p` over the `count - 1` elements that follow it. */
export function repeatElement(layout: ElementLayout, p: number, count: number): void {
  const { fieldOffset, memory, size, stride } = layout;
  const { data } = memory;
  const first = p + fieldOffset;
  const last = first + (count - 1) * stride;
  if (layout.mask !== 0) {
    for (let at = first; at < last; at += stride) copyBits(data, at + stride, data, first, layout);
  } else if (size === stride) {
    repeatPattern(memory, first, count * size, size);
  } else if (size === 4) {
    for (let at = first, word = data.getInt32(first, true); at < last; at += stride)
      data.setInt32(at + stride, word, true);
  } else {
    for (let at = first; at < last; at += stride) copyForward(data, at + stride, data, first, size);
  }
}
