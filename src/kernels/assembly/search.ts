/** Zero in the lanes that hold `wanted` or a NUL. */
function distanceOrNul(at: usize, wanted: v128): v128 {
  const bytes = v128.load(at);
  return i8x16.min_u(v128.xor(bytes, wanted), bytes);
}

/** The range holds 16 bytes or more. */
export function findByteOrNul(first: usize, end: usize, byte: u8): i32 {
  const wanted = i8x16.splat(byte);
  let at = first;
  if (i8x16.all_true(distanceOrNul(first, wanted))) {
    for (at = (first + 16) & ~15; at + 64 <= end; at += 64) {
      const low = i8x16.min_u(distanceOrNul(at, wanted), distanceOrNul(at + 16, wanted));
      const high = i8x16.min_u(distanceOrNul(at + 32, wanted), distanceOrNul(at + 48, wanted));
      if (!i8x16.all_true(i8x16.min_u(low, high))) break;
    }
  }
  for (; at < end; at += 16) {
    at = min(at, end - 16);
    const found = i8x16.bitmask(i8x16.eq(distanceOrNul(at, wanted), i8x16.splat(0)));
    if (found) return <i32>at + ctz(found);
  }
  return -1;
}

/** The range holds 16 bytes or more. */
export function findLastByte(first: usize, end: usize, byte: u8): i32 {
  const wanted = i8x16.splat(byte);
  for (let at = end; at > first; ) {
    at = max(at, first + 16) - 16;
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found) return <i32>at + 31 - clz(found);
  }
  return -1;
}

/**
 * Tries the places where the needle's first, middle and last bytes match, 16 places at a time. Returns a match, or else
 * the complement of the first place not ruled out: near the end, or as soon as false matches have cost more than the
 * scan, which is where periodic text would make this quadratic.
 */
export function findCandidate(first: usize, end: usize, needle: usize, size: usize): i32 {
  const half = size >> 1;
  const head = v128.load8_splat(needle);
  const middle = v128.load8_splat(needle + half);
  const tail = v128.load8_splat(needle + size - 1);
  let wasted: usize = 0;
  let at = first;
  for (; at + size + 15 <= end; at += 16) {
    const ends = v128.and(i8x16.eq(v128.load(at), head), i8x16.eq(v128.load(at + size - 1), tail));
    for (let found = i8x16.bitmask(v128.and(ends, i8x16.eq(v128.load(at + half), middle))); found; found &= found - 1) {
      const place = at + ctz(found);
      let same: usize = 1;
      while (same < size && load<u8>(place + same) === load<u8>(needle + same)) same++;
      if (same === size) return <i32>place;
      wasted += same;
      if (wasted > place - first + 256) return ~(<i32>place);
    }
  }
  return ~(<i32>at);
}
