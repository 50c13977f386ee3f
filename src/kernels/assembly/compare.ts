// The values of Comparison in ../compare.ts.
const BYTES = 0;
const FOLDED_TEXT = 2;

function foldCase(bytes: v128): v128 {
  // The sum maps A to Z onto the 26 least signed values.
  const isCapital = i8x16.lt_s(i8x16.add(bytes, i8x16.splat(63)), i8x16.splat(-102));
  return v128.or(bytes, v128.and(isCapital, i8x16.splat(32)));
}

/** The index of the first byte at which a comparison stops, or `size`, which is 16 or more. */
export function mismatch(a: usize, b: usize, size: usize, how: i32): usize {
  // A NUL stops a text. Among bytes, this hides it.
  const notNul = i8x16.splat(how === BYTES ? 1 : 0);
  for (let at: usize = 0; at < size; at += 16) {
    at = min(at, size - 16);
    let left = v128.load(a + at);
    let right = v128.load(b + at);
    if (how === FOLDED_TEXT) {
      left = inline.always(foldCase(left));
      right = inline.always(foldCase(right));
    }
    const agreement = v128.and(i8x16.eq(left, right), v128.or(left, notNul));
    const stops = i8x16.bitmask(i8x16.eq(agreement, i8x16.splat(0)));
    if (stops) return at + ctz(stops);
  }
  return size;
}
