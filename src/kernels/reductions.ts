import type { Memory } from './memory.js';
import { Kind, register, registerWords } from './numbers.js';
import type { WasmKernels } from './wasm.js';

const LANES = 8;
const lanes = /* @__PURE__ */ new Float64Array(LANES);

function numberAt(data: DataView, at: number, kind: Kind): number {
  if (kind === Kind.F32) return data.getFloat32(at, true);
  return kind === Kind.F64 ? data.getFloat64(at, true) : data.getInt32(at, true);
}

function takeHeld(wasm: WasmKernels): void {
  registerWords[0] = wasm.heldBits(0) | (wasm.heldBits(16) << 16);
  registerWords[1] = wasm.heldBits(32) | (wasm.heldBits(48) << 16);
}

function simdFor(memory: Memory, kind: Kind, count: number, stride: number): WasmKernels | null {
  return count >= LANES && stride === (kind === Kind.F64 ? 8 : 4) ? memory.wasm : null;
}

function sumFloats(data: DataView, kind: Kind, first: number, count: number, stride: number): void {
  const sums = lanes;
  for (let lane = 0; lane < LANES; lane++) sums[lane] = 0;
  for (let index = 0, at = first; index < count; index++, at = (at + stride) | 0) {
    sums[index & (LANES - 1)] += kind === Kind.F32 ? data.getFloat32(at, true) : data.getFloat64(at, true);
  }
  register[0] = sums[0] + sums[2] + (sums[4] + sums[6]) + (sums[1] + sums[3] + (sums[5] + sums[7]));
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
  register[0] = high * 0x10000 + low;
}

/** Whole groups of eight go into eight running sums of doubles. The rest is then added in order. */
export function sumNumbers(memory: Memory, kind: Kind, first: number, count: number, stride: number): void {
  const grouped = count & -LANES;
  const wasm = simdFor(memory, kind, count, stride);
  if (wasm !== null) {
    wasm.sum(kind, first, grouped);
    takeHeld(wasm);
  } else if (kind === Kind.I32) {
    sumIntegers(memory.data, first, grouped, stride);
  } else {
    sumFloats(memory.data, kind, first, grouped, stride);
  }
  for (let index = grouped; index < count; index++) register[0] += numberAt(memory.data, first + index * stride, kind);
  if (Number.isNaN(register[0])) register[0] = Number.NaN;
}

/** As `Math.max` or `Math.min`. */
export function extremeNumber(
  memory: Memory,
  kind: Kind,
  first: number,
  count: number,
  stride: number,
  isMax: boolean,
): void {
  const wasm = simdFor(memory, kind, count, stride);
  let best = isMax ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  let index = 0;
  if (wasm !== null) {
    index = count & -LANES;
    wasm.extreme(kind, first, index, isMax ? 1 : 0);
    takeHeld(wasm);
    best = register[0];
  }
  for (; index < count; index++) {
    const value = numberAt(memory.data, first + index * stride, kind);
    best = isMax ? Math.max(best, value) : Math.min(best, value);
  }
  register[0] = Number.isNaN(best) ? Number.NaN : best;
}
