import type { Memory } from './memory.js';
import { Kind, register, registerWords } from './numbers.js';
import type { WasmKernels } from './wasm.js';

/** `a` and `b` are the two slots of the register. */
export const enum Operation {
  /** target += source × a */
  AddScaled = 0,
  /** target ×= source */
  Multiply = 1,
  /** target ×= a */
  Scale = 2,
  /** target is kept from a to b */
  Clamp = 3,
}

type Loop = (
  operation: Operation,
  to: DataView,
  target: number,
  targetStride: number,
  from: DataView,
  source: number,
  sourceStride: number,
  count: number,
) => void;

/** Unlike `Math.min` and `Math.max`, and like the SIMD kernel, this keeps the sign of a zero that is in range. */
function clamp(value: number, least: number, most: number): number {
  if (value < least) return least;
  if (value > most) return most;
  return value;
}

const combineF32: Loop = (operation, to, target, targetStride, from, source, sourceStride, count) => {
  const a = Math.fround(register[0]);
  const b = Math.fround(register[1]);
  for (let left = count, t = target | 0, s = source | 0; left > 0; left--) {
    let value = to.getFloat32(t, true);
    if (operation === Operation.AddScaled) value += Math.fround(from.getFloat32(s, true) * a);
    else if (operation === Operation.Clamp) value = clamp(value, a, b);
    else value *= operation === Operation.Scale ? a : from.getFloat32(s, true);
    if (Number.isNaN(value)) to.setInt32(t, 0x7fc00000, true);
    else to.setFloat32(t, value, true);
    t = (t + targetStride) | 0;
    s = (s + sourceStride) | 0;
  }
};

const combineF64: Loop = (operation, to, target, targetStride, from, source, sourceStride, count) => {
  const a = register[0];
  const b = register[1];
  for (let left = count, t = target | 0, s = source | 0; left > 0; left--) {
    let value = to.getFloat64(t, true);
    if (operation === Operation.AddScaled) value += from.getFloat64(s, true) * a;
    else if (operation === Operation.Clamp) value = clamp(value, a, b);
    else value *= operation === Operation.Scale ? a : from.getFloat64(s, true);
    if (Number.isNaN(value)) {
      to.setInt32(t, 0, true);
      to.setInt32(t + 4, 0x7ff80000, true);
    } else {
      to.setFloat64(t, value, true);
    }
    t = (t + targetStride) | 0;
    s = (s + sourceStride) | 0;
  }
};

const combineI32: Loop = (operation, to, target, targetStride, from, source, sourceStride, count) => {
  const a = register[0] | 0;
  const b = register[1] | 0;
  for (let left = count, t = target | 0, s = source | 0; left > 0; left--) {
    let value = to.getInt32(t, true);
    if (operation === Operation.AddScaled) value = (value + Math.imul(from.getInt32(s, true), a)) | 0;
    else if (operation === Operation.Clamp) value = Math.min(Math.max(value, a), b);
    else value = Math.imul(value, operation === Operation.Scale ? a : from.getInt32(s, true));
    to.setInt32(t, value, true);
    t = (t + targetStride) | 0;
    s = (s + sourceStride) | 0;
  }
};

/** `Operation.AddScaled` for an even count of aligned f32 side by side in an arena's own memory: the commonest work, in the form that an engine compiles best. */
export function addScaledFloats(memory: Memory, target: number, source: number, count: number): void {
  const floats = memory.array(Kind.F32);
  const factor = Math.fround(register[0]);
  const first = target >> 2;
  const end = (first + count) | 0;
  const distance = (source - target) >> 2;
  // Any NaN among the results shows in their sum.
  let sum = 0;
  for (let at = first; at < end; at += 2) {
    const even = floats[at] + Math.fround(floats[(at + distance) | 0] * factor);
    const odd = floats[at + 1] + Math.fround(floats[(at + distance + 1) | 0] * factor);
    floats[at] = even;
    floats[at + 1] = odd;
    sum += even + odd;
  }
  if (!Number.isNaN(sum)) return;
  for (let at = first; at < end; at++) if (Number.isNaN(floats[at])) memory.data.setInt32(at * 4, 0x7fc00000, true);
}

/** The JavaScript loop for a kind. It takes any strides. */
export function arithmeticLoop(kind: Kind): Loop {
  return kind === Kind.F32 ? combineF32 : kind === Kind.F64 ? combineF64 : combineI32;
}

/** The SIMD loop, over `size` bytes of elements that lie side by side: a multiple of 16. */
export function combineVectors(
  wasm: WasmKernels,
  operation: Operation,
  kind: Kind,
  target: number,
  source: number,
  size: number,
): void {
  const words = registerWords;
  if (operation === Operation.Clamp) {
    wasm.holdPieces(words[3] >>> 8, ((words[3] & 0xff) << 16) | (words[2] >>> 16), words[2] & 0xffff);
  }
  const low = words[0];
  const high = words[1];
  wasm.arithmetic(
    operation * 16 + kind,
    target,
    source,
    size,
    high >>> 8,
    ((high & 0xff) << 16) | (low >>> 16),
    low & 0xffff,
  );
}

const factorBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(4));

/** `combineVectors` for `Operation.AddScaled` on f32, with less to pass. */
export function addScaledVectors(wasm: WasmKernels, target: number, source: number, size: number): void {
  const data = factorBits;
  data.setFloat32(0, register[0], true);
  const bits = data.getInt32(0, true);
  wasm.addScaledFloats(target, source, size, bits >>> 16, bits & 0xffff);
}
