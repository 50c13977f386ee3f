/** A byte a character. Joining strings is several times faster than joining arrays before the engine has optimised anything. */
export type Bytes = string;

export const bytesOf: (...bytes: number[]) => Bytes = String.fromCharCode;

/** The instructions that are not in a table of operators. */
export const enum Op {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  Drop = 0x1a,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  GlobalGet = 0x23,
  GlobalSet = 0x24,
  I32Load = 0x28,
  I64Load = 0x29,
  F64Load = 0x2b,
  I32Store = 0x36,
  I64Store = 0x37,
  F64Store = 0x39,
  I32Const = 0x41,
  I64Const = 0x42,
  F64Const = 0x44,
  I32Eqz = 0x45,
  I32Eq = 0x46,
  I32LtS = 0x48,
  I32LtU = 0x49,
  F64Eq = 0x61,
  F64Lt = 0x63,
  I32Add = 0x6a,
  I32Mul = 0x6c,
  I32And = 0x71,
  I32Or = 0x72,
  I32Shl = 0x74,
  I32ShrS = 0x75,
  I32ShrU = 0x76,
  I32Rotl = 0x77,
  I32Rotr = 0x78,
  I64Or = 0x84,
  I64Shl = 0x86,
  I64ShrU = 0x88,
  F64Abs = 0x99,
  F64Trunc = 0x9d,
  F64Add = 0xa0,
  F64Sub = 0xa1,
  F64Mul = 0xa2,
  F64Copysign = 0xa6,
  I32WrapI64 = 0xa7,
  I64ExtendI32S = 0xac,
  I64ExtendI32U = 0xad,
  I64TruncF64S = 0xb0,
  F32DemoteF64 = 0xb6,
  F64ConvertI32S = 0xb7,
  F64ConvertI32U = 0xb8,
  F64ConvertI64S = 0xb9,
  F64PromoteF32 = 0xbb,
  I64ReinterpretF64 = 0xbd,
  F64ReinterpretI64 = 0xbf,
  /** Followed by one of `Misc`. */
  Misc = 0xfc,
  Simd = 0xfd,
  Atomic = 0xfe,
}

/** On 32 bits. */
export const enum Atomic {
  Notify = 0x00,
  Load = 0x10,
  Store = 0x17,
  Exchange = 0x41,
}

export const enum Misc {
  I64TruncSatF64S = 6,
  MemoryCopy = 10,
  MemoryFill = 11,
}

export const enum WasmType {
  None = 0x40,
  Function = 0x60,
  V128 = 0x7b,
  F64 = 0x7c,
  I64 = 0x7e,
  I32 = 0x7f,
}

/** The SIMD instructions that are not in the tables of instructions.ts. Those for lanes are followed by 16, 32 and 64 bits. */
export const enum Simd {
  Load = 0,
  Store = 11,
  Const = 12,
  Shuffle = 13,
  I32Splat = 17,
  F32Splat = 19,
  F64Splat = 20,
  F32ExtractLane = 31,
  F64ExtractLane = 33,
  Bitselect = 82,
  AnyTrue = 83,
  Load8Lane = 84,
  Store8Lane = 88,
  Store32Lane = 90,
  Store64Lane = 91,
  Load32Zero = 92,
  Load64Zero = 93,
  I64Shl = 203,
  F64Pmin = 246,
  F64Pmax = 247,
}

const enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Global = 6,
  Export = 7,
  Code = 10,
}

const enum External {
  Function = 0,
  Memory = 2,
  Global = 3,
}

/** LEB128. */
export function unsigned(value: number): Bytes {
  return value < 0x80 ? bytesOf(value) : bytesOf((value % 0x80) + 0x80) + unsigned(Math.floor(value / 0x80));
}

function signed(value: number): Bytes {
  const low = value & 0x7f;
  return value >= -0x40 && value < 0x40 ? bytesOf(low) : bytesOf(low | 0x80) + signed(Math.floor(value / 0x80));
}

export const i32Const = (value: number): Bytes => bytesOf(Op.I32Const) + signed(value | 0);
export const i64Const = (value: number): Bytes => bytesOf(Op.I64Const) + signed(value);

const double = /* @__PURE__ */ new Float64Array(1);
const doubleBytes = /* @__PURE__ */ new Uint8Array(double.buffer);

export function f64Const(value: number): Bytes {
  double[0] = value;
  return bytesOf(Op.F64Const) + Reflect.apply(bytesOf, null, doubleBytes);
}

