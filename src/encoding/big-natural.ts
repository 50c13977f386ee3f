import type { FloatCell } from '../engine/floats.js';

const LIMB_BITS = 24;
const LIMB = 2 ** LIMB_BITS;
/** The most decimal digits of a power of ten that fits in a limb. */
const LIMB_DIGITS = 7;

/** 10⁰ to 10²², which are all that a double holds exactly. */
export const POWERS_OF_TEN: Float64Array = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, power) =>
  Number(`1e${power}`),
);

/**
 * A natural number of fixed room, for the rare conversions between text and doubles that float arithmetic cannot round
 * correctly. A bigint would allocate. Factors and divisors are at most 2²⁴, so every product is exact in a double.
 */
export class BigNatural {
  private readonly limbs = new Int32Array(192);
  private length = 0;
  /** Whether a division since `clear` has left a remainder. */
  isInexact = false;

  clear(): void {
    this.length = 0;
    this.isInexact = false;
  }

  get bitLength(): number {
    return this.length === 0 ? 0 : (this.length - 1) * LIMB_BITS + 32 - Math.clz32(this.limbs[this.length - 1]);
  }

  /** The addend may be negative, as long as the result is not. */
  multiplyAdd(factor: number, addend: number): void {
    const { limbs } = this;
    let carry = addend;
    for (let index = 0; index < this.length; index++) {
      const product = limbs[index] * factor + carry;
      carry = Math.floor(product / LIMB) | 0;
      limbs[index] = product - carry * LIMB;
    }
    if (carry !== 0) limbs[this.length++] = carry;
  }

  /** Returns the remainder. */
  divide(divisor: number): number {
    const { limbs } = this;
    let remainder = 0;
    for (let index = this.length - 1; index >= 0; index--) {
      const dividend = remainder * LIMB + limbs[index];
      const quotient = (dividend / divisor) | 0;
      limbs[index] = quotient;
      remainder = (dividend - quotient * divisor) | 0;
    }
    if (this.length > 0 && limbs[this.length - 1] === 0) this.length--;
    if (remainder !== 0) this.isInexact = true;
    return remainder;
  }

  /** Multiplies by 2^power, rounding down. */
  scaleByTwo(power: number): void {
    for (let left = power; left > 0; left -= LIMB_BITS) this.multiplyAdd(1 << Math.min(left, LIMB_BITS), 0);
    for (let left = -power; left > 0; left -= LIMB_BITS) this.divide(1 << Math.min(left, LIMB_BITS));
  }

  /** Multiplies by 10^power, rounding down. */
  scaleByTen(power: number): void {
    for (let left = power; left > 0; left -= LIMB_DIGITS)
      this.multiplyAdd(POWERS_OF_TEN[Math.min(left, LIMB_DIGITS)] | 0, 0);
    for (let left = -power; left > 0; left -= LIMB_DIGITS) this.divide(POWERS_OF_TEN[Math.min(left, LIMB_DIGITS)] | 0);
  }

  /** Sets `result` to the number, which is at most 2⁵³, times 2^power. */
  toFloat(power: number, result: FloatCell): void {
    let value = 0;
    for (let index = this.length - 1; index >= 0; index--) value = value * LIMB + this.limbs[index];
    // In steps, since Math.pow need not be exact.
    for (let left = power; left > 0; left -= LIMB_BITS) value *= 1 << Math.min(left, LIMB_BITS);
    for (let left = -power; left > 0; left -= LIMB_BITS) value /= 1 << Math.min(left, LIMB_BITS);
    result.value = value;
  }
}

export const big: BigNatural = /* @__PURE__ */ new BigNatural();
