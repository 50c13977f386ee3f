import type { Memory } from './memory.js';

const FULL_SCALE = 32768;
/** Adding and subtracting this rounds a small double to an integer, with ties to even as in the SIMD kernel. */
const ROUNDER = 1.5 * 2 ** 52;

/** Converts `count` samples from i16 to f32, or from f32 to i16. */
export function convertSamples(
  toFloats: boolean,
  to: Memory,
  target: number,
  targetStride: number,
  from: Memory,
  source: number,
  sourceStride: number,
  count: number,
): void {
  const { wasm } = to;
  let index = 0;
  if (wasm !== null && to === from && targetStride + sourceStride === 6) {
    index = count & -8;
    if (toFloats) wasm.pcmToFloats(target, source, index);
    else wasm.floatsToPcm(target, source, index);
  }
  for (; index < count; index++) {
    const t = target + index * targetStride;
    const s = source + index * sourceStride;
    if (toFloats) {
      to.data.setFloat32(t, from.data.getInt16(s, true) / FULL_SCALE, true);
    } else {
      const scaled = Math.min(Math.max(from.data.getFloat32(s, true) * FULL_SCALE, -FULL_SCALE), FULL_SCALE - 1);
      to.data.setInt16(t, scaled + ROUNDER - ROUNDER, true);
    }
  }
}
