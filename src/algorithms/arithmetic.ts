import { checkRange, requireSameType } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { checkFloat, FloatCell, type Passed, pass } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { combineNumbers, Operation } from '../kernels/arithmetic.js';
import { Kind } from '../kernels/numbers.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { checkTarget, Tolerance } from './overlap.js';

/** Checks `n` elements of a type that the numeric kernels take, and returns their number. */
export function checkNumbers(name: string, view: RawView, first: number, n: number): number {
  const count = checkRange(name, view, first, n);
  const { kind } = view;
  if (kind === Kind.F32 || kind === Kind.F64 || kind === Kind.I32) return count;
  throw invalid(name, "the view's type", 'f32, f64 or i32 (transform and reduce take the others)', view.type.name);
}

const operands = { a: /* @__PURE__ */ new FloatCell(), b: /* @__PURE__ */ new FloatCell() };

function checkOperands(name: string, operation: Operation, kind: Kind): void {
  const a = operands.a.value;
  const b = operation === Operation.Clamp ? operands.b.value : a;
  if (kind === Kind.I32 && (a !== (a | 0) || b !== (b | 0))) {
    throw invalid(name, 'each operand for i32', 'an integer of 32 bits', a === (a | 0) ? b : a);
  }
  if (operation === Operation.Clamp && !(a <= b)) {
    throw new ArenaError('INVALID_ARGUMENT', `${name}: least (${a}) must be a number no greater than most (${b})`);
  }
}

const combine = /* @__PURE__ */ outOfLine(
  (
    name: string,
    operation: Operation,
    from: RawView,
    source: number,
    n: number,
    target: number,
    to: RawView,
    a: Passed,
  ) => {
    if (a !== operands.a) throw invalid(name, 'each operand', 'a number', a);
    const count = checkNumbers(name, from, source, n);
    if (to !== from) requireSameType(name, from, to);
    checkTarget(name, from, source, count, target, to, Tolerance.InPlace);
    if (from.kind === Kind.I32 || operation === Operation.Clamp) checkOperands(name, operation, from.kind);
    combineNumbers(operation, to, target, from, source, count, operands);
    return target + count * to.stride;
  },
);

/**
 * `target[i] += source[i] * factor` for `n` elements of `view`. Returns the end of the target. No garbage.
 * @param factor For i32 it must be a 32-bit integer.
 * @param targetView The target's view where that differs, such as another field.
 * @throws `OVERLAP` unless the ranges are the same or apart, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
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
  return combine(
    'addScaledN',
    Operation.AddScaled,
    view,
    source,
    n,
    target,
    targetView ?? view,
    pass(factor, operands.a),
  );
}

/**
 * `target[i] += source[i]` for `n` elements of `view`. Returns the end of the target. No garbage.
 * @param targetView The target's view where that differs.
 * @throws `OVERLAP` unless the ranges are the same or apart, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
 */
export function addN<Of, TargetOf = Of>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  return combine('addN', Operation.AddScaled, view, source, n, target, targetView ?? view, pass(1, operands.a));
}

/**
 * `target[i] *= source[i]` for `n` elements of `view`. Returns the end of the target. No garbage.
 * @param targetView The target's view where that differs.
 * @throws `OVERLAP` unless the ranges are the same or apart, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32
 */
export function multiplyN<Of, TargetOf = Of>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView?: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  return combine('multiplyN', Operation.Multiply, view, source, n, target, targetView ?? view, pass(1, operands.a));
}

/**
 * Multiplies the `n` elements of `view` at `first` by `factor`, and returns their end. No garbage.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32, or for a `factor` that an i32 view cannot hold
 */
export function scaleN<Of>(
  view: Elements<number, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  factor: number,
): Offset<Of> {
  return combine('scaleN', Operation.Scale, view, first, n, first, view, pass(factor, operands.a));
}

/**
 * Clamps the `n` elements of `view` at `first`, and returns their end. A NaN stays NaN. No garbage.
 * @param least The lower limit. It must not exceed the upper one, `most`, and for i32 both must be integers.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` unless f32, f64 or i32, or for wrong limits
 */
export function clampN<Of>(
  view: Elements<number, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  least: number,
  most: number,
): Offset<Of> {
  checkFloat('clampN', 'each operand', pass(most, operands.b));
  return combine('clampN', Operation.Clamp, view, first, n, first, view, pass(least, operands.a));
}
