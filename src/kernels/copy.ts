import { copyBits } from './bit-fields.js';
import type { ElementLayout, Memory } from './memory.js';
import { VECTOR_BYTES } from './wasm.js';

/** Up to this size a loop beats the fixed cost of `copyWithin`. */
const LOOP_MAX_BYTES = 48;

// Words move as integers: an engine may rewrite the bits of a float that is NaN.
export function copyForward(to: DataView, target: number, from: DataView, source: number, size: number): void {
  let done = 0;
  for (; done + 16 <= size; done += 16) {
    const s = (source + done) | 0;
    const t = (target + done) | 0;
    to.setInt32(t, from.getInt32(s, true), true);
    to.setInt32((t + 4) | 0, from.getInt32((s + 4) | 0, true), true);
    to.setInt32((t + 8) | 0, from.getInt32((s + 8) | 0, true), true);
    to.setInt32((t + 12) | 0, from.getInt32((s + 12) | 0, true), true);
  }
  for (; done + 4 <= size; done += 4) to.setInt32(target + done, from.getInt32(source + done, true), true);
  for (; done < size; done++) to.setInt8(target + done, from.getInt8(source + done));
}

function copyBackward(to: DataView, target: number, from: DataView, source: number, size: number): void {
  let left = size;
  for (; left >= 4; left -= 4) to.setInt32(target + left - 4, from.getInt32(source + left - 4, true), true);
  for (; left > 0; left--) to.setInt8(target + left - 1, from.getInt8(source + left - 1));
}

function copyInJs(memory: Memory, target: number, source: number, size: number): void {
  const data = memory.data;
  if (size > LOOP_MAX_BYTES) memory.bytes.copyWithin(target, source, source + size);
  else if (target <= source || target >= source + size) copyForward(data, target, data, source, size);
  else copyBackward(data, target, data, source, size);
}

/** memmove. */
export function copyBytes(memory: Memory, target: number, source: number, size: number): void {
  const wasm = memory.wasm;
  if (wasm !== null && size >= VECTOR_BYTES) wasm.copy(target, source, size);
  else copyInJs(memory, target, source, size);
}

// Copies `count` values between any two memories and strides. Values that move down go first to last and values that
// move up go last to first, so none is overwritten before it is read, even if the memories share a buffer.
function copyStrided(from: ElementLayout, source: number, count: number, target: number, to: ElementLayout): void {
  const isWhole = from.mask === 0;
  const isDense = isWhole && from.size === from.stride && from.size === to.stride;
  const runs = isDense ? 1 : count;
  const size = isDense ? count * from.size : from.size;
  const toData = to.memory.data;
  const fromData = from.memory.data;
  const skew = to.memory.byteOffset - from.memory.byteOffset;
  for (let index = 0; index < runs; index++) {
    const t = target + to.fieldOffset + index * to.stride;
    const s = source + from.fieldOffset + index * from.stride;
    if (t + skew > s) continue;
    if (!isWhole) copyBits(toData, t, fromData, s, from);
    else copyForward(toData, t, fromData, s, size);
  }
  for (let index = runs - 1; index >= 0; index--) {
    const t = target + to.fieldOffset + index * to.stride;
    const s = source + from.fieldOffset + index * from.stride;
    if (t + skew <= s) continue;
    if (!isWhole) copyBits(toData, t, fromData, s, from);
    else if (t + skew >= s + size) copyForward(toData, t, fromData, s, size);
    else copyBackward(toData, t, fromData, s, size);
  }
}

/** Copies `count` elements of one type. Any overlap is safe. */
export function copyElements(
  from: ElementLayout,
  source: number,
  count: number,
  target: number,
  to: ElementLayout,
): void {
  const { memory, size } = from;
  if (size === from.stride && size === to.stride && memory === to.memory && from.mask === 0)
    copyBytes(memory, target, source, count * size);
  else copyStrided(from, source, count, target, to);
}
