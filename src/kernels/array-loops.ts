// The numeric kernels without SIMD. Each loop is compiled for one memory and one stride, so that the typed array is a
// constant to the engine. Until a memory has had enough work, and where code generation is refused, the callers use
// their general loops.
import { Copies, generateCopy } from '../engine/codegen.js';
import type { FloatCell } from '../engine/floats.js';
import type { ElementLayout } from './memory.js';
import { Kind, type NumberArray } from './numbers.js';

export const enum Operation {
  /** target += source × a */
  AddScaled = 0,
  /** target ×= source */
  Multiply = 1,
  /** target ×= a */
  Scale = 2,
  /** target is clamped to [a, b] */
  Clamp = 3,
  Sum = 4,
  Min = 5,
  Max = 6,
}

/** How many elements a loop takes in one step. Its count must be a multiple of this. */
export const GROUP = 8;
/** Keeps the key of a loop a small integer. */
const MAX_STRIDE = 1 << 20;

/** Takes indexes into the memory's array. A reduction leaves its result in `a`. Returns whether it may have stored a NaN. */
type ArrayLoop = (target: number, source: number, count: number, a: FloatCell, b: FloatCell) => boolean;

function group(textOf: (lane: number) => string, separator = ';'): string {
  return Array.from({ length: GROUP }, (_, lane) => textOf(lane)).join(separator);
}

/** The item that lies `lane` elements on from the index in `base`. */
type ItemText = (base: 't' | 's', lane: number) => string;

/** The statements before the loop, those of a step, and those after it. A step has `x0` to `x7` of the target. */
type Parts = readonly [before: string, step: string, after: string];

function combining(operation: Operation, kind: Kind, item: ItemText): Parts {
  const round = (value: string): string => (kind === Kind.F32 ? `Math.fround(${value})` : value);
  const times = (x: string, y: string): string => (kind === Kind.I32 ? `Math.imul(${x}, ${y})` : `${x} * ${y}`);
  const operand = (cell: string): string => (kind === Kind.I32 ? `${cell}.value | 0` : round(`${cell}.value`));
  // Any NaN among the results shows in their sum.
  const [before, after] = [`const p = ${operand('a')}, q = ${operand('b')}; let sum = 0`, 'return sum !== sum'];
  if (operation === Operation.Clamp) {
    const clamp = (k: number): string =>
      `if (!(x${k} >= p && x${k} <= q)) sum += ${item('t', k)} = x${k} < p ? p : x${k} > q ? q : x${k}`;
    return [before, group(clamp), after];
  }
  const resultOf = (x: string, y: string): string =>
    [`${x} + ${round(times(y, 'p'))}`, times(x, y), times(x, 'p')][operation];
  const stores = group((k) => `const v${k} = ${item('t', k)} = ${resultOf(`x${k}`, item('s', k))}`);
  return [before, kind === Kind.I32 ? stores : `${stores}; sum += ${group((k) => `v${k}`, '+')}`, after];
}

/** Adds in the order of the general loops in reductions.ts. */
function reducing(operation: Operation, kind: Kind): Parts {
  if (operation !== Operation.Sum) {
    const [start, test, method] = operation === Operation.Max ? ['-Infinity', '<', 'max'] : ['Infinity', '>', 'min'];
    const step = group((k) => `if (!(x${k} ${test} best)) best = Math.${method}(best, x${k})`);
    return [`let best = ${start}`, step, 'a.value = best'];
  }
  if (kind === Kind.I32) {
    const step = `high += ${group((k) => `(x${k} >> 16)`, '+')}; low += ${group((k) => `(x${k} & 0xffff)`, '+')}`;
    return ['let high = 0, low = 0', step, 'a.value = high * 0x10000 + low'];
  }
  const total = 'a.value = s0 + s2 + (s4 + s6) + (s1 + s3 + (s5 + s7))';
  return [group((k) => `let s${k} = 0`), group((k) => `s${k} += x${k}`), total];
}

function compileLoop({ kind, memory, size, stride }: ElementLayout, operation: Operation): ArrayLoop | undefined {
  const items = stride / size;
  const item: ItemText = (base, lane) => `array[${base} + ${lane * items} | 0]`;
  const [before, step, after] = (operation < Operation.Sum ? combining : reducing)(operation, kind, item);
  const source = `(array) => (target, source, count, a, b) => {
    ${before};
    const next = ${GROUP * items};
    for (let t = target | 0, s = source | 0, end = t + count * ${items} | 0; t < end; t = t + next | 0, s = s + next | 0) {
      ${group((k) => `const x${k} = ${item('t', k)}`)}; ${step};
    }
    ${after};
  }`;
  return generateCopy<(array: NumberArray) => ArrayLoop>(source, Copies.PerUse)?.(memory.array(kind));
}

/** The loop for `count` numbers of `layout`, of which the first lie at `first` and at `other`, if there is one yet. */
export function findArrayLoop(
  operation: Operation,
  layout: ElementLayout,
  first: number,
  other: number,
  count: number,
): ArrayLoop | undefined {
  const { kind, memory, size, stride } = layout;
  const isAligned = ((first | other | stride) & (size - 1)) === 0 && memory.byteOffset === 0;
  if (!isAligned || count < GROUP || stride > MAX_STRIDE) return undefined;
  const key = (stride << 8) | (operation << 4) | kind;
  const known = memory.arrayLoops.get(key) as ArrayLoop | undefined;
  if (known !== undefined || !memory.workWithoutLoop.add(count)) return known;
  const loop = compileLoop(layout, operation);
  memory.arrayLoops.set(key, loop);
  return loop;
}
