// Lets variables that are never needed at the same time share a local. An engine's quick compiler pays for every local
// at every branch.
import type { WasmType } from '../../wasm/binary.js';
import { typeOf } from '../ir/code.js';
import { type Procedure, type Statement, type Variable, walkNodes } from '../ir/ir.js';
import { ANY } from '../ir/ranges.js';

/** From one statement to another, by their numbers. */
interface Span {
  readonly first: number;
  last: number;
}

export interface Locals {
  /** The parameters come first. */
  readonly types: WasmType[];
  readonly indexes: Map<Variable, number>;
}

/** For each variable, its first and its last use. A use in a loop that it outlives counts as that whole loop. */
function usesIn({ body, parameters, result }: Procedure): Map<Variable, [Span, Span]> {
  const uses = new Map<Variable, [Span, Span]>();
  const loops: (Span & { readonly depth: number })[] = [];
  let here: Span = { first: 0, last: 0 };
  const use = ({ variable }: { readonly variable?: Variable }): void => {
    if (variable?.owner === undefined) return;
    const span = loops.find(({ depth }) => depth > variable.depth) ?? here;
    uses.set(variable, [uses.get(variable)?.[0] ?? span, span]);
  };
  const visit = (statements: readonly Statement[]): void => {
    for (const statement of statements) {
      here = { first: here.last + 1, last: here.last + 1 };
      if (statement.kind === 'set') use(statement);
      if ('node' in statement) walkNodes(statement.node, use);
      if (statement.kind === 'loop') loops.push({ ...here, depth: statement.depth });
      if ('body' in statement) visit(statement.body);
      if (statement.kind === 'loop') (loops.pop() as Span).last = here.last;
      if (statement.kind === 'if') for (const arm of [statement.consequent, statement.alternate]) visit(arm);
    }
  };
  for (const variable of parameters) use({ variable });
  visit(body);
  use({ variable: result });
  return uses;
}

export function allocateLocals(procedure: Procedure): Locals {
  const types: WasmType[] = [];
  const busyUntil: number[] = [];
  const indexes = new Map<Variable, number>();
  const uses = [...usesIn(procedure)].sort(([, [a]], [, [b]]) => a.first - b.first);
  for (const [variable, [{ first }, { last }]] of uses) {
    const type = typeOf(variable.range ?? ANY);
    const free = types.findIndex((each, index) => each === type && busyUntil[index] < first);
    const index = free < 0 ? types.push(type) - 1 : free;
    busyUntil[index] = last;
    indexes.set(variable, index);
  }
  return { types, indexes };
}