export const call = (index: number): Bytes => bytesOf(Op.Call) + unsigned(index);
export const globalGet = (index: number): Bytes => bytesOf(Op.GlobalGet) + unsigned(index);
export const globalSet = (index: number): Bytes => bytesOf(Op.GlobalSet) + unsigned(index);
export const localGet = (index: number): Bytes => bytesOf(Op.LocalGet) + unsigned(index);
/** Sets the local that `get` reads. */
export const localSet = (get: Bytes): Bytes => bytesOf(Op.LocalSet) + get.slice(1);

/** A SIMD instruction after its operands. */
export function simd(opcode: number, operands: Bytes = ''): Bytes {
  return operands + bytesOf(Op.Simd) + unsigned(opcode);
}

const sized = (bytes: Bytes): Bytes => unsigned(bytes.length) + bytes;

const vector = (items: readonly Bytes[]): Bytes => unsigned(items.length) + items.join('');

interface Signature {
  readonly parameters: readonly WasmType[];
  readonly result?: WasmType;
}

export interface WasmFunction extends Signature {
  /** Set if it is exported. */
  readonly name?: string;
  /** Those that follow the parameters. */
  readonly locals: readonly WasmType[];
  readonly body: Bytes;
}

/** A mutable global that starts as 0. */
interface WasmGlobal {
  readonly type: WasmType;
  /** Set if it is exported. */
  readonly name?: string;
}

/** A function that another module exports. It takes i32s, and may return one. */
export interface Import extends Signature {
  /** Undefined on an arena that has no WebAssembly. */
  readonly run: unknown;
}

/** A module that imports env.memory. What else it imports from env is numbered before what it defines. */
export interface WasmModule {
  readonly isShared: boolean;
  readonly importedFunctions?: readonly (Signature & { readonly name: string })[];
  readonly importedGlobals?: readonly Required<WasmGlobal>[];
  readonly functions: readonly WasmFunction[];
  readonly globals: readonly WasmGlobal[];
}

export function constantOf(type: WasmType, value: number): Bytes {
  return (type === WasmType.F64 ? f64Const : type === WasmType.I64 ? i64Const : i32Const)(value);
}

function encode(module: WasmModule): Bytes {
  const { functions, globals, importedFunctions = [], importedGlobals = [] } = module;
  const section = (id: Section, items: readonly Bytes[]): Bytes => bytesOf(id) + sized(vector(items));
  // A shared memory must state its maximum.
  const limits = module.isShared ? bytesOf(3, 0) + unsigned(2 ** 16) : bytesOf(0, 0);
  const typeOf = ({ parameters, result }: Signature): Bytes =>
    bytesOf(WasmType.Function) + sized(bytesOf(...parameters)) + sized(result === undefined ? '' : bytesOf(result));
  const codeOf = ({ body, locals }: WasmFunction): Bytes =>
    sized(vector(locals.map((type) => bytesOf(1, type))) + body + bytesOf(Op.End));
  const imported = (name: string, kind: External): Bytes => sized('env') + sized(name) + bytesOf(kind);
  const exported = (items: readonly { readonly name?: string }[], kind: External, first: number): Bytes[] =>
    items.flatMap(({ name }, index) =>
      name === undefined ? [] : sized(name) + bytesOf(kind) + unsigned(first + index),
    );
  return [
    '\0asm\x01\0\0\0',
    section(Section.Type, [...importedFunctions, ...functions].map(typeOf)),
    section(Section.Import, [
      imported('memory', External.Memory) + limits,
      ...importedFunctions.map(({ name }, index) => imported(name, External.Function) + unsigned(index)),
      ...importedGlobals.map(({ name, type }) => imported(name, External.Global) + bytesOf(type, 1)),
    ]),
    section(
      Section.Function,
      functions.map((_, index) => unsigned(importedFunctions.length + index)),
    ),
    section(
      Section.Global,
      globals.map(({ type }) => bytesOf(type, 1) + constantOf(type, 0) + bytesOf(Op.End)),
    ),
    section(Section.Export, [
      ...exported(functions, External.Function, importedFunctions.length),
      ...exported(globals, External.Global, importedGlobals.length),
    ]),
    section(Section.Code, functions.map(codeOf)),
  ].join('');
}

/** The exports of a new instance. Throws whatever the host throws when it refuses. */
export function instantiate<Exports>(module: WasmModule, env: object): Exports {
  const text = encode(module);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env } as WebAssembly.Imports).exports as Exports;
}
