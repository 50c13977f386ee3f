import { isSignedKind, Kind } from '../../kernels/numbers.js';
import { VECTOR_BYTES } from '../../kernels/wasm.js';
import { type Bytes, bytesOf, i32Const, Simd, simd, unsigned } from '../../wasm/binary.js';
import type { ElementField } from '../graph.js';
import type { Emitter, Lanes } from './emitter.js';
import { opcodeOf } from './instructions.js';

const WORD_BYTES = 4;

function isPlainWord({ kind, size }: ElementField): boolean {
  return size === WORD_BYTES && kind < Kind.BigEndian;
}

function isInElementOf(field: ElementField, other: ElementField): boolean {
  return other.elementStart === field.elementStart && other.elementEnd === field.elementEnd;
}

export class FieldAccess {
  constructor(
    private readonly emitter: Emitter,
    /** The first of these elements among those of the turn, and how many they are: 4 or 1. */
    private readonly first: number,
    private readonly count: number,
    /** For each stride, the code that reads how far the loop has come. */
    private readonly positions: ReadonlyMap<number, Bytes>,
    /** All that the loop loads, by address. */
    private readonly loaded: ReadonlyMap<number, readonly ElementField[]>,
  ) {}

  load(field: ElementField): Lanes {
    const { emitter } = this;
    const { kind, size } = field;
    const window = this.windowOf(field);
    if (window !== undefined) {
      const rows = [0, 1, 2, 3].map((lane) => emitter.define(this.access(Simd.Load, field, window, lane)));
      return [this.transposed(rows, (field.address - window) / WORD_BYTES)];
    }
    const packed = size === 8 ? [this.gather(field, 0), this.gather(field, 2)] : [this.gather(field, 0)];
    const isSwapped = kind > Kind.BigEndian;
    if (size >= WORD_BYTES) return isSwapped ? packed.map((vector) => this.swapped(vector, size)) : packed;
    // Each number goes to the top of its lane, from where a shift extends it.
    const bytes = Array.from(
      { length: VECTOR_BYTES },
      (_, at) => (at >> 2) * size + ((isSwapped ? ~at : at) & (size - 1)),
    );
    const spread = emitter.shuffle(packed[0], packed[0], 1, bytes);
    return [emitter.apply(opcodeOf('shr', isSignedKind(kind) ? 'i32' : 'u32'), spread + i32Const(32 - 8 * size))];
  }

  /** `results` are in order of address. Four or two words that lie side by side in a record go in one store. */
  store(results: readonly { readonly field: ElementField; readonly lanes: Lanes }[]): void {
    for (let index = 0; index < results.length; ) {
      const { field, lanes } = results[index];
      const isNext = (other: ElementField | undefined, word: number): boolean =>
        other?.address === field.address + word * WORD_BYTES && isPlainWord(other) && isInElementOf(field, other);
      let words = 0;
      while (words < 4 && this.mayTranspose(field) && isNext(results[index + words]?.field, words)) words++;
      const columns = results.slice(index, index + words).map((result) => result.lanes[0]);
      if (words === 4)
        for (const lane of [0, 1, 2, 3]) this.put(Simd.Store, field, lane, this.transposed(columns, lane));
      else if (words >= 2)
        for (const lane of [0, 1, 2, 3])
          this.putLane(field, lane, this.zipped(columns[0], columns[1], lane >> 1), 8, lane & 1);
      else this.scatter(field, lanes);
      index += words === 4 ? 4 : words >= 2 ? 2 : 1;
    }
  }

  private mayTranspose(field: ElementField): boolean {
    return this.count === 4 && isPlainWord(field);
  }

  /** Where 16 bytes of the record start that hold this field and another that is loaded, if there are such. */
  private windowOf(field: ElementField): number | undefined {
    const { address, elementEnd, elementStart } = field;
    const window = Math.min(
      address - ((address - elementStart) & (VECTOR_BYTES - WORD_BYTES)),
      elementEnd - VECTOR_BYTES,
    );
    const isInside = address < window + VECTOR_BYTES && (address - window) % WORD_BYTES === 0;
    const isShared = (): boolean =>
      [0, 1, 2, 3]
        .flatMap((word) => this.loaded.get(window + word * WORD_BYTES) ?? [])
        .some((other) => other !== field && isInElementOf(field, other) && isPlainWord(other));
    return this.mayTranspose(field) && window >= elementStart && isInside && isShared() ? window : undefined;
  }

