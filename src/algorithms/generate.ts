import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView, View } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { Kind, type NumberArray, register, storeRegister } from '../kernels/numbers.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';

type Next = (index: number) => unknown;

function notANumber(index: number, value: unknown): Error {
  return invalid('generate', `the callback's result for index ${index}`, 'a number', value);
}

type ArrayLoop = (first: number, step: number, count: number, next: Next, refusal: typeof notANumber) => void;

/** The loop closes over its array, so that the engine can treat that as a constant. */
function generateInto(array: NumberArray): ArrayLoop {
  return (first, step, count, next, refusal) => {
    const end = count | 0;
    const stride = step | 0;
    for (let index = 0, at = first | 0; index < end; index = (index + 1) | 0, at = (at + stride) | 0) {
      const value = next(index);
      if (typeof value !== 'number') throw refusal(index, value);
      array[at] = value;
    }
  };
}

function generateThroughSetter(set: View['set'], first: number, stride: number, count: number, next: Next): void {
  for (let index = 0, p = first | 0; index < count; index++, p = (p + stride) | 0) set(p, next(index));
}

const arrayLoops = /* @__PURE__ */ new LoopCopies(generateInto, loopTexts.generateInto);
const setterLoops = /* @__PURE__ */ new LoopCopies(generateThroughSetter, loopTexts.generateThroughSetter);
const storeOtherKind = /* @__PURE__ */ outOfLine(storeRegister);

/** For a fresh closure: small enough to be inlined into a hot caller, and with one shape of store for every kind. */
function generateNumbers(view: RawView, first: number, count: number, next: Next): void {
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
    if (typeof value !== 'number') throw notANumber(index, value);
    if (isF32) {
      data.setFloat32(at, value, true);
    } else {
      register[0] = value;
      storeOtherKind(data, at, view.kind);
    }
  }
}

function bindOwnLoop(view: RawView, count: number, next: Next): ArrayLoop | undefined {
  const loop = arrayLoops.countWork(next, count, view.kind)?.(view.memory.array(view.kind));
  if (loop !== undefined) {
    view.boundLoops ??= new WeakMap();
    view.boundLoops.set(next, loop);
  }
  return loop;
}

/** Checks the call, and does the work unless it is best left to `generateNumbers`. Returns how many are left. */
const generateInOwnLoop = /* @__PURE__ */ outOfLine(
  (operation: string, view: RawView, first: number, n: number, next: Next): number => {
    const count = checkRange(operation, view, first, n);
    requireFunction(operation, next);
    const { kind, size, stride } = view;
    const at = first + view.fieldOffset;
    if (kind === Kind.None || kind > Kind.F64 || ((at | stride) & (size - 1)) !== 0 || view.arena.isGuarded) {
      setterLoops.pick(next, count, kind)((view as View).set, first, stride, count, next);
      return 0;
    }
    const loop = (view.boundLoops?.get(next) as ArrayLoop | undefined) ?? bindOwnLoop(view, count, next);
    if (loop === undefined) return count;
    const sizeBits = 31 - Math.clz32(size);
    loop(at >> sizeBits, stride >> sizeBits, count, next, notANumber);
    return 0;
  },
);

/** Short, since what an engine inlines of it comes out of what it would have inlined of the caller's own helpers. */
function generateCounted(operation: string, view: RawView, first: number, n: number, next: Next): number {
  if (generateInOwnLoop(operation, view, first, n, next) > 0) generateNumbers(view, first, n, next);
  return n > 0 ? first + n * view.stride : first;
}

/**
 * Sets `n` elements to `next(index)`, called once for each in order, and returns their end. No garbage for a callback
 * that is made once and reused.
 *
 * @example
 * const tone = (i: number) => Math.sin(i / 10);
 * generateN(samples, block, 128, tone);
 */
export function generateN<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  next: (index: number) => NoInfer<Value>,
): Offset<Of> {
  return generateCounted('generateN', view, first, n, next);
}

/** As `generateN`, for the range [first, last). */
export function generate<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  next: (index: number) => NoInfer<Value>,
): Offset<Of> {
  return generateCounted('generate', view, first, checkUntil('generate', view, first, last), next);
}
