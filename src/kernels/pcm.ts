import type { ElementLayout } from './memory.js';
import { Kind } from './numbers.js';

/** Adding and subtracting this rounds a small double to an integer, with ties to even as in the SIMD kernel. */
const ROUNDER = 1.5 * 2 ** 52;
/** The SIMD kernels take this many samples a step. */
const STEP = 8;
/** What stands for silence in a sample of one byte, which alone is unsigned. */
const BYTE_ZERO = 128;

/** `size` is that of an integer sample. */
type Loop = (
  from: DataView,
  source: number,
  sourceStride: number,
  to: DataView,
  target: number,
  stride: number,
  count: number,
  size: number,
) => void;

const toFloats: Loop = (from, source, sourceStride, to, target, stride, count, size) => {
  const unit = 1 / ((1 << (8 * size - 1)) >>> 0);
  for (let left = count, s = source | 0, t = target | 0; left > 0; left--) {
    let sample: number;
    if (size === 2) sample = from.getInt16(s, true);
    else if (size === 3) sample = (from.getInt8((s + 2) | 0) << 16) | from.getUint16(s, true);
    else sample = size === 4 ? from.getInt32(s, true) : from.getUint8(s) - BYTE_ZERO;
    to.setFloat32(t, sample * unit, true);
    s = (s + sourceStride) | 0;
    t = (t + stride) | 0;
  }
};

const toIntegers: Loop = (from, source, sourceStride, to, target, stride, count, size) => {
  const fullScale = (1 << (8 * size - 1)) >>> 0;
  const least = -fullScale | 0;
  const most = ~least;
  for (let left = count, s = source | 0, t = target | 0; left > 0; left--) {
    const scaled = from.getFloat32(s, true) * fullScale;
    const sample = scaled < least ? least : scaled > most ? most : (scaled + ROUNDER - ROUNDER) | 0;
    if (size === 4) to.setInt32(t, sample, true);
    else if (size === 1) to.setUint8(t, sample + BYTE_ZERO);
    else to.setInt16(t, sample, true);
    if (size === 3) to.setInt8((t + 2) | 0, sample >> 16);
    s = (s + sourceStride) | 0;
    t = (t + stride) | 0;
  }
};

/** One side is f32, and the other u8, i16, i24 or i32. */
export function convertSamples(
  from: ElementLayout,
  source: number,
  count: number,
  target: number,
  to: ElementLayout,
): void {
  const { data, wasm } = to.memory;
  const isToFloats = to.kind === Kind.F32;
  const size = isToFloats ? from.size : to.size;
  let done = 0;
  if (wasm !== null && to.memory === from.memory && to.stride === to.size && from.stride === from.size) {
    done = count & -STEP;
    if (isToFloats) wasm.pcmToFloats(target, source, done, size);
    else wasm.floatsToPcm(target, source, done, size);
  }
  const s = source + from.fieldOffset + done * from.stride;
  const t = target + to.fieldOffset + done * to.stride;
  const loop = isToFloats ? toFloats : toIntegers;
  loop(from.memory.data, s, from.stride, data, t, to.stride, count - done, size);
}
