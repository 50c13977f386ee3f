// Loads and stores a field of `n` elements, the first of which lies at `first`, from and to the registers at `place`.
import { FloatCell } from '../../engine/floats.js';
import { NAN_F32, NAN_F64_HIGH } from '../../kernels/arithmetic.js';
import type { Memory } from '../../kernels/memory.js';
import { Kind, loadNumber, type NumberArray, storeNumber } from '../../kernels/numbers.js';
import type { ElementField } from '../graph.js';
import { registers, UNROLL } from './loops.js';

const R = registers;
const cell = new FloatCell();

function isAlignedF32({ byteOffset }: Memory, { kind, stride }: ElementField, first: number): boolean {
  return kind === Kind.F32 && (((byteOffset + first) | stride) & 3) === 0;
}

/** Each of these two takes all but the last few of aligned f32, and returns how many. */
function loadFloats(floats: NumberArray, first: number, step: number, n: number, place: number): number {
  const end = place + (n & -UNROLL);
  for (let o = place, i = first; o < end; o += UNROLL, i = (i + step) | 0) {
    R[o] = floats[i];
    R[(o + 1) | 0] = floats[(i = (i + step) | 0)];
    R[(o + 2) | 0] = floats[(i = (i + step) | 0)];
    R[(o + 3) | 0] = floats[(i = (i + step) | 0)];
  }
  return end - place;
}

function storeFloats(
  floats: NumberArray,
  first: number,
  step: number,
  n: number,
  place: number,
  placeStep: number,
): number {
  let done = 0;
  for (
    let o = place, i = first;
    done + UNROLL <= n;
    done += UNROLL, o = (o + (placeStep << 2)) | 0, i = (i + step) | 0
  ) {
    const a = R[o];
    const b = R[(o + 1) | 0];
    const c = R[(o + 2) | 0];
    const d = R[(o + 3) | 0];
    // A NaN shows in the sum, and is left to the general loop.
    if (Number.isNaN(a + b + (c + d))) break;
    floats[i] = a;
    floats[(i = (i + step) | 0)] = b;
    floats[(i = (i + step) | 0)] = c;
    floats[(i = (i + step) | 0)] = d;
  }
  return done;
}

export function loadBatch(memory: Memory, field: ElementField, first: number, n: number, place: number): void {
  const { kind, stride } = field;
  let done = 0;
  if (isAlignedF32(memory, field, first))
    done = loadFloats(memory.array(kind), ((memory.byteOffset + first) / 4) | 0, stride >> 2, n, place);
  for (; done < n; done++) R[place + done] = loadNumber(memory.data, first + done * stride, kind).value;
}

export function storeBatch(
  memory: Memory,
  field: ElementField,
  first: number,
  n: number,
  place: number,
  step: number,
): void {
  const { data } = memory;
  const { kind, size, stride } = field;
  const little = kind < Kind.BigEndian;
  let done = 0;
  if (isAlignedF32(memory, field, first))
    done = storeFloats(memory.array(kind), ((memory.byteOffset + first) / 4) | 0, stride >> 2, n, place, step);
  for (; done < n; done++) {
    const at = first + done * stride;
    const value = R[place + done * step];
    cell.value = Number.isNaN(value) ? 0 : value;
    storeNumber(data, at, kind, cell);
    if (Number.isNaN(value))
      data.setInt32(size === 8 && little ? at + 4 : at, size === 8 ? NAN_F64_HIGH : NAN_F32, little);
  }
}
