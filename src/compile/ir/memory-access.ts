// The instructions that load and store each plain kind of number.
import { arrayClassOf, Kind } from '../../kernels/numbers.js';
import { type Bytes, bytesOf, i32Const, Op, Simd, simd, unsigned, WasmType } from '../../wasm/binary.js';
import type { Code, Output } from './code.js';
import { ANY, type Range, rangeOf } from './ranges.js';

/** By kind, from `Kind.I8`. */
const LOADS = [0x2c, 0x2d, 0x2e, 0x2f, 0x28, 0x28, 0x2a, 0x2b];
const STORES = [0x3a, 0x3a, 0x3b, 0x3b, 0x36, 0x36, 0x38, 0x39];

export const sizeOfKind = (kind: Kind): number => arrayClassOf(kind % Kind.BigEndian).BYTES_PER_ELEMENT;
const isSigned = (kind: Kind): boolean => kind % 2 === 1;
/** Alignment is only a hint, which no engine uses. */
const immediate = (offset: number): Bytes => bytesOf(0) + unsigned(offset);

export function rangeOfKind(kind: Kind): Range {
  if (kind % Kind.BigEndian >= Kind.F32) return ANY;
  const count = 2 ** (8 * sizeOfKind(kind));
  return isSigned(kind) ? rangeOf(-count / 2, count / 2 - 1, 1) : rangeOf(0, count - 1, 1);
}

/** WebAssembly has no instruction that reverses the bytes of an integer. Two bytes end up in the low half. */
function swappedInteger(code: Bytes, kind: Kind, out: Output): Bytes {
  const [first, word] = out.kept(code, WasmType.I32);
  const masked = (mask: number, turn: Op): Bytes =>
    word + i32Const(mask) + bytesOf(Op.I32And) + i32Const(8) + bytesOf(turn);
  if (sizeOfKind(kind) === 4)
    return first + masked(0xff00ff00, Op.I32Rotl) + masked(0xff00ff, Op.I32Rotr) + bytesOf(Op.I32Or);
  const high =
    word + i32Const(24) + bytesOf(Op.I32Shl) + i32Const(16) + bytesOf(isSigned(kind) ? Op.I32ShrS : Op.I32ShrU);
  return first + high + masked(0xff00, Op.I32Rotr) + bytesOf(Op.I32Or);
}

/** A float is reversed as a vector, where it is already. */
function swappedLanes(code: Bytes, size: number, out: Output): Bytes {
  const [first, vector] = out.kept(code, WasmType.V128);
  return (
    first + simd(Simd.Shuffle, vector + vector) + bytesOf(...Array.from({ length: 16 }, (_, at) => at ^ (size - 1)))
  );
}

export function loadCode(kind: Kind, at: Bytes, offset: number, out: Output): Code {
  const plain = kind % Kind.BigEndian;
  const loaded = at + bytesOf(LOADS[plain - Kind.I8]) + immediate(offset);
  if (plain < Kind.F32) return [kind === plain ? loaded : swappedInteger(loaded, kind, out), WasmType.I32];
  const isShort = plain === Kind.F32;
  const widen = isShort ? bytesOf(Op.F64PromoteF32) : '';
  if (kind === plain) return [loaded + widen, WasmType.F64];
  const vector = swappedLanes(
    simd(isShort ? Simd.Load32Zero : Simd.Load64Zero, at) + immediate(offset),
    sizeOfKind(kind),
    out,
  );
  return [simd(isShort ? Simd.F32ExtractLane : Simd.F64ExtractLane, vector) + bytesOf(0) + widen, WasmType.F64];
}

/** `number` leaves an f64 for a float, and otherwise an i32. */
export function storeCode(kind: Kind, at: Bytes, offset: number, number: Bytes, out: Output): Bytes {
  const plain = kind % Kind.BigEndian;
  const isShort = plain === Kind.F32;
  const value = isShort ? number + bytesOf(Op.F32DemoteF64) : number;
  if (kind === plain || plain < Kind.F32)
    return (
      at +
      (kind === plain ? value : swappedInteger(value, kind, out)) +
      bytesOf(STORES[plain - Kind.I8]) +
      immediate(offset)
    );
  const vector = swappedLanes(simd(isShort ? Simd.F32Splat : Simd.F64Splat, value), sizeOfKind(kind), out);
  return simd(isShort ? Simd.Store32Lane : Simd.Store64Lane, at + vector) + immediate(offset) + bytesOf(0);
}
