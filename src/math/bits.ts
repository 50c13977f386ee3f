// The only access to the bits of a double. In WebAssembly each of these is an instruction or two, and needs no memory.
const scratch = /* @__PURE__ */ new ArrayBuffer(8);
const float = /* @__PURE__ */ new Float64Array(scratch);
const words = /* @__PURE__ */ new Int32Array(scratch);

/** The sign, the exponent and the first 20 bits of the fraction, as an int32. */
export function highWord(x: number): number {
  float[0] = x;
  return words[1];
}

/** The last 32 bits of the fraction, as an int32. */
export function lowWord(x: number): number {
  float[0] = x;
  return words[0];
}

export function fromWords(high: number, low: number): number {
  words[0] = low;
  words[1] = high;
  return float[0];
}
