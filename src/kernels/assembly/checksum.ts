/** `mix` of ../checksum.ts, on four lanes. */
function mix(lanes: v128, at: usize): v128 {
  const product = i32x4.mul(v128.xor(lanes, v128.load(at)), i32x4.splat(0x9e3779b1));
  return i32x4.mul(v128.xor(product, i32x4.shr_u(product, 15)), i32x4.splat(0x85ebca6b));
}

/** Mixes [first, end), whole stripes of 128 bytes, into the 32 lanes at `lanes`. */
export function mixStripes(lanes: usize, first: usize, end: usize): void {
  let a = v128.load(lanes);
  let b = v128.load(lanes, 16);
  let c = v128.load(lanes, 32);
  let d = v128.load(lanes, 48);
  let e = v128.load(lanes, 64);
  let f = v128.load(lanes, 80);
  let g = v128.load(lanes, 96);
  let h = v128.load(lanes, 112);
  for (let at = first; at < end; at += 128) {
    a = inline.always(mix(a, at));
    b = inline.always(mix(b, at + 16));
    c = inline.always(mix(c, at + 32));
    d = inline.always(mix(d, at + 48));
    e = inline.always(mix(e, at + 64));
    f = inline.always(mix(f, at + 80));
    g = inline.always(mix(g, at + 96));
    h = inline.always(mix(h, at + 112));
  }
  v128.store(lanes, a);
  v128.store(lanes, b, 16);
  v128.store(lanes, c, 32);
  v128.store(lanes, d, 48);
  v128.store(lanes, e, 64);
  v128.store(lanes, f, 80);
  v128.store(lanes, g, 96);
  v128.store(lanes, h, 112);
}
