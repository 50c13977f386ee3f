// The intermediate form: structured statements over trees of operators. It has only numbers, of which a boolean is 0 or
// 1. Objects, closures and calls of small functions are gone by the time that a program is in this form.
import type { OperatorName } from './operators.js';
import { ANY, type Range } from './ranges.js';

export class Variable {
  /** All that it ever holds. For a global that is given, and for any other it is inferred. */
  range: Range | undefined = undefined;
  /** What it holds at the statement that `inferRanges` has come to. */
  current: Range | undefined = undefined;
  reads = 0;

  constructor(
    /** Undefined for a global, which outlives a call. */
    public owner: Procedure | undefined,
    /** It keeps its value through the turns of loops that are deeper than this. */
    readonly depth: number,
    /** Whether one statement sets it, which comes before all that read it. */
    readonly isTemporary = false,
  ) {}
}

export function globalVariable(range: Range = ANY): Variable {
  const variable = new Variable(undefined, 0);
  variable.range = range;
  return variable;
}

/** Globals or constants, of which an index picks one. No index reaches an entry that is undefined. */
export interface Table {
  readonly entries: readonly (Variable | number | undefined)[];
  readonly range: Range;
}

/** An expression. Only an operator that stands at the top of a `do` statement has an effect. */
export class Node {
  range: Range = ANY;

  constructor(
    readonly operator: OperatorName,
    public operands: Node[],
    /** The number of a `constant`, or what its operator says. */
    readonly value = 0,
    /** Of a `get`. */
    public variable: Variable | undefined = undefined,
    /** Of a `pick` or a `put`. */
    readonly table: Table | undefined = undefined,
    /** Of a `call`. */
    readonly callee: Procedure | undefined = undefined,
  ) {}
}

/** A `block` runs its body once, and a `loop` for ever. A `break` leaves either. */
export interface Block {
  readonly kind: 'block' | 'loop';
  body: Statement[];
  readonly depth: number;
  isTarget: boolean;
}

export type Statement =
  | Block
  | { readonly kind: 'set'; readonly variable: Variable; node: Node }
  | { readonly kind: 'do'; node: Node }
  | { readonly kind: 'if'; node: Node; consequent: Statement[]; alternate: Statement[] }
  | { readonly kind: 'break'; readonly target: Block };

/** A function of WebAssembly. */
export class Procedure {
  readonly parameters: Variable[] = [];
  body: Statement[] = [];
  /** What a `call` gives. Without it, results travel through globals. */
  result: Variable | undefined = undefined;
}

/** Calls `visit` for each statement, before those within it. */
export function walk(statements: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of statements) {
    visit(statement);
    if ('body' in statement) walk(statement.body, visit);
    else if (statement.kind === 'if') {
      walk(statement.consequent, visit);
      walk(statement.alternate, visit);
    }
  }
}

export function walkNodes(node: Node, visit: (node: Node) => void): void {
  visit(node);
  for (const operand of node.operands) walkNodes(operand, visit);
}

/** The procedure, and all that it can reach by calls. */
export function reachableFrom(entry: Procedure): Procedure[] {
  const found = new Set([entry]);
  const visit = ({ callee }: Node): unknown => callee && found.add(callee);
  for (const { body } of found) walk(body, (statement) => 'node' in statement && walkNodes(statement.node, visit));
  return [...found];
}
