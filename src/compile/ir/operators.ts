// Each operator of the intermediate form, whole: its value for constants, its range, and its WebAssembly.
// To add one, add a row here, and use it from `lower`.
import { Kind } from '../../kernels/numbers.js';
import {
  Atomic,
  type Bytes,
  bytesOf,
  constantOf,
  f64Const,
  i32Const,
  i64Const,
  Op,
  Simd,
  simd,
  WasmType,
} from '../../wasm/binary.js';
import { type Code, type Output, typeOf } from './code.js';
import type { Node } from './ir.js';
import { atomic, copyCode, fillCode, loadCode, rangeOfKind, storeCode, swapCode } from './memory-access.js';
import {
  ANY,
  asInt32,
  BOOLEAN,
  exactly,
  INT32,
  isBounded,
  isInt32,
  isInteger,
  MAX_COUNT,
  mayBeNegative,
  mayBeZero,
  onlyValue,
  type Range,
  rangeOf,
  UINT32,
  union,
} from './ranges.js';

const F64 = WasmType.F64;
const I32 = WasmType.I32;
const I64 = WasmType.I64;
const None = WasmType.None;

export interface Operator {
  readonly fold?: (...operands: number[]) => number | boolean;
  /** Whether it may read or write any memory, though it has a value. Such a node is the whole of a `set` or a `do`. */
  readonly isOpaque?: boolean;
  range(operands: readonly Range[], node: Node): Range;
  /** If an integer type is `wanted`, the result may be any number that is equal once it is cut to that type. */
  emit(node: Node, out: Output, wanted: WasmType): Code;
}

/** The instruction for i32, i64 and f64. */
type Opcodes = readonly [number, number, number];

const SUBTRACT: Opcodes = [0x6b, 0x7d, 0xa1];
const LESS: Opcodes = [0x48, 0x53, 0x63];
const EQUAL: Opcodes = [0x46, 0x51, 0x61];

const opcodeFor = (opcodes: Opcodes, type: WasmType): Bytes =>
  bytesOf(opcodes[type === I32 ? 0 : type === I64 ? 1 : 2]);
const operandsAs = (node: Node, out: Output, type: WasmType): Bytes =>
  node.operands.reduce((code, operand) => code + out.as(operand, type), '');

/** The narrowest type that holds each of the nodes, where the sign of a zero does not count. */
function commonType(nodes: readonly Node[]): WasmType {
  return nodes.every(({ range }) => isInt32(range)) ? I32 : nodes.every(({ range }) => isInteger(range)) ? I64 : F64;
}

/** An operator whose integer form gives the right low bits from the low bits of its operands. */
function arithmetic(fold: Operator['fold'], opcodes: Opcodes, range: Operator['range']): Operator {
  return {
    fold,
    range,
    emit(node, out, wanted) {
      const isExact = commonType([node, ...node.operands]) !== F64 && (wanted !== F64 || !node.range.mayBeNegativeZero);
      const type = !isExact ? F64 : wanted === I32 || isInt32(node.range) ? I32 : I64;
      return [operandsAs(node, out, type) + opcodeFor(opcodes, type), type];
    },
  };
}

function sumRange(a: Range, b: Range): Range {
  const mayCancel = (a.max === Infinity && b.min === -Infinity) || (a.min === -Infinity && b.max === Infinity);
  return rangeOf(
    a.min === -MAX_COUNT && a.max > a.min && b.min >= -1 ? a.min : a.min + b.min,
    a.max === MAX_COUNT && a.max > a.min && b.max <= 1 ? a.max : a.max + b.max,
    Math.min(a.step, b.step),
    a.mayBeNaN || b.mayBeNaN || mayCancel,
    a.mayBeNegativeZero && b.mayBeNegativeZero,
  );
}

const negated = (a: Range): Range => rangeOf(-a.max, -a.min, a.step, a.mayBeNaN, true);

