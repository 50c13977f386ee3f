// What keeps a program within its arena.
import type { Bounds } from '../../arena/bounds.js';
import type { Node } from '../ir/ir.js';
import { apply, applyWith, constant, isConstant, nodeOf, type Operand } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { numberOrNaN } from './arithmetic.js';
import type { Context } from './context.js';
import type { Value } from './values.js';

/** The arena of a cursor or a view must be the program's, or lie within it. */
export function requireOwn({ arena }: Context, { end, memory, start }: Bounds, what: string): void {
  if (memory !== arena.memory || start < arena.start || end > arena.end)
    refuse(
      `${what} belongs to another arena`,
      'keep all that one function uses in the arena that compile is given, or in its children',
    );
}

/** A value as an integer, and a test that it is one of `count` from `least` on. */
export function indexIn(
  context: Context,
  value: Value,
  count: Operand,
  least = 0,
): readonly [index: Node, isValid: Node] {
  const index = context.builder.keep(apply('toIndex', numberOrNaN(context, value)));
  const most = nodeOf(count);
  if (!isConstant(most)) return [index, applyWith('within', least, index, most)];
  if (isConstant(index) || most.value <= 0)
    return [index, constant(Number(index.value >= least && index.value < least + most.value))];
  return [index, applyWith('within', least, index, most)];
}
