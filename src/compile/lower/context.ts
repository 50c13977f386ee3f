// What all parts of the lowering share.
import type { Arena } from '../../arena/arena.js';
import type { Import } from '../../wasm/binary.js';
import type { Builder } from '../ir/builder.js';
import type { Block } from '../ir/ir.js';
import type { SourcePlace } from '../refusals.js';
import type { MarkedFunction } from '../setup/marked.js';
import type { Setup } from '../setup/setup.js';
import type { Expression, Place, Statement, VariableId } from '../syntax.js';
import type { Cell } from './cells.js';
import type { LocalObject, Value } from './values.js';

/** A variable that has been declared has no content until its statement has run. `REFUSED` if that was refused. */
type Content = Value | Cell | typeof REFUSED | undefined;
export const REFUSED: unique symbol = Symbol();

export interface Scope {
  readonly parent: Scope | undefined;
  readonly contents: Map<VariableId, Content>;
}

/** Where a `break` or `continue` may lead. */
export interface Exit {
  readonly outer: Exit | undefined;
  readonly kind: 'break' | 'continue';
  /** Null among them stands for no label. */
  readonly labels: readonly (string | null)[];
  readonly block: Block;
}

/** A call that is being lowered. */
export interface Frame {
  readonly caller: Frame | undefined;
  readonly depth: number;
  readonly marked: MarkedFunction;
  /** The function's value and its arguments, as far as they shape its code. */
  readonly signature: string;
  place: Place;
  scope: Scope;
  exit: Exit | undefined;
  return(value: Value): void;
  /** In a constructor: makes `this` an instance of the parent class, and then gives it its fields. */
  callSuper?(values: readonly Value[]): void;
}

/** What a `host` or `fail` node stands for. It takes the node's numbers. */
export interface HostCall {
  /** A `plain` call touches only the arena's bytes, so the live numbers can stay where they are. */
  readonly kind: 'failure' | 'plain' | 'general';
  run(next: () => number): unknown;
}

export interface Context {
  readonly arena: Arena;
  readonly builder: Builder;
  readonly setup: Setup;
  frame: Frame;
  readonly hostCalls: HostCall[];
  readonly imports: Import[];
  /** The calls out that the user wrote, by their place as text. */
  readonly callsOut: Map<string, SourcePlace & { readonly name: string }>;
  /** The objects that have copies. */
  readonly copies: LocalObject[];
  /** Counts the reads of arrays whose elements are variables. Those are faster in a loop that is unrolled. */
  indexings: number;
  /** Counts the reads of what can be assigned to within the call. */
  cellReads: number;
  /** The place that is being lowered. */
  here(): SourcePlace;
  /** What `make` gave for this key in this program. */
  once<Result>(key: unknown, make: () => Result): Result;
  /** The same number for the same value. */
  numberOf(value: unknown): number;
  /** Runs `lower`, and reports a refusal from it, unless that lies in the library. Returns whether there was none. */
  attempt(lower: () => void): boolean;
  /** Reports a refusal at the current place, and returns what to throw in its stead. Returns any other error. */
  placed(error: unknown): unknown;
  /** Throws all the refusals so far, with this one. */
  giveUp(cause: string, wayOut: string): never;
  // The parts call each other in circles through these.
  expression(expression: Expression): Value;
  statement(statement: Statement): void;
  member(holder: Value, key: string | number | Value): Value;
  assign(holder: Value, key: string | number | Value, value: Value): void;
  call(callee: Value, values: readonly Value[], self?: Value): Value;
}

export function inScope<Result>({ frame }: Context, variables: readonly VariableId[], lower: () => Result): Result {
  const parent = frame.scope;
  if (variables.length > 0) frame.scope = { parent, contents: new Map(variables.map((id) => [id, undefined])) };
  try {
    return lower();
  } finally {
    frame.scope = parent;
  }
}
