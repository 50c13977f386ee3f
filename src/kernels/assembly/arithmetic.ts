import { joinPieces } from './floats';
import { F32, I32 } from './kinds';

// The values of Operation in ../arithmetic.ts.
const ADD_SCALED = 0;
const MULTIPLY = 1;
const SCALE = 2;
const CLAMP = 3;

let upperBound: f64 = 0;

export function setUpperBound(high: i32, middle: i32, low: i32): void {
  upperBound = joinPieces(high, middle, low);
}

function combine<T>(operation: i32, value: v128, other: v128, a: v128, b: v128): v128 {
  if (operation === ADD_SCALED) return v128.add<T>(value, v128.mul<T>(other, a));
  if (operation === MULTIPLY) return v128.mul<T>(value, other);
  if (operation === SCALE) return v128.mul<T>(value, a);
  if (isFloat<T>()) return v128.pmin<T>(v128.pmax<T>(value, a), b);
  return v128.min<T>(v128.max<T>(value, a), b);
}

/** Processors differ in the sign and payload that they give a NaN. */
function canonicalise<T>(first: usize, end: usize): void {
  const canonical = sizeof<T>() === 4 ? i32x4.splat(0x7fc00000) : i64x2.splat((<i64>0x7ff80000) << 32);
  for (let at = first; at < end; at += 16) {
    const values = v128.load(at);
    v128.store(at, v128.bitselect(values, canonical, v128.eq<T>(values, values)));
  }
}

function combineAll<T>(operation: i32, first: usize, source: usize, size: usize, operand: T): void {
  const a = v128.splat<T>(operand);
  const b = v128.splat<T>(<T>upperBound);
  const end = first + size;
  // Any NaN among the results shows in their sum, which costs less than a test of each.
  let sum = i32x4.splat(0);
  let at = first;
  let from = source;
  for (const wideEnd = first + (size & ~63); at < wideEnd; at += 64, from += 64) {
    const r0 = inline.always(combine<T>(operation, v128.load(at), v128.load(from), a, b));
    const r1 = inline.always(combine<T>(operation, v128.load(at, 16), v128.load(from, 16), a, b));
    const r2 = inline.always(combine<T>(operation, v128.load(at, 32), v128.load(from, 32), a, b));
    const r3 = inline.always(combine<T>(operation, v128.load(at, 48), v128.load(from, 48), a, b));
    v128.store(at, r0);
    v128.store(at, r1, 16);
    v128.store(at, r2, 32);
    v128.store(at, r3, 48);
    if (isFloat<T>()) sum = v128.add<T>(sum, v128.add<T>(v128.add<T>(r0, r1), v128.add<T>(r2, r3)));
  }
  for (; at < end; at += 16, from += 16) {
    const result = inline.always(combine<T>(operation, v128.load(at), v128.load(from), a, b));
    v128.store(at, result);
    if (isFloat<T>()) sum = v128.add<T>(sum, result);
  }
  if (isFloat<T>() && v128.any_true(v128.ne<T>(sum, sum))) canonicalise<T>(first, end);
}

function dispatch<T>(operation: i32, target: usize, source: usize, size: usize, operand: T): void {
  if (operation === ADD_SCALED) inline.always(combineAll<T>(ADD_SCALED, target, source, size, operand));
  else if (operation === MULTIPLY) inline.always(combineAll<T>(MULTIPLY, target, source, size, operand));
  else if (operation === SCALE) inline.always(combineAll<T>(SCALE, target, source, size, operand));
  else inline.always(combineAll<T>(CLAMP, target, source, size, operand));
}

/** `code` is the operation times 16 plus the kind. `size` is a multiple of 16. */
export function arithmetic(code: i32, target: usize, source: usize, size: usize, high: i32, mid: i32, low: i32): void {
  const operand = joinPieces(high, mid, low);
  if ((code & 15) === F32) dispatch<f32>(code >> 4, target, source, size, <f32>operand);
  else if ((code & 15) === I32) dispatch<i32>(code >> 4, target, source, size, <i32>operand);
  else dispatch<f64>(code >> 4, target, source, size, <f64>operand);
}
