// Each returns the index of the first byte at which a comparison stops, or `size`, which is 16 or more.

/** Zero in the lanes that stop the comparison. */
function agreement(a: usize, b: usize, stopsAtNul: bool, ignoresCase: bool): v128 {
  const left = ignoresCase ? foldCase(v128.load(a)) : v128.load(a);
  const right = ignoresCase ? foldCase(v128.load(b)) : v128.load(b);
  const equal = i8x16.eq(left, right);
  return stopsAtNul ? v128.and(equal, left) : equal;
}

function foldCase(bytes: v128): v128 {
  // The sum maps A to Z onto the 26 least signed values.
  const isCapital = i8x16.lt_s(i8x16.add(bytes, i8x16.splat(63)), i8x16.splat(-102));
  return v128.or(bytes, v128.and(isCapital, i8x16.splat(32)));
}

function stops(a: usize, b: usize, stopsAtNul: bool, ignoresCase: bool): i32 {
  return i8x16.bitmask(i8x16.eq(inline.always(agreement(a, b, stopsAtNul, ignoresCase)), i8x16.splat(0)));
}

function agreement32(a: usize, b: usize, stopsAtNul: bool, ignoresCase: bool): v128 {
  return i8x16.min_u(
    inline.always(agreement(a, b, stopsAtNul, ignoresCase)),
    inline.always(agreement(a + 16, b + 16, stopsAtNul, ignoresCase)),
  );
}

function compare(a: usize, b: usize, size: usize, stopsAtNul: bool, ignoresCase: bool): usize {
  const head = inline.always(stops(a, b, stopsAtNul, ignoresCase));
  if (head) return ctz(head);
  let at: usize = 16;
  for (; at + 64 <= size; at += 64) {
    const low = inline.always(agreement32(a + at, b + at, stopsAtNul, ignoresCase));
    const high = inline.always(agreement32(a + at + 32, b + at + 32, stopsAtNul, ignoresCase));
    if (!i8x16.all_true(i8x16.min_u(low, high))) break;
  }
  for (; at < size; at += 16) {
    at = min(at, size - 16);
    const found = inline.always(stops(a + at, b + at, stopsAtNul, ignoresCase));
    if (found) return at + ctz(found);
  }
  return size;
}

export function mismatch(a: usize, b: usize, size: usize): usize {
  return inline.always(compare(a, b, size, false, false));
}

export function mismatchOrNul(a: usize, b: usize, size: usize): usize {
  return inline.always(compare(a, b, size, true, false));
}

export function foldedMismatchOrNul(a: usize, b: usize, size: usize): usize {
  return inline.always(compare(a, b, size, true, true));
}
