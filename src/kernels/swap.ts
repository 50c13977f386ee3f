import { swapBits } from './bit-fields.js';
import type { ElementLayout } from './memory.js';

/** Exchanges two runs of `size` bytes that are the same or lie apart. */
export function swapBytes(dataA: DataView, a: number, dataB: DataView, b: number, size: number): void {
  let done = 0;
  for (; done + 4 <= size; done += 4) {
    const atA = (a + done) | 0;
    const atB = (b + done) | 0;
    const word = dataA.getInt32(atA, true);
    dataA.setInt32(atA, dataB.getInt32(atB, true), true);
    dataB.setInt32(atB, word, true);
  }
  for (; done < size; done++) {
    const byte = dataA.getInt8(a + done);
    dataA.setInt8(a + done, dataB.getInt8(b + done));
    dataB.setInt8(b + done, byte);
  }
}

/** Exchanges the values of two elements of one type. */
export function swapElements(one: ElementLayout, p: number, other: ElementLayout, q: number): void {
  const a = p + one.fieldOffset;
  const b = q + other.fieldOffset;
  if (one.mask === 0) swapBytes(one.memory.data, a, other.memory.data, b, one.size);
  else swapBits(one.memory.data, a, other.memory.data, b, one);
}

export function reverseElements(layout: ElementLayout, first: number, count: number): void {
  const { stride } = layout;
  for (let low = first, high = first + (count - 1) * stride; low < high; low += stride, high -= stride)
    swapElements(layout, low, layout, high);
}