function productRange([a, b]: readonly Range[]): Range {
  if (!isBounded(a) || !isBounded(b)) return rangeOf(-Infinity, Infinity, a.step * b.step, true, true);
  const ends = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
  const [isZeroA, isZeroB] = [a, b].map((each) => mayBeZero(each) || each.step === 0);
  const mayBeNegativeZero =
    a.mayBeNegativeZero || b.mayBeNegativeZero || (isZeroA && b.min < 0) || (isZeroB && a.min < 0);
  return rangeOf(Math.min(...ends), Math.max(...ends), a.step * b.step, a.mayBeNaN || b.mayBeNaN, mayBeNegativeZero);
}

/** An operator of doubles that is one instruction. */
function float(fold: Operator['fold'], opcode: number, range: Operator['range']): Operator {
  return { fold, range, emit: (node, out) => [operandsAs(node, out, F64) + bytesOf(opcode), F64] };
}

/** One that leaves an integer as it is. `code` gets the code of its operand. */
function rounding(fold: (x: number) => number, code: (x: Bytes, out: Output) => Bytes): Operator {
  return {
    fold,
    range: ([a]) => (a.step > 0 ? a : rangeOf(fold(a.min), fold(a.max), 1, a.mayBeNaN, mayBeNegative(a))),
    emit: ({ operands: [a] }, out, wanted) =>
      a.range.step > 0 ? out.code(a, wanted) : [code(out.as(a, F64), out), F64],
  };
}

function extreme(
  fold: (a: number, b: number) => number,
  comparisons: Opcodes,
  opcode: number,
  lanewise: Simd,
): Operator {
  return {
    fold,
    range([a, b]) {
      const { mayBeNaN, mayBeNegativeZero, step } = union(a, b);
      return rangeOf(fold(a.min, b.min), fold(a.max, b.max), step, mayBeNaN, mayBeNegativeZero);
    },
    emit(node, out) {
      const type = node.range.mayBeNegativeZero ? F64 : commonType(node.operands);
      const limit = node.operands.findIndex(
        ({ operator, value }) => operator === 'constant' && !Number.isNaN(value) && !Object.is(value, -0),
      );
      if (type === F64 && limit < 0) return [operandsAs(node, out, F64) + bytesOf(opcode), F64];
      if (type === F64) {
        // The scalar instruction is slow, for the sake of zeros and of a NaN in either place. This one keeps the first.
        const [x, bound] = [1 - limit, limit].map((at) => simd(Simd.F64Splat, out.as(node.operands[at], F64)));
        const code = simd(Simd.F64ExtractLane, simd(lanewise, x + bound)) + bytesOf(0);
        const mayBeWrongZero = lanewise === Simd.F64Pmax && node.operands[limit].value === 0;
        return [mayBeWrongZero ? code + f64Const(0) + bytesOf(Op.F64Add) : code, F64];
      }
      const [[first, a], [second, b]] = node.operands.map((operand) => out.kept(out.as(operand, type), type));
      return [first + second + a + b + a + b + opcodeFor(comparisons, type) + bytesOf(Op.Select), type];
    },
  };
}

/** An operator on the 32 low bits of each operand. `range` gets the ranges of those. */
function bitwise(fold: Operator['fold'], opcode: number, range: (a: Range, b: Range) => Range): Operator {
  return {
    fold,
    range: ([a, b]) => range(asInt32(a), asInt32(b ?? a)),
    emit: (node, out) => [operandsAs(node, out, I32) + bytesOf(opcode), I32],
  };
}

function eitherBitsRange(a: Range, b: Range): Range {
  if (onlyValue(b) === 0) return a;
  const step = Math.min(a.step, b.step);
  if (a.min < 0 || b.min < 0) return { ...INT32, step };
  return rangeOf(0, 2 ** (32 - Math.clz32(Math.max(a.max, b.max))) - 1, step);
}

/** Calls `range` with the distance of a shift, if that is a constant. */
function shiftRange(b: Range, unknown: Range, range: (distance: number) => Range): Range {
  return b.min === b.max ? range(b.min & 31) : unknown;
}

