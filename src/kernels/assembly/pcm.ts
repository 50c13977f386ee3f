// `count` is a multiple of 8.

function toFloats(at: usize): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(at)), f32x4.splat(1.0 / 32768));
}

export function pcmToFloats(target: usize, source: usize, count: usize): void {
  for (let done: usize = 0; done < count; done += 4) v128.store(target + done * 4, toFloats(source + done * 2));
}

function toIntegers(at: usize): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(at), f32x4.splat(32768))));
}

export function floatsToPcm(target: usize, source: usize, count: usize): void {
  for (let done: usize = 0; done < count; done += 8) {
    const at = source + done * 4;
    v128.store(target + done * 2, i16x8.narrow_i32x4_s(toIntegers(at), toIntegers(at + 16)));
  }
}
