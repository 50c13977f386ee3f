// For views of f32, f64 and i32. Elements that lie side by side in one buffer run on SIMD. Nothing here makes garbage.

import { checkRange, fitsTwice, requireView } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { addScaledFloats, addScaledVectors, arithmeticLoop, combineVectors, Operation } from '../kernels/arithmetic.js';
import { Kind, register } from '../kernels/numbers.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { requireSameType } from './copy.js';
import { checkTarget, Tolerance } from './overlap.js';

/** Checks `n` elements of a type that the numeric kernels take, and returns their number. */
export function checkNumbers(name: string, view: RawView, first: number, n: number): number {
  requireView(name, view);
  const { kind } = view;
  if (kind !== Kind.F32 && kind !== Kind.F64 && kind !== Kind.I32) {
    throw invalid(name, "the view's type", 'f32, f64 or i32 (transform and reduce take the others)', view.type.name);
  }
  return checkRange(name, view, first, n);
}

function checkOperands(name: string, operation: Operation, kind: Kind): void {
  const a = register[0];
  const b = operation === Operation.Clamp ? register[1] : a;
  if (kind === Kind.I32 && (a !== (a | 0) || b !== (b | 0))) {
    throw invalid(name, 'each operand for i32', 'an integer of 32 bits', a === (a | 0) ? b : a);
  }
  if (operation === Operation.Clamp && !(a <= b)) {
    throw new ArenaError('INVALID_ARGUMENT', `${name}: least (${a}) must be a number no greater than most (${b})`);
  }
}

// Too long for V8 to inline, which keeps its callers short enough to be inlined and take their floats unboxed.
function combine(
  name: string,
  operation: Operation,
  from: RawView,
  source: number,
  n: number,
  target: number,
  to: RawView,
): number {
  // A block of samples takes less time than the general checks.
  if (
    operation === Operation.AddScaled &&
    from === to &&
    from?.kind === Kind.F32 &&
    typeof n === 'number' &&
    n === (n & -4)
  ) {
    const bytes = n * 4;
    const own = from.memory;
    if (fitsTwice(from, source, target, bytes) && (source - target >= bytes || target - source >= bytes)) {
      if (own.wasm !== null) {
        addScaledVectors(own.wasm, target, source, bytes);
        return target + bytes;
      }
      if (((source | target) & 3) === 0 && !own.isWrapped) {
        addScaledFloats(own, target, source, n);
        return target + bytes;
      }
    }
  }
  const count = checkNumbers(name, from, source, n);
  requireSameType(name, from, to);
  checkTarget(name, from, source, count, target, to, Tolerance.InPlace);
  const { memory, kind, size } = from;
  checkOperands(name, operation, kind);
  let done = 0;
  if (memory.wasm !== null && memory === to.memory && from.stride === size && to.stride === size) {
    done = count & (kind === Kind.F64 ? -2 : -4);
    combineVectors(memory.wasm, operation, kind, target, source, done * size);
  }
  const t = target + to.fieldOffset + done * size;
  const s = source + from.fieldOffset + done * size;
  if (done < count)
    arithmeticLoop(kind)(operation, to.memory.data, t, to.stride, memory.data, s, from.stride, count - done);
  return target + count * to.stride;
}

function notANumber(name: string, operand: unknown): ArenaError {
  return invalid(name, 'each operand', 'a number', operand);
}

/**
 * `target[i] += source[i] * factor` for `n` elements. Returns the end of the target. `targetView` is its view where that
 * differs, such as another field. The ranges must be the same or lie apart.
 *
 * @example
 * addScaledN(floats, vx.first, count, x.first, dt);
 */
export function addScaledN<Of, TargetOf = Of>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  factor: number,
  targetView?: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  if (typeof factor !== 'number') throw notANumber('addScaledN', factor);
  register[0] = factor;
  return combine('addScaledN', Operation.AddScaled, view, source, n, target, targetView ?? view);
}

/** `target[i] += source[i]`, otherwise as `addScaledN`. */
export function addN<Of, TargetOf = Of>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  register[0] = 1;
  return combine('addN', Operation.AddScaled, view, source, n, target, targetView ?? view);
}

/** `target[i] *= source[i]`, otherwise as `addScaledN`. */
export function multiplyN<Of, TargetOf = Of>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  register[0] = 1;
  return combine('multiplyN', Operation.Multiply, view, source, n, target, targetView ?? view);
}

/** Multiplies `n` elements by `factor`, and returns their end. */
export function scaleN<Of>(
  view: Elements<number, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  factor: number,
): Offset<Of> {
  if (typeof factor !== 'number') throw notANumber('scaleN', factor);
  register[0] = factor;
  return combine('scaleN', Operation.Scale, view, first, n, first, view);
}

/** Keeps `n` elements from `least` to `most`, and returns their end. A NaN stays one. */
export function clampN<Of>(
  view: Elements<number, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  least: number,
  most: number,
): Offset<Of> {
  if (typeof least !== 'number') throw notANumber('clampN', least);
  if (typeof most !== 'number') throw notANumber('clampN', most);
  register[0] = least;
  register[1] = most;
  return combine('clampN', Operation.Clamp, view, first, n, first, view);
}
