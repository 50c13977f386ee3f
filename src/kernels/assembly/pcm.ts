// `count` is a multiple of 8, and `size` is that of an integer sample. One of a single byte is unsigned.

/** Four samples, each at the top of its lane. */
function loadSamples(at: usize, size: usize): v128 {
  if (size === 4) return v128.load(at);
  if (size === 2) return i32x4.shl(v128.load16x4_u(at), 16);
  if (size === 1) {
    const bytes = v128.xor(v128.load32_zero(at), i8x16.splat(-128));
    return i8x16.swizzle(bytes, i32x4(0xffffff, 0x1ffffff, 0x2ffffff, 0x3ffffff));
  }
  const triples = v128.load32_lane(at + 8, v128.load64_zero(at), 2);
  return i8x16.swizzle(triples, i32x4(0x20100ff, 0x50403ff, 0x80706ff, 0xb0a09ff));
}

export function pcmToFloats(target: usize, source: usize, count: usize, size: usize): void {
  const unit = f32x4.splat(1.0 / 2147483648.0);
  for (let t = target, s = source, end = target + count * 4; t < end; t += 32, s += 8 * size) {
    v128.store(t, f32x4.mul(f32x4.convert_i32x4_s(inline.always(loadSamples(s, size))), unit));
    v128.store(t, f32x4.mul(f32x4.convert_i32x4_s(inline.always(loadSamples(s + 4 * size, size))), unit), 16);
  }
}

function toIntegers(at: usize, fullScale: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(at), fullScale)));
}

/** Four samples of three bytes, in the first twelve. */
function toTriples(samples: v128): v128 {
  const clamped = i32x4.max_s(i32x4.min_s(samples, i32x4.splat(0x7fffff)), i32x4.splat(-0x800000));
  return i8x16.swizzle(clamped, i32x4(0x4020100, 0x9080605, 0xe0d0c0a, -1));
}

export function floatsToPcm(target: usize, source: usize, count: usize, size: usize): void {
  const fullScale = f32x4.splat(<f32>((<u32>1) << (8 * <u32>size - 1)));
  for (let t = target, s = source, end = source + count * 4; s < end; t += 8 * size, s += 32) {
    const low = inline.always(toIntegers(s, fullScale));
    const high = inline.always(toIntegers(s + 16, fullScale));
    const halves = i16x8.narrow_i32x4_s(low, high);
    if (size === 2) {
      v128.store(t, halves);
    } else if (size === 1) {
      v128.store64_lane(t, v128.xor(i8x16.narrow_i16x8_s(halves, halves), i8x16.splat(-128)), 0);
    } else if (size === 4) {
      v128.store(t, low);
      v128.store(t, high, 16);
    } else {
      const triples = inline.always(toTriples(high));
      v128.store(t, inline.always(toTriples(low)));
      v128.store64_lane(t + 12, triples, 0);
      v128.store32_lane(t + 20, triples, 2);
    }
  }
}
