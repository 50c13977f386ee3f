/** A byte a character. Joining strings is several times faster than joining arrays before the engine has optimised anything. */
export type Bytes = string;

export const bytesOf: (...bytes: number[]) => Bytes = String.fromCharCode;

export const enum Op {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  LocalGet = 0x20,
  LocalSet = 0x21,
  GlobalGet = 0x23,
  GlobalSet = 0x24,
  I32Const = 0x41,
  I64Const = 0x42,
  F64Const = 0x44,
  I32Eq = 0x46,
  I32LtS = 0x48,
  I32Add = 0x6a,
  I32Mul = 0x6c,
  I64Or = 0x84,
  I64Shl = 0x86,
  I64ExtendI32U = 0xad,
  F64ReinterpretI64 = 0xbf,
  Simd = 0xfd,
}

export const enum WasmType {
  None = 0x40,
  Function = 0x60,
  V128 = 0x7b,
  F64 = 0x7c,
  I32 = 0x7f,
}

/** The SIMD instructions that are not in the tables of instructions.ts. Those for lanes are followed by 16, 32 and 64 bits. */
export const enum Simd {
  Load = 0,
  Store = 11,
  Const = 12,
  Shuffle = 13,
  I32Splat = 17,
  F64Splat = 20,
  Bitselect = 82,
  AnyTrue = 83,
  Load8Lane = 84,
  Store8Lane = 88,
  Load32Zero = 92,
  Load64Zero = 93,
  I64Shl = 203,
}

const enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Global = 6,
  Export = 7,
  Code = 10,
}

/** LEB128. */
export function unsigned(value: number): Bytes {
  return value < 0x80 ? bytesOf(value) : bytesOf((value % 0x80) + 0x80) + unsigned(Math.floor(value / 0x80));
}

function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? bytesOf(value & 0x7f) : bytesOf((value & 0x7f) | 0x80) + signed(value >> 7);
}

export const i32Const = (value: number): Bytes => bytesOf(Op.I32Const) + signed(value | 0);
export const localGet = (index: number): Bytes => bytesOf(Op.LocalGet) + unsigned(index);
/** Sets the local that `get` reads. */
export const localSet = (get: Bytes): Bytes => bytesOf(Op.LocalSet) + get.slice(1);

/** A SIMD instruction after its operands. */
export function simd(opcode: number, operands: Bytes = ''): Bytes {
  return operands + bytesOf(Op.Simd) + unsigned(opcode);
}

const sized = (bytes: Bytes): Bytes => unsigned(bytes.length) + bytes;

/** An exported function of i32 parameters and no result. */
export interface WasmFunction {
  readonly name: string;
  readonly parameters: number;
  /** How many i32 locals follow the parameters, and how many vectors follow those. */
  readonly integers: number;
  readonly vectors: number;
  readonly body: Bytes;
}

/** A module that imports env.memory, and has `doubles` mutable globals. */
export function moduleOf(
  functions: readonly WasmFunction[],
  doubles: number,
  isShared: boolean,
): Uint8Array<ArrayBuffer> {
  const section = (id: Section, items: readonly Bytes[]): Bytes =>
    bytesOf(id) + sized(unsigned(items.length) + items.join(''));
  // A shared memory must state its maximum.
  const limits = isShared ? bytesOf(3, 0) + unsigned(2 ** 16) : bytesOf(0, 0);
  const global = bytesOf(WasmType.F64, 1, Op.F64Const) + bytesOf(0).repeat(8) + bytesOf(Op.End);
  const typeOf = ({ parameters }: WasmFunction): Bytes =>
    bytesOf(WasmType.Function) + sized(bytesOf(WasmType.I32).repeat(parameters)) + bytesOf(0);
  const codeOf = ({ body, integers, vectors }: WasmFunction): Bytes =>
    sized(
      bytesOf(2) +
        unsigned(integers) +
        bytesOf(WasmType.I32) +
        unsigned(vectors) +
        bytesOf(WasmType.V128) +
        body +
        bytesOf(Op.End),
    );
  const text = [
    '\0asm\x01\0\0\0',
    section(Section.Type, functions.map(typeOf)),
    section(Section.Import, [sized('env') + sized('memory') + bytesOf(2) + limits]),
    section(
      Section.Function,
      functions.map((_, index) => bytesOf(index)),
    ),
    section(Section.Global, Array(doubles).fill(global)),
    section(
      Section.Export,
      functions.map(({ name }, index) => sized(name) + bytesOf(0, index)),
    ),
    section(Section.Code, functions.map(codeOf)),
  ].join('');
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
