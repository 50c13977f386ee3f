import { VECTOR_BYTES } from '../../kernels/wasm.js';
import { type Bytes, bytesOf, localGet, localSet, Simd, simd } from '../../wasm/binary.js';

/** The four lanes of a step, as the code that reads them: one vector, or two for an f64. */
export type Lanes = readonly Bytes[];

/** Writes a function's body. Every vector that it computes gets a local, and the engine finds the registers. */
export class Emitter {
  code: Bytes = '';
  /** The most vectors that were in use at once. */
  vectors = 0;
  private known = new Map<Bytes, Bytes>();

  constructor(private readonly firstVector: number) {}

  /** Computes a vector, unless the same code has already, and returns the code that reads it. */
  define(code: Bytes): Bytes {
    let local = this.known.get(code);
    if (local === undefined) {
      local = localGet(this.firstVector + this.known.size);
      this.known.set(code, local);
      this.vectors = Math.max(this.vectors, this.known.size);
      this.code += code + localSet(local);
    }
    return local;
  }

  /** Defines the result of a SIMD instruction. */
  apply(opcode: number, operands: Bytes): Bytes {
    return this.define(simd(opcode, operands));
  }

  /** Picks pieces of `size` bytes from `a` and `b`, counting through both. */
  shuffle(a: Bytes, b: Bytes, size: number, pieces: readonly number[]): Bytes {
    let code = simd(Simd.Shuffle, a + b);
    for (let at = 0; at < VECTOR_BYTES; at++) code += bytesOf(pieces[Math.floor(at / size)] * size + (at % size));
    return this.define(code);
  }

  constant(values: Int32Array | Float32Array | Float64Array): Bytes {
    return this.define(simd(Simd.Const) + Reflect.apply(bytesOf, null, new Uint8Array(values.buffer)));
  }

  /** Emits a block whose vectors no later code may use. */
  scope(write: () => void): void {
    const outer = this.known;
    this.known = new Map(outer);
    write();
    this.known = outer;
  }
}
