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

function both(a: usize, wantedA: v128, b: usize, wantedB: v128): v128 {
  return v128.and(i8x16.eq(v128.load(a), wantedA), i8x16.eq(v128.load(b), wantedB));
}

function also(lanes: v128, at: usize, wanted: v128): v128 {
  return v128.and(lanes, i8x16.eq(v128.load(at), wanted));
}

/**
 * Tries the places where the needle's first, middle and last bytes match, 16 places at a time. Returns a match, or else
 * the complement of the first place not ruled out: near the end, or as soon as false matches have cost more than the
 * scan, which is where periodic text would make this quadratic.
 */
export function findCandidate(first: usize, end: usize, needle: usize, size: usize): i32 {
  const half = size >> 1;
  const last = size - 1;
  const head = v128.load8_splat(needle);
  const middle = v128.load8_splat(needle + half);
  const tail = v128.load8_splat(needle + last);
  let wasted: usize = 0;
  let at = first;
  while (at + last + 16 <= end) {
    // The wide loop leaves room for the narrow one, which then takes up to four steps.
    for (; at + last + 80 <= end; at += 64) {
      const ending = at + last;
      const a = both(at, head, ending, tail);
      const b = both(at + 16, head, ending + 16, tail);
      const c = both(at + 32, head, ending + 32, tail);
      const d = both(at + 48, head, ending + 48, tail);
      if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
      const low = v128.or(also(a, at + half, middle), also(b, at + half + 16, middle));
      const high = v128.or(also(c, at + half + 32, middle), also(d, at + half + 48, middle));
      if (v128.any_true(v128.or(low, high))) break;
    }
    for (const stop = min(at + 64, end - last - 15); at < stop; at += 16) {
      let found = i8x16.bitmask(also(both(at, head, at + last, tail), at + half, middle));
      for (; found; found &= found - 1) {
        const place = at + ctz(found);
        let same: usize = 1;
        while (same < size && load<u8>(place + same) === load<u8>(needle + same)) same++;
        if (same === size) return <i32>place;
        wasted += same;
        if (wasted > place - first + 256) return ~(<i32>place);
      }
    }
  }
  return ~(<i32>at);
}
