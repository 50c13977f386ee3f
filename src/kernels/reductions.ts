import { FloatCell } from '../engine/floats.js';
import type { ElementLayout } from './memory.js';
import { Kind, loadNumber } from './numbers.js';
import type { WasmKernels } from './wasm.js';

const LANES = 8;
const lanes = /* @__PURE__ */ new Float64Array(LANES);
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const result = /* @__PURE__ */ new FloatCell();

function fetchResult(wasm: WasmKernels): void {
  bits.setInt32(0, wasm.resultBits(0) | (wasm.resultBits(16) << 16), true);
  bits.setInt32(4, wasm.resultBits(32) | (wasm.resultBits(48) << 16), true);
  result.value = bits.getFloat64(0, true);
}

function simdFor({ memory, size, stride }: ElementLayout, count: number): WasmKernels | null {
  return count >= LANES && stride === size ? memory.wasm : null;
}

function sumFloats(data: DataView, kind: Kind, first: number, count: number, stride: number): void {
  const sums = lanes;
  for (let lane = 0; lane < LANES; lane++) sums[lane] = 0;
  for (let index = 0, at = first; index < count; index++, at = (at + stride) | 0) {
    sums[index & (LANES - 1)] += kind === Kind.F32 ? data.getFloat32(at, true) : data.getFloat64(at, true);
  }
  result.value = sums[0] + sums[2] + (sums[4] + sums[6]) + (sums[1] + sums[3] + (sums[5] + sums[7]));
}

/** The sums of the halves are exact, so this rounds once, as the SIMD kernel does from 64 bits. */
function sumIntegers(data: DataView, first: number, count: number, stride: number): void {
  let high = 0;
  let low = 0;
  for (let index = 0, at = first; index < count; index++, at = (at + stride) | 0) {
    const value = data.getInt32(at, true);
    high += value >> 16;
    low += value & 0xffff;
  }
  result.value = high * 0x10000 + low;
}

/** Whole groups of eight go into eight running sums of doubles. The rest is then added in order. */
export function sumNumbers(layout: ElementLayout, first: number, count: number): FloatCell {
  const { kind, memory, stride } = layout;
  const at = first + layout.fieldOffset;
  const grouped = count & -LANES;
  const wasm = simdFor(layout, count);
  if (wasm !== null) {
    wasm.sum(kind, at, grouped);
    fetchResult(wasm);
  } else if (kind === Kind.I32) sumIntegers(memory.data, at, grouped, stride);
  else sumFloats(memory.data, kind, at, grouped, stride);
  for (let index = grouped; index < count; index++)
    result.value += loadNumber(memory.data, at + index * stride, kind).value;
  if (Number.isNaN(result.value)) result.value = Number.NaN;
  return result;
}

/** As `Math.max` or `Math.min`. */
export function extremeNumber(layout: ElementLayout, first: number, count: number, isMax: boolean): FloatCell {
  const { kind, memory, stride } = layout;
  const at = first + layout.fieldOffset;
  const wasm = simdFor(layout, count);
  let index = count & -LANES;
  if (wasm !== null) {
    wasm.extreme(kind, at, index, isMax ? 1 : 0);
    fetchResult(wasm);
  } else {
    index = 0;
    result.value = isMax ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  }
  // In a variable, the result would be boxed for as long as this loop has not run.
  for (; index < count; index++) {
    const value = loadNumber(memory.data, at + index * stride, kind).value;
    result.value = isMax ? Math.max(result.value, value) : Math.min(result.value, value);
  }
  if (Number.isNaN(result.value)) result.value = Number.NaN;
  return result;
}
