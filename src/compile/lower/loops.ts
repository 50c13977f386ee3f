// Loops over indices. One over an array of objects from set-up is unrolled where that pays, since each turn then
// reaches the fields of its own object directly.
import type { Block, Node, Statement } from '../ir/ir.js';
import { isConstant, scaled } from '../ir/nodes.js';
import { inLibrary } from '../library/objects.js';
import type { Context } from './context.js';
import { fromJavaScript, number, type Value } from './values.js';

const MAX_UNROLLED_TURNS = 64;
/** So few turns are unrolled anywhere. More are only within another loop, and only if they have no loop of their own. */
const FEW_TURNS = 4;
/** In operators and statements. */
const MAX_UNROLLED_SIZE = 8000;

/** `turn` gets the index, and the block whose end is that of the loop. */
type Turn = (index: Value, exit: Block) => void;

/** Writes the first turn to see what it takes. Returns false, having added nothing, if a loop is better. */
function tryUnrolling(context: Context, start: number, count: number, turn: Turn, exit: Block): boolean {
  const { builder, indexings } = context;
  const { loops, size } = builder;
  const first: Statement[] = [];
  const wasTarget = exit.isTarget;
  const ends = builder.at(first, () => turn(fromJavaScript(start), exit));
  const isShort = (builder.size - size) * count <= MAX_UNROLLED_SIZE && (builder.loops === loops || count <= FEW_TURNS);
  if (context.indexings === indexings || !isShort) {
    builder.size = size;
    exit.isTarget = wasTarget;
    return false;
  }
  builder.append(first, ends);
  for (let index = 1; index < count && builder.isReachable; index++) turn(fromJavaScript(start + index), exit);
  return true;
}

/** Runs `turn` for `count` integers from `start` on. `count` is an integer that does not change. */
export function countedLoop(context: Context, start: number, count: Node, turn: Turn): void {
  const { builder } = context;
  if (isConstant(count) && count.value <= 0) return;
  builder.block((exit) => {
    if (
      isConstant(count) &&
      count.value <= (builder.region === builder.root && !inLibrary(context) ? FEW_TURNS : MAX_UNROLLED_TURNS) &&
      tryUnrolling(context, start, count.value, turn, exit)
    )
      return;
    builder.count(builder.keep(count), (index) => turn(number(builder.keep(scaled(start, index, 1))), exit));
  });
  builder.requireReachable();
}
