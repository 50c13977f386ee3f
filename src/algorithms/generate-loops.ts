import type { RawView, View } from '../arena/views/view.js';
import { type FloatCell, pass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { Kind, type NumberArray, storeNumber } from '../kernels/numbers.js';
import { invalid } from '../support/errors.js';

export type Next = (index: number) => unknown;
type ArrayLoop = (
  first: number,
  step: number,
  count: number,
  next: Next,
  refusal: typeof notANumber,
  operation: string,
) => void;

function notANumber(operation: string, index: number, value: unknown): Error {
  return invalid(operation, `the callback's result for index ${index}`, 'a number', value);
}

/** The loop closes over its array, so that the engine can treat that as a constant. */
function generateInto(array: NumberArray): ArrayLoop {
  return (first, step, count, next, refusal, operation) => {
    const end = count | 0;
    const stride = step | 0;
    for (let index = 0, at = first | 0; index < end; index = (index + 1) | 0, at = (at + stride) | 0) {
      const value = next(index);
      if (typeof value !== 'number') throw refusal(operation, index, value);
      array[at] = value;
    }
  };
}

function generateThroughSetter(set: View['set'], first: number, stride: number, count: number, next: Next): void {
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) set(p, next(index));
}

const arrayLoops = /* @__PURE__ */ new LoopCopies(generateInto, loopTexts.generateInto);
const setterLoops = /* @__PURE__ */ new LoopCopies(generateThroughSetter, loopTexts.generateThroughSetter);

/** The view keeps the loop, so that it lives no longer than the array that it is bound to. */
function ownLoop(view: RawView, count: number, next: Next): ArrayLoop | undefined {
  const bound = view.boundLoops?.get(next) as ArrayLoop | undefined;
  if (bound !== undefined) return bound;
  const loop = arrayLoops.countWork(next, count, view.kind)?.(view.memory.array(view.kind));
  if (loop !== undefined) (view.boundLoops ??= new WeakMap()).set(next, loop);
  return loop;
}

/** Returns false, having done nothing, if the view holds plain numbers and the callback has no loop of its own yet. */
const tryOwnLoop = /* @__PURE__ */ outOfLine(
  (operation: string, view: RawView, first: number, count: number, next: Next): boolean => {
    const { kind, size, stride } = view;
    const at = first + view.fieldOffset;
    if (kind === Kind.None || kind > Kind.F64 || ((at | stride) & (size - 1)) !== 0 || view.arena._isGuarded) {
      setterLoops.pick(next, count, kind)((view as View).set, first, stride, count, next);
      return true;
    }
    const loop = ownLoop(view, count, next);
    const sizeBits = 31 - Math.clz32(size);
    loop?.(at >> sizeBits, stride >> sizeBits, count, next, notANumber, operation);
    return loop !== undefined;
  },
);

const storeOtherKind = /* @__PURE__ */ outOfLine((data: DataView, at: number, kind: Kind, cell: FloatCell) =>
  storeNumber(data, at, kind, cell),
);

/** Sets `count` checked elements to `next(index)`. */
export function generateElements(operation: string, view: RawView, first: number, count: number, next: Next): void {
  if (tryOwnLoop(operation, view, first, count, next)) return;
  const { data } = view.memory;
  const isF32 = view.kind === Kind.F32;
  const stride = view.stride | 0;
  const end = count | 0;
  for (
    let index = 0, at = (first + view.fieldOffset) | 0;
    index < end;
    index = (index + 1) | 0, at = (at + stride) | 0
  ) {
    const value = next(index);
    if (typeof value !== 'number') throw notANumber(operation, index, value);
    if (isF32) data.setFloat32(at, value, true);
    else storeOtherKind(data, at, view.kind, pass(value) as FloatCell);
  }
}
