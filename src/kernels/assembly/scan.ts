/** Zero in each lane where one of the 64 bytes at `at` equals `wanted`. */
function distance64(at: usize, wanted: v128): v128 {
  return i8x16.min_u(
    i8x16.min_u(v128.xor(v128.load(at), wanted), v128.xor(v128.load(at, 16), wanted)),
    i8x16.min_u(v128.xor(v128.load(at, 32), wanted), v128.xor(v128.load(at, 48), wanted)),
  );
}

function matches(at: usize, wanted: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
}

/** The range holds 16 bytes or more. */
export function findByte(first: usize, end: usize, byte: u8): i32 {
  const wanted = i8x16.splat(byte);
  const headEnd = min(end, first + 32);
  let at = first;
  for (; at + 16 <= headEnd; at += 16) {
    const found = matches(at, wanted);
    if (found) return <i32>at + ctz(found);
  }
  at = max(first, at & ~15);
  while (at + 64 <= end && i8x16.all_true(inline.always(distance64(at, wanted)))) at += 64;
  for (; at + 16 < end; at += 16) {
    const found = matches(at, wanted);
    if (found) return <i32>at + ctz(found);
  }
  const found = matches(end - 16, wanted);
  return found ? <i32>end - 16 + ctz(found) : -1;
}
