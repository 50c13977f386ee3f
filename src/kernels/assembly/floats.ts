// An engine may box a float that crosses between JavaScript and WebAssembly, so a double crosses as small integers.

let result: f64 = 0;

export function joinPieces(high: i32, middle: i32, low: i32): f64 {
  return reinterpret<f64>(((<u64>high) << 40) | ((<u64>middle) << 16) | <u64>low);
}

export function setResult(value: f64): void {
  result = value;
}

/** The 16 bits of the last reduction's result that start at bit `shift`. */
export function resultBits(shift: i32): i32 {
  return <i32>(reinterpret<u64>(result) >> shift) & 0xffff;
}
