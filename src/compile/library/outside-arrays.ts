// The library's typed arrays that lie outside the arena: tables, scratch space, the `args` of programs and jobs, and the
// bookkeeping of wrapped bytes. Each element is a constant or a global.
import type { NumberArray } from '../../kernels/numbers.js';
import { isLiveArray } from '../../support/live-arrays.js';
import { globalVariable, type Node, type Variable } from '../ir/ir.js';
import { apply, constant, get, isConstant } from '../ir/nodes.js';
import { ANY, INT32, type Range } from '../ir/ranges.js';
import { toNumber } from '../lower/arithmetic.js';
import type { Context } from '../lower/context.js';
import { checkedIndex } from '../lower/typed-arrays.js';
import { builtin, fromJavaScript, knownOf, number, type Single, type Value } from '../lower/values.js';
import { refuse } from '../refusals.js';
import { BY_NAME } from '../setup/marked.js';
import type { Live } from '../setup/setup.js';
import { ownershipOf } from './objects.js';

const isLive = ({ arena }: Context, array: unknown): boolean => isLiveArray(array) || array === arena._state;
const rangeOf = (array: NumberArray): Range => (array instanceof Int32Array ? INT32 : ANY);

export function isOutsideArray(context: Context, holder: Single): boolean {
  const array = knownOf(holder);
  if (!(array instanceof Int32Array || array instanceof Float64Array) || array.buffer === context.arena.buffer)
    return false;
  return isLive(context, array) || (ownershipOf(context, array) ?? 'field') !== 'field';
}

/** The globals that an index may pick. */
function globalsOf(context: Context, array: NumberArray, index: Node, isWritten: boolean): (Variable | undefined)[] {
  if (!isLive(context, array))
    return context.once(array, () => Array.from(array, () => globalVariable(rangeOf(array))));
  return Array.from(array, (_, at) => {
    if (isConstant(index) && at !== index.value) return undefined;
    const place = { name: `${context.setup.nameOf(array)}[${at}]`, reader: BY_NAME, holder: array, key: at };
    const live: Live = context.once(`${context.numberOf(array)}[${at}]`, () =>
      context.setup.live(place, rangeOf(array)),
    );
    if (isWritten) live.writer = BY_NAME;
    return live.variable;
  });
}

function indexOf(context: Context, array: NumberArray, key: unknown): Node {
  if (typeof key === 'string') refuse(`${key} of args does not compile`, 'use an index');
  return checkedIndex(context, typeof key === 'number' ? fromJavaScript(key) : (key as Value), constant(array.length));
}

export function writeOutside(context: Context, holder: Single, key: unknown, value: Value): void {
  const array = knownOf(holder) as NumberArray;
  const [index, given] = [indexOf(context, array, key), toNumber(context, value)];
  const node = array instanceof Int32Array ? apply('bitOr', given, 0) : given;
  const globals = globalsOf(context, array, index, true);
  if (isConstant(index)) context.builder.set(globals[index.value] as Variable, node);
  else context.builder.put(index, globals, node);
}

export function readOutside(context: Context, holder: Single, key: unknown): Value {
  const { builder } = context;
  const array = knownOf(holder) as NumberArray;
  if (key === 'length') return fromJavaScript(array.length);
  if (key === 'fill' && !isLiveArray(array)) {
    return builtin((_, [value]) => {
      builder.count(constant(array.length), (index) => writeOutside(context, holder, number(index), value));
      return holder;
    });
  }
  const index = indexOf(context, array, key);
  const entries =
    ownershipOf(context, array) === 'table'
      ? Array.from(array, constant)
      : globalsOf(context, array, index, false).map((variable) => variable && get(variable));
  return number(isConstant(index) ? (entries[index.value] as Node) : builder.lookUp(index, entries));
}
