// Each takes a multiple of eight elements, eight or more, and leaves its result for `resultBits`.
import { setResult } from './floats';
import { F32, I32 } from './kinds';

function pairAsDoubles<T>(at: usize, pair: usize): v128 {
  if (sizeof<T>() === 8) return v128.load(at + pair * 16);
  return f64x2.promote_low_f32x4(v128.load64_zero(at + pair * 8));
}

function sumFloats<T>(first: usize, count: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at = first, end = first + count * sizeof<T>(); at < end; at += 8 * sizeof<T>()) {
    a = f64x2.add(a, inline.always(pairAsDoubles<T>(at, 0)));
    b = f64x2.add(b, inline.always(pairAsDoubles<T>(at, 1)));
    c = f64x2.add(c, inline.always(pairAsDoubles<T>(at, 2)));
    d = f64x2.add(d, inline.always(pairAsDoubles<T>(at, 3)));
  }
  const total = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

function sumIntegers(first: usize, count: usize): f64 {
  let total = i64x2.splat(0);
  for (let at = first, end = first + count * 4; at < end; at += 32) {
    const low = i64x2.add(v128.load32x2_s(at), v128.load32x2_s(at, 8));
    const high = i64x2.add(v128.load32x2_s(at, 16), v128.load32x2_s(at, 24));
    total = i64x2.add(total, i64x2.add(low, high));
  }
  return <f64>(i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1));
}

export function sum(kind: i32, first: usize, count: usize): void {
  if (kind === I32) setResult(sumIntegers(first, count));
  else setResult(kind === F32 ? sumFloats<f32>(first, count) : sumFloats<f64>(first, count));
}

function better<T>(isMax: bool, a: v128, b: v128): v128 {
  return isMax ? v128.max<T>(a, b) : v128.min<T>(a, b);
}

function extremeOf<T>(isMax: bool, first: usize, count: usize): f64 {
  let even = v128.load(first);
  let odd = even;
  for (let at = first, end = first + count * sizeof<T>(); at < end; at += 32) {
    even = inline.always(better<T>(isMax, even, v128.load(at)));
    odd = inline.always(better<T>(isMax, odd, v128.load(at, 16)));
  }
  let best = better<T>(isMax, even, odd);
  best = better<T>(isMax, best, v128.shuffle<i64>(best, best, 1, 0));
  if (sizeof<T>() === 4) best = better<T>(isMax, best, v128.shuffle<i32>(best, best, 1, 0, 3, 2));
  return <f64>v128.extract_lane<T>(best, 0);
}

export function extreme(kind: i32, first: usize, count: usize, isMax: bool): void {
  if (kind === I32) setResult(extremeOf<i32>(isMax, first, count));
  else setResult(kind === F32 ? extremeOf<f32>(isMax, first, count) : extremeOf<f64>(isMax, first, count));
}
