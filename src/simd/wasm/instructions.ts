import { NAN_F32, NAN_F64_HIGH } from '../../kernels/arithmetic.js';
import { type Bytes, bytesOf, i32Const, localSet, Op, Simd, simd, WasmType } from '../../wasm/binary.js';
import { isFloat, type Primitive, type Step, type ValueName } from '../graph.js';
import type { Emitter, Lanes } from './emitter.js';

/** By the type of the operands. A mask is four 32-bit lanes, each all ones or all zeros. */
type Opcodes = Readonly<Partial<Record<ValueName, number>>>;

const OPCODES: Readonly<Partial<Record<Primitive, Opcodes>>> = {
  add: { f32: 228, f64: 240, i32: 174, u32: 174 },
  sub: { f32: 229, f64: 241, i32: 177, u32: 177 },
  mul: { f32: 230, f64: 242, i32: 181, u32: 181 },
  div: { f32: 231, f64: 243 },
  min: { f32: 232, f64: 244, i32: 182, u32: 183 },
  max: { f32: 233, f64: 245, i32: 184, u32: 185 },
  neg: { f32: 225, f64: 237, i32: 161, u32: 161 },
  abs: { f32: 224, f64: 236, i32: 160 },
  sqrt: { f32: 227, f64: 239 },
  floor: { f32: 104, f64: 117 },
  ceil: { f32: 103, f64: 116 },
  trunc: { f32: 105, f64: 122 },
  lt: { f32: 67, f64: 73, i32: 57, u32: 58 },
  le: { f32: 69, f64: 75, i32: 61, u32: 62 },
  eq: { f32: 65, f64: 71, i32: 55, u32: 55 },
  not: { i32: 77, u32: 77, mask: 77 },
  and: { i32: 78, u32: 78, mask: 78 },
  or: { i32: 80, u32: 80, mask: 80 },
  xor: { i32: 81, u32: 81, mask: 81 },
  shl: { i32: 171, u32: 171 },
  shr: { i32: 172, u32: 173 },
};

/** By the type of the result. Between i32 and u32 the bits stay. */
const CONVERSIONS: Readonly<Partial<Record<ValueName, Opcodes>>> = {
  f32: { f64: 94, i32: 250, u32: 251 },
  f64: { f32: 95, i32: 254, u32: 255 },
  i32: { f32: 248, f64: 252 },
  u32: { f32: 249, f64: 253 },
};

/** From `min` and `max` to `pmin` and `pmax`, which take one machine instruction where those take eight. */
const TO_PSEUDO = 2;

export function opcodeOf(primitive: Primitive, type: ValueName): number {
  return OPCODES[primitive]?.[type] as number;
}

function splat(emitter: Emitter, type: ValueName, value: number): Lanes {
  if (type !== 'f64') return [emitter.constant(new (type === 'f32' ? Float32Array : Int32Array)(4).fill(value))];
  return Array(2).fill(emitter.constant(Float64Array.of(value, value)));
}

function convert(emitter: Emitter, to: ValueName, from: ValueName, [low, high]: Lanes): Lanes {
  const opcode = CONVERSIONS[to]?.[from];
  if (opcode === undefined) return [low];
  if (to === 'f64') return [low, emitter.shuffle(low, low, 8, [1, 1])].map((half) => emitter.apply(opcode, half));
  if (from !== 'f64') return [emitter.apply(opcode, low)];
  return [emitter.shuffle(emitter.apply(opcode, low), emitter.apply(opcode, high), 8, [0, 2])];
}

function select(emitter: Emitter, [[mask], ifTrue, ifFalse]: readonly Lanes[]): Lanes {
  const widened = (lane: number): Bytes => emitter.shuffle(mask, mask, 4, [lane, lane, lane + 1, lane + 1]);
  const masks = ifTrue.length === 1 ? [mask] : [widened(0), widened(2)];
  return masks.map((each, half) => emitter.apply(Simd.Bitselect, ifTrue[half] + ifFalse[half] + each));
}

/** Adding the bias, and a number so large that the sum has no fraction, leaves the exponent in the low bits. */
function powerOfTwo(emitter: Emitter, type: ValueName, powers: Lanes): Lanes {
  const [bits, bias, shift] = type === 'f32' ? [23, 127, opcodeOf('shl', 'i32')] : [52, 1023, Simd.I64Shl];
  const [addend] = splat(emitter, type, 2 ** bits + bias);
  return powers.map((power) => emitter.apply(shift, simd(opcodeOf('add', type), power + addend) + i32Const(bits)));
}

/** `pmin` and `pmax` differ from `min` and `max` only where their second operand is NaN or a zero. */
function takesPseudo({ inputs: [, other], primitive, type }: Step): boolean {
  return (
    (primitive === 'min' || primitive === 'max') &&
    isFloat(type) &&
    other.primitive === 'constant' &&
    Math.abs(other.value) > 0
  );
}

export function emitStep(emitter: Emitter, step: Step, known: ReadonlyMap<Step, Lanes>): Lanes {
  const { primitive, type, value } = step;
  const inputs = step.inputs.map((input) => known.get(input) as Lanes);
  if (primitive === 'constant') return splat(emitter, type, value);
  if (primitive === 'argument') return Array(2).fill(emitter.apply(Simd.F64Splat, bytesOf(Op.GlobalGet, value)));
  if (primitive === 'select') return select(emitter, inputs);
  if (primitive === 'powerOfTwo') return powerOfTwo(emitter, type, inputs[0]);
  const inputType = step.inputs[0].type;
  if (primitive === 'convert') return convert(emitter, type, inputType, inputs[0]);
  const opcode = opcodeOf(primitive, inputType) + (takesPseudo(step) ? TO_PSEUDO : 0);
  const count = primitive === 'shl' || primitive === 'shr' ? i32Const(value) : '';
  const halves = inputs[0].map((low, half) => emitter.apply(opcode, low + (inputs[1]?.[half] ?? count)));
  return type === 'mask' && halves.length === 2 ? [emitter.shuffle(halves[0], halves[1], 4, [0, 2, 4, 6])] : halves;
}

/** Makes each NaN among floats the canonical one. NaNs are rare and show in a sum, so one test serves all the vectors. */
export function canonicalise(emitter: Emitter, type: ValueName, vectors: readonly Bytes[]): void {
  if (vectors.length === 0) return;
  const isNumber = (vector: Bytes): Bytes => simd(opcodeOf('eq', type), vector + vector);
  const sum = vectors.reduce((total, vector) => emitter.apply(opcodeOf('add', type), total + vector));
  emitter.code += simd(Simd.AnyTrue, simd(opcodeOf('not', 'mask'), isNumber(sum))) + bytesOf(Op.If, WasmType.None);
  emitter.scope(() => {
    const words = type === 'f32' ? [NAN_F32, NAN_F32, NAN_F32, NAN_F32] : [0, NAN_F64_HIGH, 0, NAN_F64_HIGH];
    const nan = emitter.constant(Int32Array.from(words));
    for (const vector of vectors)
      emitter.code += simd(Simd.Bitselect, vector + nan + isNumber(vector)) + localSet(vector);
  });
  emitter.code += bytesOf(Op.End);
}