  /** The first or second `half` of the words of `a` and `b`, in turns. */
  private zipped(a: Bytes, b: Bytes, half: number): Bytes {
    return this.emitter.shuffle(
      a,
      b,
      WORD_BYTES,
      [0, 4, 1, 5].map((word) => word + 2 * half),
    );
  }

  /** Word `word` of each of four vectors. */
  private transposed([a, b, c, d]: readonly Bytes[], word: number): Bytes {
    return this.emitter.shuffle(this.zipped(a, b, word >> 1), this.zipped(c, d, word >> 1), 8, [
      word & 1,
      2 + (word & 1),
    ]);
  }

  private swapped(vector: Bytes, size: number): Bytes {
    return this.emitter.shuffle(
      vector,
      vector,
      1,
      Array.from({ length: VECTOR_BYTES }, (_, at) => at ^ (size - 1)),
    );
  }

  /** How many elements from `firstLane` on have their numbers in one vector. */
  private lanesFrom({ size }: ElementField, firstLane: number): number {
    return Math.max(Math.min(this.count - firstLane, VECTOR_BYTES / size), 0);
  }

  /** The numbers of the elements from `firstLane` on, side by side from the start of a vector. */
  private gather(field: ElementField, firstLane: number): Bytes {
    const { address, size, stride } = field;
    if (stride === size && this.count === 4) {
      const opcode = size === 1 ? Simd.Load32Zero : size === 2 ? Simd.Load64Zero : Simd.Load;
      return this.emitter.define(this.access(opcode, field, address, firstLane));
    }
    let code = simd(Simd.Const) + bytesOf(0).repeat(VECTOR_BYTES);
    for (let lane = 0; lane < this.lanesFrom(field, firstLane); lane++) {
      code = this.access(Simd.Load8Lane + Math.log2(size), field, address, firstLane + lane, code) + bytesOf(lane);
    }
    return this.emitter.define(code);
  }

  private scatter(field: ElementField, lanes: Lanes): void {
    const { kind, size, stride } = field;
    for (const [half, value] of lanes.entries()) {
      const firstLane = 2 * half;
      const count = this.lanesFrom(field, firstLane);
      const lowBytes = Array.from(
        { length: VECTOR_BYTES },
        (_, at) => ((Math.floor(at / size) * WORD_BYTES) % VECTOR_BYTES) + (at % size),
      );
      const narrowed = size < WORD_BYTES ? this.emitter.shuffle(value, value, 1, lowBytes) : value;
      const vector = kind > Kind.BigEndian ? this.swapped(narrowed, size) : narrowed;
      if (stride !== size || this.count === 1)
        for (let lane = 0; lane < count; lane++) this.putLane(field, firstLane + lane, vector, size, lane);
      else if (size < WORD_BYTES) this.putLane(field, 0, vector, count * size, 0);
      else this.put(Simd.Store, field, firstLane, vector);
    }
  }

  private put(opcode: number, field: ElementField, lane: number, vector: Bytes): void {
    this.emitter.code += this.access(opcode, field, field.address, lane, vector);
  }

  /** Stores piece `piece`, of `size` bytes, of a vector. */
  private putLane(field: ElementField, lane: number, vector: Bytes, size: number, piece: number): void {
    this.put(Simd.Store8Lane + Math.log2(size), field, lane, vector);
    this.emitter.code += bytesOf(piece);
  }

  /** An instruction on memory, at `address` in the element of this lane. It promises no alignment. */
  private access(opcode: number, { stride }: ElementField, address: number, lane: number, vector: Bytes = ''): Bytes {
    return (
      simd(opcode, this.positions.get(stride) + vector) + bytesOf(0) + unsigned(address + (this.first + lane) * stride)
    );
  }
}
