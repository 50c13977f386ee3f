import { copyBits } from './bit-fields.js';
import { copyBytes, copyForward } from './copy.js';
import type { ElementLayout, Memory } from './memory.js';
import { VECTOR_BYTES } from './wasm.js';

/** Up to this size a loop beats the fixed cost of a built-in. */
const LOOP_MAX_BYTES = 32;
/** Beyond this size the host's memmove, with its wider vectors, beats storing the pattern directly. */
const DIRECT_MAX_BYTES = 4096;
/** A run that is repeated by copying stops doubling here, so that its source stays in the first-level cache. */
const RUN_MAX_BYTES = 8192;

/** memset. */
export function fillBytes(memory: Memory, first: number, size: number, byte: number): void {
  const wasm = memory.wasm;
  const end = first + size;
  if (wasm !== null && size >= VECTOR_BYTES) wasm.fillBytes(first, size, byte);
  else if (size > LOOP_MAX_BYTES) memory.bytes.fill(byte, first, end);
  else for (let at = first; at < end; at++) memory.bytes[at] = byte;
}

/** Repeats the first `period` bytes over `size` bytes, which is a multiple of them. */
function repeatPattern(memory: Memory, first: number, size: number, period: number): void {
  const { wasm } = memory;
  let done = period;
  if (wasm !== null && size >= VECTOR_BYTES && VECTOR_BYTES % period === 0)
    wasm.repeat(first, (done = Math.min(size, DIRECT_MAX_BYTES)), period);
  for (let run = done; done < size; ) {
    const step = Math.min(run, size - done);
    copyBytes(memory, first + done, first, step);
    done += step;
    if (done <= RUN_MAX_BYTES) run = done;
  }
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
  } else {
    for (let at = first; at < last; at += stride) copyForward(data, at + stride, data, first, size);
  }
}
