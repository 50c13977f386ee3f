// An engine may box a float that crosses between JavaScript and WebAssembly, so a double crosses as three small integers.

/** A second operand on the way in, or a result on the way out. */
let held: f64 = 0;

export function joinPieces(high: i32, middle: i32, low: i32): f64 {
  return reinterpret<f64>(((<u64>high) << 40) | ((<u64>middle) << 16) | <u64>low);
}

export function hold(value: f64): void {
  held = value;
}

export function heldValue(): f64 {
  return held;
}

export function holdPieces(high: i32, middle: i32, low: i32): void {
  held = joinPieces(high, middle, low);
}

/** The 16 bits of the held value that start at bit `shift`. */
export function heldBits(shift: i32): i32 {
  return <i32>(reinterpret<u64>(held) >> shift) & 0xffff;
}
