// What keeps a program within its arena.
import type { Bounds } from '../../arena/bounds.js';
import type { Node } from '../ir/ir.js';
import { allOf, apply, applyWith, constant, isConstant, nodeOf, type Operand } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { numberOrNaN } from './arithmetic.js';
import type { Context } from './context.js';
import type { Value } from './values.js';

/** The arena of a cursor or a view must be the program's, or lie within it. */
export function requireOwn(
  { arena }: Context,
  { _end: end, _memory: memory, _start: start }: Bounds,
  what: string,
): void {
  if (memory !== arena._memory || start < arena._start || end > arena._end)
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
  const { builder } = context;
  const given = builder.simple(numberOrNaN(context, value));
  const index = builder.keep(apply('toIndex', given));
  const most = nodeOf(count);
  const isDecided = isConstant(most) && (isConstant(index) || most.value <= 0);
  const isInside = isDecided
    ? constant(Number(index.value >= least && index.value < least + most.value))
    : applyWith('within', least, index, most);
  return [index, allOf(apply('isIndex', index, given), isInside)];
}
