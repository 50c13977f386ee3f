// IEEE 754 half precision: a sign, 5 bits of exponent and 10 of fraction.

const INFINITY = 0x7c00;
const NAN = 0x7e00;
/** The exponent of the least normal number. */
const MIN_EXPONENT = -14;
/** Adding this to a smaller number rounds it to an integer, with ties to even. */
const ROUNDER = 2 ** 52;

/** Converts between numbers and the bits of halves. No float crosses a call, where it might be boxed. */
export class HalfConverter {
  /** The value of each half, by its bits. */
  readonly values = new Float32Array(0x10000);
  /** Holds the number that `encode` takes. */
  readonly input = new Float64Array(1);
  private readonly inputBytes = new DataView(this.input.buffer);
  /** For each exponent from the least, how many steps of its fraction make 1. */
  private readonly scales = Float64Array.from({ length: 30 }, (_, index) => 2 ** 24 / (1 << index));

  constructor() {
    for (let bits = 0; bits < 0x8000; bits++) {
      const rank = Math.max((bits >> 10) - 1, 0);
      const value = bits < INFINITY ? (bits - (rank << 10)) / this.scales[rank] : bits === INFINITY ? Infinity : NaN;
      this.values[bits] = value;
      this.values[bits | 0x8000] = -value;
    }
  }

  /** The bits of the half nearest to `input[0]`. */
  encode(): number {
    const top = this.inputBytes.getUint16(6, true);
    const sign = top & 0x8000;
    const exponent = ((top >> 4) & 0x7ff) - 1023;
    const magnitude = Math.abs(this.input[0]);
    if (exponent > 15) return Number.isNaN(magnitude) ? NAN : sign | INFINITY;
    const rank = Math.max(exponent - MIN_EXPONENT, 0);
    // A fraction that rounds up past its bits carries into the exponent, and from the largest number to infinity.
    return sign | ((rank << 10) + (magnitude * this.scales[rank] + ROUNDER - ROUNDER));
  }
}
