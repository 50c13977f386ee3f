/** `size` is 16 or more, and a multiple of the pattern's period. */
function fillVectors(first: usize, size: usize, pattern: v128): void {
  const end = first + size;
  let at = first;
  for (; at + 128 <= end; at += 128) {
    v128.store(at, pattern);
    v128.store(at, pattern, 16);
    v128.store(at, pattern, 32);
    v128.store(at, pattern, 48);
    v128.store(at, pattern, 64);
    v128.store(at, pattern, 80);
    v128.store(at, pattern, 96);
    v128.store(at, pattern, 112);
  }
  for (; at + 16 < end; at += 16) v128.store(at, pattern);
  v128.store(end - 16, pattern);
}

/** `size` is 16 or more. */
export function fillBytes(first: usize, size: usize, byte: u8): void {
  if (size > 256) memory.fill(first, byte, size);
  else fillVectors(first, size, i8x16.splat(byte));
}

function loadPattern(at: usize, period: usize): v128 {
  if (period === 4) return v128.load32_splat(at);
  if (period === 8) return v128.load64_splat(at);
  if (period === 2) return v128.load16_splat(at);
  return period === 1 ? v128.load8_splat(at) : v128.load(at);
}

/** Repeats the first `period` bytes, a power of two up to 16, over `size` bytes, 16 or more. */
export function repeat(first: usize, size: usize, period: usize): void {
  fillVectors(first, size, loadPattern(first, period));
}
