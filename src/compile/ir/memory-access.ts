// The instructions that load and store each plain kind of number, and runs of bytes.
import { isFloatKind, isSignedKind, Kind, sizeOfKind } from '../../kernels/numbers.js';
import {
  type Atomic,
  type Bytes,
  bytesOf,
  i32Const,
  i64Const,
  Misc,
  Op,
  Simd,
  simd,
  unsigned,
  WasmType,
} from '../../wasm/binary.js';
import type { Code, Output } from './code.js';
import type { Node } from './ir.js';
import { ANY, onlyValue, type Range, rangeOf } from './ranges.js';

/** By kind, from `Kind.I8`. */
const LOADS = [0x2c, 0x2d, 0x2e, 0x2f, 0x28, 0x28, 0x2a, 0x2b];
const STORES = [0x3a, 0x3a, 0x3b, 0x3b, 0x36, 0x36, 0x38, 0x39];

/** Alignment is only a hint, which no engine uses. */
const immediate = (offset: number): Bytes => bytesOf(0) + unsigned(offset);

export function rangeOfKind(kind: Kind): Range {
  if (isFloatKind(kind)) return ANY;
  const count = 2 ** (8 * sizeOfKind(kind));
  return isSignedKind(kind) ? rangeOf(-count / 2, count / 2 - 1, 1) : rangeOf(0, count - 1, 1);
}

/** WebAssembly has no instruction that reverses the bytes of an integer. Two bytes end up in the low half. */
function swappedInteger(code: Bytes, kind: Kind, out: Output): Bytes {
  const [first, word] = out.kept(code, WasmType.I32);
  const masked = (mask: number, turn: Op): Bytes =>
    word + i32Const(mask) + bytesOf(Op.I32And) + i32Const(8) + bytesOf(turn);
  if (sizeOfKind(kind) === 4)
    return first + masked(0xff00ff00, Op.I32Rotl) + masked(0xff00ff, Op.I32Rotr) + bytesOf(Op.I32Or);
  const high =
    word + i32Const(24) + bytesOf(Op.I32Shl) + i32Const(16) + bytesOf(isSignedKind(kind) ? Op.I32ShrS : Op.I32ShrU);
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
  const isSingle = plain === Kind.F32;
  const widen = isSingle ? bytesOf(Op.F64PromoteF32) : '';
  if (kind === plain) return [loaded + widen, WasmType.F64];
  const vector = swappedLanes(
    simd(isSingle ? Simd.Load32Zero : Simd.Load64Zero, at) + immediate(offset),
    sizeOfKind(kind),
    out,
  );
  return [simd(isSingle ? Simd.F32ExtractLane : Simd.F64ExtractLane, vector) + bytesOf(0) + widen, WasmType.F64];
}

/** `number` leaves an f64 for a float, and otherwise an i32. */
export function storeCode(kind: Kind, at: Bytes, offset: number, number: Bytes, out: Output): Bytes {
  const plain = kind % Kind.BigEndian;
  const isSingle = plain === Kind.F32;
  const value = isSingle ? number + bytesOf(Op.F32DemoteF64) : number;
  if (kind === plain || plain < Kind.F32)
    return (
      at +
      (kind === plain ? value : swappedInteger(value, kind, out)) +
      bytesOf(STORES[plain - Kind.I8]) +
      immediate(offset)
    );
  const vector = swappedLanes(simd(isSingle ? Simd.F32Splat : Simd.F64Splat, value), sizeOfKind(kind), out);
  return simd(isSingle ? Simd.Store32Lane : Simd.Store64Lane, at + vector) + immediate(offset) + bytesOf(0);
}

export const atomic = (opcode: Atomic): Bytes => bytesOf(Op.Atomic, opcode, 2, 0);

/** The instructions for any size take some nanoseconds to start, so a short run of a known size goes piece by piece. */
export const isShort = (size: number | undefined): size is number => size !== undefined && size <= 128;

interface Piece {
  readonly type: WasmType;
  readonly load: Bytes;
  readonly store: Bytes;
}

/** For 16, 8, 4, 2 and 1 bytes. */
const PIECES: readonly Piece[] = [
  { type: WasmType.V128, load: simd(Simd.Load), store: simd(Simd.Store) },
  { type: WasmType.I64, load: bytesOf(Op.I64Load), store: bytesOf(Op.I64Store) },
  ...[4, 3, 1].map((at) => ({ type: WasmType.I32, load: bytesOf(LOADS[at]), store: bytesOf(STORES[at]) })),
];

function piecesOf(size: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = 0, rank = 0; offset < size; offset += 16 >> rank) {
    while (16 >> rank > size - offset) rank++;
    const { load, store, type } = PIECES[rank];
    pieces.push({ type, load: load + immediate(offset), store: store + immediate(offset) });
  }
  return pieces;
}

/** Reads all of each source before it writes any target. A move names the two by their places in `addresses`. */
function movePieces(addresses: readonly Node[], moves: readonly number[][], size: number, out: Output): Bytes {
  const kept = addresses.map((address) => out.kept(out.as(address, WasmType.I32), WasmType.I32));
  let [loads, stores] = [kept.map(([keep]) => keep).join(''), ''];
  for (const { load, store, type } of piecesOf(size)) {
    for (const [target, source] of moves) {
      const [keep, piece] = out.kept(kept[source][1] + load, type);
      loads += keep;
      stores += kept[target][1] + piece + store;
    }
  }
  return loads + stores;
}

const asWords = (nodes: readonly Node[], out: Output): Bytes =>
  nodes.map((node) => out.as(node, WasmType.I32)).join('');

export function copyCode([target, source, count]: readonly Node[], out: Output): Bytes {
  const size = onlyValue(count.range);
  if (isShort(size)) return movePieces([target, source], [[0, 1]], size, out);
  return asWords([target, source, count], out) + bytesOf(Op.Misc, Misc.MemoryCopy, 0, 0);
}

export function swapCode([a, b, size]: readonly Node[], out: Output): Bytes {
  const bothWays = [0, 1].map((target) => [target, 1 - target]);
  return movePieces([a, b], bothWays, size.value, out);
}

export function fillCode([target, byte, count]: readonly Node[], out: Output): Bytes {
  const size = onlyValue(count.range);
  if (!isShort(size) || onlyValue(byte.range) !== 0)
    return asWords([target, byte, count], out) + bytesOf(Op.Misc, Misc.MemoryFill, 0);
  const [keep, at] = out.kept(out.as(target, WasmType.I32), WasmType.I32);
  const zeroOf = (type: WasmType): Bytes =>
    type === WasmType.V128 ? simd(Simd.Const) + '\0'.repeat(16) : type === WasmType.I64 ? i64Const(0) : i32Const(0);
  return piecesOf(size).reduce((code, { store, type }) => code + at + zeroOf(type) + store, keep);
}
