// What an operator needs of the emitter.
import { type Bytes, WasmType } from '../../wasm/binary.js';
import type { Node } from './ir.js';
import { isInt32, isInteger, type Range } from './ranges.js';

/** Instructions, and the type that they leave. An i32 is unsigned if its node's range needs that. */
export type Code = readonly [Bytes, WasmType];

export interface Output {
  /** The node in whichever type suits it. */
  code(node: Node, wanted: WasmType): Code;
  /** The node in this type. For i32 that is `x | 0`. Only an integer may be asked for as i64. */
  as(node: Node, type: WasmType): Bytes;
  /** Instructions that keep a result in a local, and those that read it. */
  kept(code: Bytes, type: WasmType): readonly [keep: Bytes, read: Bytes];
  read(node: Node): Code;
  call(node: Node): Bytes;
  imported(node: Node): Code;
  table(node: Node): Code;
  host(node: Node): Bytes;
}

/** The narrowest type that holds every number of a range. */
export function typeOf(range: Range): WasmType {
  if (range.mayBeNegativeZero || !isInteger(range)) return WasmType.F64;
  return isInt32(range) ? WasmType.I32 : WasmType.I64;
}
