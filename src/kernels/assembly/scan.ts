/** Zero in each lane where one of the 64 bytes at `at` equals `wanted`. */
function distance64(at: usize, wanted: v128): v128 {
  return i8x16.min_u(
    i8x16.min_u(v128.xor(v128.load(at), wanted), v128.xor(v128.load(at, 16), wanted)),
    i8x16.min_u(v128.xor(v128.load(at, 32), wanted), v128.xor(v128.load(at, 48), wanted)),
  );
}

function least64(at: usize): v128 {
  return i8x16.min_u(i8x16.min_u(v128.load(at), v128.load(at, 16)), i8x16.min_u(v128.load(at, 32), v128.load(at, 48)));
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

function zeros(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(0)));
}

/** The position of the first zero among the 64 bytes at `at`, or 64. */
function firstZero64(at: usize): i32 {
  const low = <u32>(zeros(at) | (zeros(at + 16) << 16));
  const high = <u32>(zeros(at + 32) | (zeros(at + 48) << 16));
  return <i32>ctz(<u64>low | ((<u64>high) << 32));
}

/** `findByte` for 0, which needs no comparison in its wide loop. */
export function findNul(first: usize, end: usize): i32 {
  if (end - first < 80) return findByte(first, end, 0);
  // Most strings are short: they end before the wide loop would pay.
  const head = zeros(first);
  if (head) return <i32>first + ctz(head);
  let index = inline.always(firstZero64(first + 16));
  if (index < 64) return <i32>first + 16 + index;
  let at = (first + 80) & ~15;
  for (; at + 256 <= end; at += 256) {
    const low = i8x16.min_u(inline.always(least64(at)), inline.always(least64(at + 64)));
    const high = i8x16.min_u(inline.always(least64(at + 128)), inline.always(least64(at + 192)));
    if (!i8x16.all_true(i8x16.min_u(low, high))) break;
  }
  while (at + 64 < end && i8x16.all_true(inline.always(least64(at)))) at += 64;
  at = min(at, end - 64);
  index = inline.always(firstZero64(at));
  return index < 64 ? <i32>at + index : -1;
}
