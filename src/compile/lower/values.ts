// What an expression of the user's stands for while it is lowered. Only its nodes are left when the program runs.
import type { Type } from '../../types/type.js';
import type { Region } from '../ir/builder.js';
import type { Node, Statement, Variable } from '../ir/ir.js';
import { constant } from '../ir/nodes.js';
import { Refusal, refuse, type SourcePlace } from '../refusals.js';
import type { MarkedFunction } from '../setup/marked.js';
import type { Cell } from './cells.js';
import type { Context, Scope } from './context.js';
import type { CursorRoot } from './cursors.js';

interface Scalar {
  readonly kind: 'number' | 'boolean';
  readonly node: Node;
}

/** An object or a function from set-up, a string, null or undefined. */
export interface Known {
  readonly kind: 'known';
  readonly value: unknown;
}

/** An object or an array that is made within the call. Each field is a variable. */
export interface LocalObject {
  readonly kind: 'object';
  readonly prototype: object | null;
  /** By name, or by the variable of a `#private` name. */
  readonly fields: Map<string | object, Cell>;
  readonly birth: Birth;
  /** Statements that run when it is made. */
  readonly start: Statement[];
  /** Whether a field is added only on some condition. Until then it holds undefined. */
  hasOptionalField?: boolean;
  /** Set once it has copies, all of which have the same number here. */
  identity?: Variable;
}

/** The keys of a `LocalObject` that is part of a typed array from set-up, and has its prototype. */
export const SUBARRAY = { whole: {}, first: {}, length: {} } as const;

/** Where the builder was when something was made. */
export interface Birth {
  readonly region: Region;
  readonly branch: object | undefined;
  readonly jumps: number;
}

/** A function that is made within the call. */
export interface Closure {
  readonly kind: 'closure';
  readonly marked: MarkedFunction;
  readonly scope: Scope | undefined;
  readonly region: Region;
}

/** A function that the compiler knows itself. */
export interface Builtin {
  readonly kind: 'builtin';
  call(context: Context, values: readonly Value[], self: Value): Value;
}

/** A nested cursor lies at `position * scale + node + offset`. The outermost has no `type`. */
export interface CursorValue {
  readonly kind: 'cursor';
  readonly root: CursorRoot;
  readonly type: Type | undefined;
  readonly scale: number;
  readonly offset: number;
  readonly node: Node;
}

/** A built string, an error or the like, which only JavaScript can hold. `build` takes the numbers of its nodes, in order. */
export interface HostValue {
  readonly kind: 'host';
  readonly nodes: readonly Node[];
  build(next: () => number): unknown;
  readonly place?: SourcePlace;
  /** Unless it is a string that is built. */
  readonly name?: string;
}

export type Single = Scalar | Known | LocalObject | Closure | Builtin | CursorValue | HostValue;

/** One of several values, as the program runs. `index` never picks an option that is undefined. */
export interface Choice {
  readonly kind: 'choice';
  readonly index: Node;
  readonly options: readonly (Single | undefined)[];
  /** Whether each option is `Known`. */
  readonly isKnown?: boolean;
}

export type Value = Single | Choice;

export const number = (node: Node): Value => ({ kind: 'number', node });
export const boolean = (node: Node): Value => ({ kind: 'boolean', node });
export const builtin = (call: Builtin['call']): Builtin => ({ kind: 'builtin', call });
export const UNDEFINED: Known = { kind: 'known', value: undefined };

export function fromJavaScript(value: unknown): Single {
  if (typeof value === 'number') return { kind: 'number', node: constant(value) };
  return typeof value === 'boolean' ? { kind: 'boolean', node: constant(Number(value)) } : { kind: 'known', value };
}

export function optionsOf(value: Value): Single[] {
  return value.kind === 'choice' ? value.options.filter((option) => option !== undefined) : [value];
}

/** The JavaScript value, if it is a known one. */
export const knownOf = (value: Value | undefined): unknown => (value?.kind === 'known' ? value.value : undefined);
export const isNullish = (value: Single): boolean => value.kind === 'known' && (value.value ?? null) === null;
export const isUndefined = (value: Single): boolean => value.kind === 'known' && value.value === undefined;
export const isText = (value: Single): boolean => value.kind === 'host' || typeof knownOf(value) === 'string';

/** Equal for two values only if they are the same. Values that have a node have none. */
export const identityOf = (value: Single): unknown => (value.kind === 'known' ? value.value : value);

/** The value as it is now, whatever is written later. */
export function stable<Any extends Value>(context: Context, value: Any): Any {
  return withNodes(value, (node) => context.builder.keep(node));
}

/** The value with each of its nodes replaced. */
export function withNodes<Any extends Value>(value: Any, replace: (node: Node) => Node): Any {
  if (value.kind === 'host') return { ...value, nodes: value.nodes.map(replace) };
  if (value.kind !== 'choice') {
    const node = 'node' in value ? replace(value.node) : undefined;
    return node === (value as Partial<Scalar>).node ? value : { ...value, node };
  }
  const index = replace(value.index);
  if (value.isKnown) return index === value.index ? value : { ...value, index };
  return { ...value, index, options: value.options.map((option) => option && withNodes(option, replace)) };
}

/** Evaluates from left to right. If an item has statements, the values before it are saved ahead of those. */
export function inOrder<Item>(
  context: Context,
  items: readonly Item[],
  lower: (item: Item) => Value | Value[],
): Value[] {
  const { list } = context.builder;
  const values: Value[] = [];
  let [saved, isRefused] = [0, false];
  for (const item of items) {
    const start = list.length;
    let next: Value | Value[] = [];
    // The other items may have something to report too.
    isRefused = !context.attempt(() => (next = lower(item))) || isRefused;
    if (list.length > start && saved < values.length) {
      const statements = list.splice(start);
      for (; saved < values.length; saved++) values[saved] = stable(context, values[saved]);
      context.builder.append(statements, true);
    }
    values.push(...[next].flat());
  }
  if (isRefused) throw new Refusal();
  return values;
}

export function describe(context: Context, value: Value): string {
  const [first] = optionsOf(value);
  if (first.kind === 'known') {
    if (typeof first.value === 'string') return 'a string';
    return isNullish(first)
      ? `${first.value}`
      : typeof first.value === 'bigint'
        ? 'a bigint'
        : context.setup.nameOf(first.value);
  }
  if (first.kind === 'host' && first.name !== undefined) return first.name;
  const names = {
    number: 'a number',
    boolean: 'a boolean',
    object: 'an object that is made within the call',
    closure: 'a function',
    builtin: 'a function',
    cursor: 'a cursor',
    host: 'a string that is built',
  };
  return names[first.kind];
}

/** For a value that is known to be a number or a boolean. */
export const scalarNode = (value: Value): Node => (value as { readonly node: Node }).node;

export function refuseBuilt(value: Single): void {
  if (value.kind !== 'host') return;
  const wayOut = value.name
    ? 'make that call in set-up, or outside the compiled function'
    : 'use a number or a numeric enum';
  refuse(`${value.name ?? 'a string that is built'} can only be logged or thrown`, wayOut, value.place);
}
