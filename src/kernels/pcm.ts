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
  for (; index < count; index++) {
    const t = target + to.fieldOffset + index * to.stride;
    const s = source + from.fieldOffset + index * from.stride;
    if (toFloats) {
      data.setFloat32(t, from.memory.data.getInt16(s, true) / FULL_SCALE, true);
    } else {
      const scaled = Math.min(Math.max(from.memory.data.getFloat32(s, true) * FULL_SCALE, -FULL_SCALE), FULL_SCALE - 1);
      data.setInt16(t, scaled + ROUNDER - ROUNDER, true);
    }
  }
}
