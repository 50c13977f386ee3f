import type { FloatCell } from '../engine/floats.js';
import type { ElementLayout } from './memory.js';
import { Kind } from './numbers.js';
import type { WasmKernels } from './wasm.js';

export const enum Operation {
  /** target += source × a */
  AddScaled = 0,
  /** target ×= source */
  Multiply = 1,
  /** target ×= a */
  Scale = 2,
  /** target is clamped to [a, b] */
  Clamp = 3,
}

interface Operands {
  readonly a: FloatCell;
  readonly b: FloatCell;
}

/** The canonical NaN of an f32, and the high word of that of an f64. */
export const NAN_F32 = 0x7fc00000;
export const NAN_F64_HIGH = 0x7ff80000;

type Loop = (
  operation: Operation,
  to: ElementLayout,
  target: number,
  from: ElementLayout,
  source: number,
  count: number,
  operands: Operands,
) => void;

const combineFloats: Loop = (operation, to, target, from, source, count, operands) => {
  const isF32 = to.kind === Kind.F32;
  const a = isF32 ? Math.fround(operands.a.value) : operands.a.value;
  const b = isF32 ? Math.fround(operands.b.value) : operands.b.value;
  const { data } = to.memory;
  const sourceData = from.memory.data;
  for (let left = count, t = target | 0, s = source | 0; left > 0; left--) {
    let value = isF32 ? data.getFloat32(t, true) : data.getFloat64(t, true);
    const other = isF32 ? sourceData.getFloat32(s, true) : sourceData.getFloat64(s, true);
    if (operation === Operation.AddScaled) value += isF32 ? Math.fround(other * a) : other * a;
    else if (operation !== Operation.Clamp) value *= operation === Operation.Scale ? a : other;
    // Unlike Math.min and Math.max, and like the SIMD kernel, this keeps the sign of a zero that is in range.
    else if (value < a || value > b) value = value < a ? a : b;
    if (isF32) data.setFloat32(t, value, true);
    else data.setFloat64(t, value, true);
    if (Number.isNaN(value)) storeNaN(data, t, isF32);
    t = (t + to.stride) | 0;
    s = (s + from.stride) | 0;
  }
};

function storeNaN(data: DataView, at: number, isF32: boolean): void {
  data.setInt32(at, isF32 ? NAN_F32 : 0, true);
  if (!isF32) data.setInt32(at + 4, NAN_F64_HIGH, true);
}

const combineIntegers: Loop = (operation, to, target, from, source, count, operands) => {
  const a = operands.a.value | 0;
  const b = operands.b.value | 0;
  const { data } = to.memory;
  const sourceData = from.memory.data;
  for (let left = count, t = target | 0, s = source | 0; left > 0; left--) {
    let value = data.getInt32(t, true);
    if (operation === Operation.AddScaled) value = (value + Math.imul(sourceData.getInt32(s, true), a)) | 0;
    else if (operation === Operation.Clamp) value = Math.min(Math.max(value, a), b);
    else value = Math.imul(value, operation === Operation.Scale ? a : sourceData.getInt32(s, true));
    data.setInt32(t, value, true);
    t = (t + to.stride) | 0;
    s = (s + from.stride) | 0;
  }
};

const double = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** A double reaches WebAssembly as three small integers: see assembly/floats.ts. */
function combineVectors(
  wasm: WasmKernels,
  code: number,
  target: number,
  source: number,
  size: number,
  { a, b }: Operands,
): void {
  if (code >> 4 === Operation.Clamp) {
    double.setFloat64(0, b.value, true);
    const low = double.getInt32(0, true);
    const high = double.getInt32(4, true);
    wasm.setUpperBound(high >>> 8, ((high & 0xff) << 16) | (low >>> 16), low & 0xffff);
  }
  double.setFloat64(0, a.value, true);
  const low = double.getInt32(0, true);
  const high = double.getInt32(4, true);
  wasm.arithmetic(code, target, source, size, high >>> 8, ((high & 0xff) << 16) | (low >>> 16), low & 0xffff);
}

/** Applies an operation to `count` elements, on SIMD as far as they lie side by side in one memory. */
export const combineNumbers: Loop = (operation, to, target, from, source, count, operands) => {
  const { kind, memory, size, stride } = to;
  const t = target + to.fieldOffset;
  const s = source + from.fieldOffset;
  let done = 0;
  if (memory === from.memory && from.stride === size && stride === size && memory.wasm !== null) {
    done = count & (kind === Kind.F64 ? -2 : -4);
    combineVectors(memory.wasm, (operation << 4) | kind, t, s, done * size, operands);
  }
  if (done === count) return;
  const loop = kind === Kind.I32 ? combineIntegers : combineFloats;
  loop(operation, to, t + done * stride, from, s + done * stride, count - done, operands);
};
