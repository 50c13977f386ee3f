// What is known of a number. Every number of a program is a double, and its range says when an integer may hold it.

export interface Range {
  readonly min: number;
  readonly max: number;
  /** Each finite value is a multiple of this power of two. 0 allows fractions. */
  readonly step: number;
  readonly mayBeNaN: boolean;
  readonly mayBeNegativeZero: boolean;
}

const MAX_STEP = 2 ** 10;
const MIN_INT32 = -(2 ** 31);
const MAX_INT32 = 2 ** 31 - 1;
const MAX_UINT32 = 2 ** 32 - 1;
/** Stands for the end of a counter that has no known one. Counting from 2³² to here would take months. */
export const MAX_COUNT: number = 2 ** 53 - 2 ** 40 - 1;

export function rangeOf(min: number, max: number, step: number, mayBeNaN = false, mayBeNegativeZero = false): Range {
  // A bound is NaN where infinities cancel.
  const least = Number.isNaN(min) ? -Infinity : min + 0;
  const most = Number.isNaN(max) ? Infinity : max + 0;
  return {
    min: least,
    max: most,
    step: Math.min(step, MAX_STEP),
    mayBeNaN,
    mayBeNegativeZero: mayBeNegativeZero && least <= 0 && most >= 0,
  };
}

export const ANY: Range = /* @__PURE__ */ rangeOf(-Infinity, Infinity, 0, true, true);
export const BOOLEAN: Range = /* @__PURE__ */ rangeOf(0, 1, 1);
export const INT32: Range = /* @__PURE__ */ rangeOf(MIN_INT32, MAX_INT32, 1);
export const UINT32: Range = /* @__PURE__ */ rangeOf(0, MAX_UINT32, 1);

export function exactly(value: number): Range {
  if (Number.isNaN(value)) return ANY;
  const step = Number.isInteger(value) ? Math.abs(value & -value) || MAX_STEP : 0;
  return rangeOf(value, value, step, false, Object.is(value, -0));
}

/** The one value of a range, if it has only one. */
export function onlyValue({ max, mayBeNaN, mayBeNegativeZero, min }: Range): number | undefined {
  return min === max && !mayBeNaN && !mayBeNegativeZero ? min : undefined;
}

export const isBounded = ({ max, min }: Range): boolean => min > -Infinity && max < Infinity;
export const mayBeZero = ({ max, min }: Range): boolean => min <= 0 && max >= 0;
export const mayBeNegative = ({ mayBeNegativeZero, min }: Range): boolean => min < 0 || mayBeNegativeZero;

/** Whether integer arithmetic is exact for it, apart from the sign of a zero. */
export function isInteger({ max, mayBeNaN, min, step }: Range): boolean {
  return step > 0 && !mayBeNaN && min >= Number.MIN_SAFE_INTEGER && max <= Number.MAX_SAFE_INTEGER;
}

export function isInt32(range: Range): boolean {
  return isInteger(range) && range.min >= MIN_INT32 && range.max <= MAX_INT32;
}

/** The range of `x | 0`. */
export function asInt32({ max, mayBeNaN, min, step }: Range): Range {
  if (min < MIN_INT32 || max > MAX_INT32) return rangeOf(MIN_INT32, MAX_INT32, step || 1);
  const [least, most] = [Math.trunc(min), Math.trunc(max)];
  return mayBeNaN ? rangeOf(Math.min(least, 0), Math.max(most, 0), step || 1) : rangeOf(least, most, step || 1);
}

export function contains(a: Range, b: Range): boolean {
  return (
    a.min <= b.min &&
    a.max >= b.max &&
    a.step <= b.step &&
    (a.mayBeNaN || !b.mayBeNaN) &&
    (a.mayBeNegativeZero || !b.mayBeNegativeZero)
  );
}

export function union(a: Range | undefined, b: Range): Range {
  if (a === undefined || contains(b, a)) return b;
  return rangeOf(
    Math.min(a.min, b.min),
    Math.max(a.max, b.max),
    Math.min(a.step, b.step),
    a.mayBeNaN || b.mayBeNaN,
    a.mayBeNegativeZero || b.mayBeNegativeZero,
  );
}

/** What both allow. Undefined if that is no number. */
export function intersection(a: Range, b: Range): Range | undefined {
  if (contains(b, a)) return a;
  const step = Math.max(a.step, b.step);
  const [low, high] = [Math.max(a.min, b.min), Math.min(a.max, b.max)];
  const [min, max] = step === 0 ? [low, high] : [Math.ceil(low / step) * step, Math.floor(high / step) * step];
  const mayBeNaN = a.mayBeNaN && b.mayBeNaN;
  if (min > max) return mayBeNaN ? a : undefined;
  return rangeOf(min, max, step, mayBeNaN, a.mayBeNegativeZero && b.mayBeNegativeZero);
}

const LOWER_LIMITS = [0, MIN_INT32, -MAX_COUNT, -Infinity];
const UPPER_LIMITS = [0, MAX_INT32, MAX_UINT32, MAX_COUNT, Infinity];

/** The union, with each bound that moved taken to the next of a few limits, so that a loop's analysis ends soon. */
export function widened(before: Range, after: Range): Range {
  const { max, mayBeNaN, mayBeNegativeZero, min, step } = union(before, after);
  if (step === 0) return ANY;
  return rangeOf(
    min < before.min ? (LOWER_LIMITS.find((limit) => limit <= min) as number) : min,
    max > before.max ? (UPPER_LIMITS.find((limit) => limit >= max) as number) : max,
    step,
    mayBeNaN,
    mayBeNegativeZero,
  );
}