function comparison(fold: Operator['fold'], opcodes: Opcodes, decide: (a: Range, b: Range) => Range): Operator {
  return {
    fold,
    range: ([a, b]) => decide(a, b),
    emit(node, out) {
      const type = commonType(node.operands);
      return [operandsAs(node, out, type) + opcodeFor(opcodes, type), I32];
    },
  };
}

function verdict(isAlways: boolean, isNever: boolean): Range {
  return isNever ? exactly(0) : isAlways ? exactly(1) : BOOLEAN;
}

const areNumbers = (a: Range, b: Range): boolean => !a.mayBeNaN && !b.mayBeNaN;

/** An operator with operands and a result of fixed types. */
function typed(
  types: readonly WasmType[],
  result: WasmType,
  range: Range,
  code: (...operands: Bytes[]) => Bytes,
): Operator {
  return {
    range: () => range,
    emit: ({ operands }, out) => [code(...operands.map((operand, index) => out.as(operand, types[index]))), result],
  };
}

const opaque = (count: number, result: WasmType, code: (...operands: Bytes[]) => Bytes): Operator => ({
  ...typed(Array(count).fill(I32), result, INT32, code),
  isOpaque: true,
});

/** Adding this leaves an integer in the low bits of a double. That is faster than WebAssembly's own conversions. */
const ROUNDER = 1.5 * 2 ** 52;
const choose = (test: Bytes, type: WasmType, then: Bytes, otherwise: Bytes): Bytes =>
  test + bytesOf(Op.If, type) + then + bytesOf(Op.Else) + otherwise + bytesOf(Op.End);

