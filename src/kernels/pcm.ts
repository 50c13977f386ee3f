import type { ElementLayout } from './memory.js';
import { Kind } from './numbers.js';

const FULL_SCALE = 32768;
/** Adding and subtracting this rounds a small double to an integer, with ties to even as in the SIMD kernel. */
const ROUNDER = 1.5 * 2 ** 52;

/** The SIMD kernels take this many samples a step. */
const STEP = 8;

export function convertSamples(
  from: ElementLayout,
  source: number,
  count: number,
  target: number,
  to: ElementLayout,
): void {
  const { data, wasm } = to.memory;
  const toFloats = to.kind === Kind.F32;
  let index = 0;
  if (wasm !== null && to.memory === from.memory && to.stride === to.size && from.stride === from.size) {
    index = count & -STEP;
    if (toFloats) wasm.pcmToFloats(target, source, index);
    else wasm.floatsToPcm(target, source, index);
  }
  const sourceData = from.memory.data;
  const { stride } = to;
  const sourceStride = from.stride;
  let t = (target + to.fieldOffset + index * stride) | 0;
  let s = (source + from.fieldOffset + index * sourceStride) | 0;
  for (; index < count; index++, t = (t + stride) | 0, s = (s + sourceStride) | 0) {
    if (toFloats) {
      data.setFloat32(t, sourceData.getInt16(s, true) / FULL_SCALE, true);
    } else {
      const scaled = sourceData.getFloat32(s, true) * FULL_SCALE;
      if (scaled < -FULL_SCALE) data.setInt16(t, -FULL_SCALE, true);
      else if (scaled > FULL_SCALE - 1) data.setInt16(t, FULL_SCALE - 1, true);
      else data.setInt16(t, (scaled + ROUNDER - ROUNDER) | 0, true);
    }
  }
}
