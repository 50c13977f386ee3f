// The JavaScript back end's loops: one operation over one batch of elements. Every value is a double, which holds an f32,
// an i32 and a u32 exactly, and a mask is 0 or 1.

/**
 * All programs share these, since none runs inside another, and an engine reaches a constant array at half the cost.
 * There is room for eight operations for each step of the largest program.
 */
export const registers: Float64Array = new Float64Array(2 ** 17);
/** A copy, since an engine takes no exported or imported name for a constant. */
const R = registers;

/** Batches are multiples of this, and a value that is the same for all elements is kept this many times. */
export const UNROLL = 4;

/** Each operand is a place in the registers, and a step: 1, or 0 if it is the same for all elements. */
export interface Instruction {
  readonly loop: (instruction: Instruction, n: number) => void;
  readonly out: number;
  readonly a: number;
  readonly aStep: number;
  readonly b: number;
  readonly bStep: number;
  readonly c: number;
  readonly cStep: number;
  readonly d: number;
  readonly dStep: number;
}

/** `exp` asks for no power past this, either way. */
const LEAST_POWER = -540;
const POWERS_OF_TWO = new Float64Array(-2 * LEAST_POWER).fill(1);
for (let power = 1; power < -LEAST_POWER; power++) {
  POWERS_OF_TWO[power - LEAST_POWER] = POWERS_OF_TWO[power - 1 - LEAST_POWER] * 2;
  POWERS_OF_TWO[-power - LEAST_POWER] = 1 / POWERS_OF_TWO[power - LEAST_POWER];
}

export const LOOPS = {
  /** a × b + c in f32, rounded twice. It also adds, subtracts and multiplies, and so is most of a usual program. */
  mulAddF32: ({ a, aStep, b, bStep, c, cStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b, k = c; o < end; o = (o + UNROLL) | 0) {
      R[o] = Math.fround(Math.fround(R[i] * R[j]) + R[k]);
      R[(o + 1) | 0] = Math.fround(Math.fround(R[(i + 1) | 0] * R[(j + 1) | 0]) + R[(k + 1) | 0]);
      R[(o + 2) | 0] = Math.fround(Math.fround(R[(i + 2) | 0] * R[(j + 2) | 0]) + R[(k + 2) | 0]);
      R[(o + 3) | 0] = Math.fround(Math.fround(R[(i + 3) | 0] * R[(j + 3) | 0]) + R[(k + 3) | 0]);
      i = (i + (aStep << 2)) | 0;
      j = (j + (bStep << 2)) | 0;
      k = (k + (cStep << 2)) | 0;
    }
  },
  /** The same for a `b` that all elements share, as most factors are. */
  scaleAddF32: ({ a, aStep, b, c, cStep, out }, n) => {
    for (let o = out, end = out + n, i = a, factor = R[b], k = c; o < end; o = (o + UNROLL) | 0) {
      R[o] = Math.fround(Math.fround(R[i] * factor) + R[k]);
      R[(o + 1) | 0] = Math.fround(Math.fround(R[(i + 1) | 0] * factor) + R[(k + 1) | 0]);
      R[(o + 2) | 0] = Math.fround(Math.fround(R[(i + 2) | 0] * factor) + R[(k + 2) | 0]);
      R[(o + 3) | 0] = Math.fround(Math.fround(R[(i + 3) | 0] * factor) + R[(k + 3) | 0]);
      i = (i + (aStep << 2)) | 0;
      k = (k + (cStep << 2)) | 0;
    }
  },
  /** a < b ? c : d, which makes `lt` and `select`, or both at once. */
  selectLess: ({ a, aStep, b, bStep, c, cStep, d, dStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b, k = c, l = d; o < end; o = (o + UNROLL) | 0) {
      R[o] = R[i] < R[j] ? R[k] : R[l];
      R[(o + 1) | 0] = R[(i + 1) | 0] < R[(j + 1) | 0] ? R[(k + 1) | 0] : R[(l + 1) | 0];
      R[(o + 2) | 0] = R[(i + 2) | 0] < R[(j + 2) | 0] ? R[(k + 2) | 0] : R[(l + 2) | 0];
      R[(o + 3) | 0] = R[(i + 3) | 0] < R[(j + 3) | 0] ? R[(k + 3) | 0] : R[(l + 3) | 0];
      i = (i + (aStep << 2)) | 0;
      j = (j + (bStep << 2)) | 0;
      k = (k + (cStep << 2)) | 0;
      l = (l + (dStep << 2)) | 0;
    }
  },
  add: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] + R[j];
  },
  sub: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] - R[j];
  },
  mul: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] * R[j];
  },
  div: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] / R[j];
  },
  min: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = Math.min(R[i], R[j]);
  },
  max: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = Math.max(R[i], R[j]);
  },
  neg: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = -R[i];
  },
  abs: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.abs(R[i]);
  },
  sqrt: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.sqrt(R[i]);
  },
  floor: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.floor(R[i]);
  },
  ceil: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.ceil(R[i]);
  },
  trunc: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.trunc(R[i]);
  },
  le: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] <= R[j] ? 1 : 0;
  },
  eq: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] === R[j] ? 1 : 0;
  },
  powerOfTwo: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = POWERS_OF_TWO[(R[i] | 0) - LEAST_POWER];
  },
  imul: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = Math.imul(R[i], R[j]);
  },
  and: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] & R[j];
  },
  or: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] | R[j];
  },
  xor: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] ^ R[j];
  },
  shl: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] << R[j];
  },
  shr: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] >> R[j];
  },
  unsignedShr: ({ a, aStep, b, bStep, out }, n) => {
    for (let o = out, end = out + n, i = a, j = b; o < end; o++, i += aStep, j += bStep) R[o] = R[i] >>> R[j];
  },
  toF32: ({ a, aStep, out }, n) => {
    for (let o = out, end = out + n, i = a; o < end; o++, i += aStep) R[o] = Math.fround(R[i]);
  },
} satisfies Record<string, Instruction['loop']>;

export type LoopName = keyof typeof LOOPS;