const TABLE = {
  constant: {
    range: (_, { value }) => exactly(value),
    emit: ({ range, value }, _, wanted) => {
      const type = wanted === I64 && !isInteger(range) ? F64 : wanted;
      return [constantOf(type, value), type];
    },
  },
  get: {
    range: (_, { variable }) => variable?.current ?? variable?.range ?? exactly(0),
    emit: (node, out) => out.read(node),
  },

  add: arithmetic(
    (a, b) => a + b,
    [0x6a, 0x7c, 0xa0],
    ([a, b]) => sumRange(a, b),
  ),
  subtract: arithmetic(
    (a, b) => a - b,
    SUBTRACT,
    ([a, b]) => sumRange(a, negated(b)),
  ),
  multiply: arithmetic((a, b) => a * b, [0x6c, 0x7e, 0xa2], productRange),
  divide: float(
    (a, b) => a / b,
    0xa3,
    ([a, b]) => {
      if (!isBounded(a) || !isBounded(b) || b.min <= 0) return ANY;
      const ends = [a.min / b.min, a.min / b.max, a.max / b.min, a.max / b.max];
      return rangeOf(Math.min(...ends), Math.max(...ends), 0, !areNumbers(a, b), mayBeNegative(a));
    },
  ),
  /** Its callee does the work for numbers that may not be integers. */
  remainder: {
    fold: (a, b) => a % b,
    range([a, b]) {
      const step = Math.min(a.step, b.step);
      const most = Math.max(-b.min, b.max, step) - step;
      const mayBeNaN = !areNumbers(a, b) || !isBounded(a) || mayBeZero(b);
      return rangeOf(
        Math.max(Math.min(a.min, 0), -most),
        Math.min(Math.max(a.max, 0), most),
        step,
        mayBeNaN,
        mayBeNegative(a),
      );
    },
    emit(node, out, wanted) {
      const isExact = isInteger(node.range) && (wanted !== F64 || !node.range.mayBeNegativeZero);
      const type = isExact ? commonType(node.operands) : F64;
      if (type !== F64) return [operandsAs(node, out, type) + opcodeFor([0x6f, 0x81, 0], type), type];
      const divisor = onlyValue(node.operands[1].range) ?? 0;
      if (divisor !== 2 ** (31 - Math.clz32(divisor)) || divisor < 1)
        return [operandsAs(node, out, F64) + out.call(node), F64];
      // Scaling by a power of two is exact.
      const [first, x] = out.kept(out.as(node.operands[0], F64), F64);
      const whole =
        x + f64Const(1 / divisor) + bytesOf(Op.F64Mul, Op.F64Trunc) + f64Const(divisor) + bytesOf(Op.F64Mul);
      return [first + x + whole + bytesOf(Op.F64Sub) + x + bytesOf(Op.F64Copysign), F64];
    },
  },
  abs: {
    fold: Math.abs,
    range: ([a]) => rangeOf(Math.max(a.min, -a.max, 0), Math.max(-a.min, a.max), a.step, a.mayBeNaN),
    emit(node, out) {
      const type = commonType([node, ...node.operands]);
      if (type === F64) return [operandsAs(node, out, F64) + bytesOf(Op.F64Abs), F64];
      const [first, x] = out.kept(operandsAs(node, out, type), type);
      const zero = constantOf(type, 0);
      return [
        first + zero + x + opcodeFor(SUBTRACT, type) + x + x + zero + opcodeFor(LESS, type) + bytesOf(Op.Select),
        type,
      ];
    },
  },
  sqrt: float(Math.sqrt, 0x9f, () => ANY),
  fround: { ...typed([F64], F64, ANY, (x) => x + bytesOf(Op.F32DemoteF64, Op.F64PromoteF32)), fold: Math.fround },
  floor: rounding(Math.floor, (x) => x + bytesOf(0x9c)),
  ceil: rounding(Math.ceil, (x) => x + bytesOf(0x9b)),
  trunc: rounding(Math.trunc, (x) => x + bytesOf(Op.F64Trunc)),
  round: rounding(Math.round, (code, out) => {
    const [first, x] = out.kept(code, F64);
    const [second, above] = out.kept(x + bytesOf(0x9b), F64);
    const isTooHigh = x + above + f64Const(0.5) + bytesOf(Op.F64Sub, Op.F64Lt);
    return first + second + above + isTooHigh + bytesOf(Op.F64ConvertI32S, Op.F64Sub);
  }),
  /** With ties to even, as a Uint8ClampedArray rounds. */
  nearest: typed([F64], F64, ANY, (x) => x + bytesOf(0x9e)),
  min: extreme(Math.min, LESS, 0xa4, Simd.F64Pmin),
  max: extreme(Math.max, [0x4a, 0x55, 0x64], 0xa5, Simd.F64Pmax),

  bitAnd: bitwise(
    (a, b) => a & b,
    Op.I32And,
    (a, b) => {
      const most = Math.min(...[a, b].map((each) => (each.min < 0 ? Infinity : each.max)));
      return { ...(most < Infinity ? rangeOf(0, most, 1) : INT32), step: Math.max(a.step, b.step) };
    },
  ),
  bitOr: bitwise((a, b) => a | b, Op.I32Or, eitherBitsRange),
  bitXor: bitwise((a, b) => a ^ b, 0x73, eitherBitsRange),
  shiftLeft: bitwise(
    (a, b) => a << b,
    Op.I32Shl,
    (a, b) => shiftRange(b, INT32, (distance) => asInt32(productRange([a, exactly(2 ** distance)]))),
  ),
  shiftRight: bitwise(
    (a, b) => a >> b,
    Op.I32ShrS,
    (a, b) =>
      shiftRange(b, rangeOf(Math.min(a.min, 0), Math.max(a.max, 0), 1), (distance) =>
        rangeOf(a.min >> distance, a.max >> distance, 1),
      ),
  ),
  shiftRightUnsigned: bitwise(
    (a, b) => a >>> b,
    Op.I32ShrU,
    (a, b) =>
      shiftRange(b, UINT32, (distance) =>
        a.min < 0 ? rangeOf(0, -1 >>> distance, 1) : rangeOf(a.min >> distance, a.max >> distance, 1),
      ),
  ),
  imul: bitwise(Math.imul, Op.I32Mul, (a, b) => asInt32(productRange([a, b]))),
  clz32: bitwise(Math.clz32, 0x67, () => rangeOf(0, 32, 1)),
  highWord: typed(
    [F64],
    I32,
    INT32,
    (x) => x + bytesOf(Op.I64ReinterpretF64) + i64Const(32) + bytesOf(Op.I64ShrU, Op.I32WrapI64),
  ),
  lowWord: typed([F64], I32, INT32, (x) => x + bytesOf(Op.I64ReinterpretF64, Op.I32WrapI64)),
  /** Drops the fraction of a number that is known to be no larger than a safe integer. */
  toInt64: typed([I64], I64, rangeOf(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, 1), (a) => a),
  /** The bits of an integer above its lowest 32. */
  upperBits: {
    range: () => INT32,
    emit: ({ operands: [a] }, out) => [out.as(a, I64) + i64Const(32) + bytesOf(Op.I64ShrU, Op.I32WrapI64), I32],
  },
  fromWords: typed(
    [I32, I32],
    F64,
    ANY,
    (high, low) =>
      high +
      bytesOf(Op.I64ExtendI32U) +
      i64Const(32) +
      bytesOf(Op.I64Shl) +
      low +
      bytesOf(Op.I64ExtendI32U, Op.I64Or, Op.F64ReinterpretI64),
  ),

  less: comparison(
    (a, b) => a < b,
    LESS,
    (a, b) => verdict(areNumbers(a, b) && a.max < b.min, a.min >= b.max),
  ),
  atMost: comparison(
    (a, b) => a <= b,
    [0x4c, 0x57, 0x65],
    (a, b) => verdict(areNumbers(a, b) && a.max <= b.min, a.min > b.max),
  ),
  equal: comparison(
    (a, b) => a === b,
    EQUAL,
    (a, b) => verdict(areNumbers(a, b) && a.min === b.max && a.max === b.min, a.min > b.max || a.max < b.min),
  ),
  isTruthy: {
    fold: Boolean,
    range: ([a]) => verdict(!a.mayBeNaN && !mayBeZero(a), a.min === 0 && a.max === 0),
    emit({ operands: [a] }, out) {
      const type = commonType([a]);
      const size = out.as(a, type) + (type === F64 ? bytesOf(Op.F64Abs) : '');
      return [size + constantOf(type, 0) + opcodeFor([0x47, 0x52, 0x64], type), I32];
    },
  },
  isWhole: {
    fold: Number.isInteger,
    range: ([a]) => verdict(a.step > 0 && !a.mayBeNaN && isBounded(a), false),
    emit({ operands: [a] }, out) {
      const [first, x] = out.kept(out.as(a, F64), F64);
      // An infinity less itself is NaN.
      return [first + x + x + bytesOf(Op.F64Trunc, Op.F64Sub) + f64Const(0) + bytesOf(Op.F64Eq), I32];
    },
  },
  /** These three take booleans. */
  not: {
    ...typed([I32], I32, BOOLEAN, (a) => a + bytesOf(Op.I32Eqz)),
    fold: (a) => !a,
    range: ([a]) => verdict(a.max === 0, a.min === 1),
  },
  and: bitwise(
    (a, b) => a & b,
    Op.I32And,
    (a, b) => verdict(a.min + b.min === 2, a.max * b.max === 0),
  ),
  or: bitwise(
    (a, b) => a | b,
    Op.I32Or,
    (a, b) => verdict(a.min + b.min > 0, a.max + b.max === 0),
  ),
  /** Evaluates only the operand that it gives. */
  select: {
    range: ([test, a, b]) => (test.min === 1 ? a : test.max === 0 ? b : union(a, b)),
    emit({ operands: [test, a, b], range }, out, wanted) {
      const type = wanted === I32 ? I32 : typeOf(range);
      return [choose(out.as(test, I32), type, out.as(a, type), out.as(b, type)), type];
    },
  },
  /** Its operand, if that is an integer of 32 bits or is known to be an integer. Otherwise it is some other integer. */
  toIndex: {
    fold: (a) => a | 0,
    range: ([a]) => (isInteger(a) ? { ...a, mayBeNegativeZero: false } : INT32),
    emit({ operands: [a], range }, out) {
      if (isInteger(a.range)) return [out.as(a, typeOf(range)), typeOf(range)];
      return [out.as(a, F64) + f64Const(ROUNDER) + bytesOf(Op.F64Add, Op.I64ReinterpretF64, Op.I32WrapI64), I32];
    },
  },
  /** Whether the first, which is `toIndex` of the second, equals it. */
  isIndex: comparison(
    (a, b) => a === b,
    EQUAL,
    (_, b) => verdict(isInteger(b), false),
  ),
  /** Whether an integer is one of so many from `value` on. */
  within: {
    range: ([a, count], { value }) =>
      verdict(a.min >= value && a.max < value + count.min, a.max < value || a.min >= value + count.max),
    emit({ operands: [a, count], value }, out) {
      const type = isInt32(a.range) ? I32 : I64;
      const from = value === 0 ? '' : constantOf(type, value) + opcodeFor(SUBTRACT, type);
      return [out.as(a, type) + from + out.as(count, type) + opcodeFor([0x49, 0x54, 0], type), I32];
    },
  },
  /** Whether an integer is a multiple of `value`, a power of two. */
  isAligned: {
    range: ([a], { value }) => verdict(a.step >= value, false),
    emit: ({ operands: [a], value }, out) => [
      out.as(a, I32) + i32Const(value - 1) + bytesOf(Op.I32And, Op.I32Eqz),
      I32,
    ],
  },

  /** The number of `Kind` `value` at an address plus a constant. */
  load: {
    range: (_, { value }) => rangeOfKind(value),
    emit: ({ operands: [at, offset], value }, out) => loadCode(value, out.as(at, I32), offset.value, out),
  },
  store: {
    range: () => ANY,
    emit({ operands: [at, offset, number], value }, out) {
      const code = out.as(number, value % Kind.BigEndian >= Kind.F32 ? F64 : I32);
      return [storeCode(value, out.as(at, I32), offset.value, code, out), None];
    },
  },
  /** From the second address to the first, as `memmove` does. */
  copyBytes: { range: () => ANY, emit: ({ operands }, out) => [copyCode(operands, out), None] },
  /** The size is a constant that `isShort`. */
  swapBytes: { range: () => ANY, emit: ({ operands }, out) => [swapCode(operands, out), None] },
  fillBytes: { range: () => ANY, emit: ({ operands }, out) => [fillCode(operands, out), None] },
  /** These four work on the word at an address, as `Atomics` does. `notify` wakes all who wait there. */
  atomicLoad: opaque(1, I32, (at) => at + atomic(Atomic.Load)),
  atomicStore: opaque(2, None, (at, word) => at + word + atomic(Atomic.Store)),
  exchange: opaque(2, I32, (at, word) => at + word + atomic(Atomic.Exchange)),
  notify: opaque(1, I32, (at) => at + i32Const(-1) + atomic(Atomic.Notify)),
  /** Calls the `Import` numbered `value`. */
  imported: { isOpaque: true, range: () => INT32, emit: (node, out) => out.imported(node) },
  /** An entry of its table. */
  pick: { range: (_, { table }) => table?.range ?? ANY, emit: (node, out) => out.table(node) },
  put: { range: () => ANY, emit: (node, out) => out.table(node) },
  call: { range: () => ANY, emit: (node, out) => [operandsAs(node, out, F64) + out.call(node), None] },
  /** Leaves WebAssembly for the `HostCall` numbered `value`, which may change any global. `fail` does not come back. */
  host: { isOpaque: true, range: () => ANY, emit: (node, out) => [out.host(node), F64] },
  fail: { range: () => ANY, emit: (node, out) => [out.host(node) + bytesOf(Op.Unreachable), None] },
} satisfies Record<string, Operator>;

export type OperatorName = keyof typeof TABLE;
export const OPERATORS: Readonly<Record<OperatorName, Operator>> = TABLE;
