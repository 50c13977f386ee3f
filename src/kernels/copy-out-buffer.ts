import { arrayClassOf, Kind, type NumberArray } from './numbers.js';
import { isShared, type WasmKernels } from './wasm.js';

const BUFFER_BYTES = 4096;
/** One for each thread. A thread that attaches when all are taken copies with a loop. */
const MAX_BUFFERS = 15;
/** What the library's own WebAssembly memories hold after the arena: a count of the buffers taken, and the buffers. */
export const SPARE_BYTES: number = 2 ** 16;
/** Fewer numbers than this are faster to copy with a loop. */
const MIN_COUNT = 32;
/** More than the logarithm of any window's length. */
const WINDOWS_PER_KIND = 16;

export interface SpareBytes {
  readonly first: number;
  readonly end: number;
}

/**
 * A fixed place through which numbers leave a WebAssembly memory. `TypedArray.prototype.set` is the fastest way out,
 * but copies a whole array, and a `subarray` for each call would be garbage. The arrays over this place are made once.
 */
export class CopyOutBuffer {
  /** The place itself, which a kernel may borrow between copies. */
  readonly words: Int32Array;
  private readonly windows: (NumberArray | undefined)[] = Array.from({ length: (Kind.F64 + 1) * WINDOWS_PER_KIND });

  private constructor(
    private readonly buffer: ArrayBufferLike,
    private readonly wasm: WasmKernels,
    private readonly first: number,
  ) {
    this.words = new Int32Array(buffer, first, BUFFER_BYTES / 4);
  }

  /** What compiled code may borrow for a call. With no other threads, that is their buffers too. */
  get spare(): SpareBytes {
    return { first: this.first, end: isShared(this.buffer) ? this.first + BUFFER_BYTES : this.buffer.byteLength };
  }

  /** The thread that made the memory has the first buffer. */
  static reserve(buffer: ArrayBufferLike, wasm: WasmKernels, isRemote: boolean): CopyOutBuffer | null {
    const spare = buffer.byteLength - SPARE_BYTES;
    const number = isRemote ? Atomics.add(new Int32Array(buffer, spare, 1), 0, 1) + 2 : 1;
    // Past 2³¹, an offset is no longer a small integer.
    return number > MAX_BUFFERS || spare >= 2 ** 31
      ? null
      : new CopyOutBuffer(buffer, wasm, spare + number * BUFFER_BYTES);
  }

  /** Copies all but the last few of `count` numbers that lie side by side, and returns how many. */
  copyOut(source: number, kind: Kind, size: number, array: NumberArray, start: number, count: number): number {
    let done = 0;
    while (count - done >= MIN_COUNT) {
      const bits = 31 - Math.clz32(Math.min(count - done, BUFFER_BYTES >> (31 - Math.clz32(size))));
      const slot = kind * WINDOWS_PER_KIND + bits;
      this.wasm.copy(this.first, source + done * size, size << bits);
      array.set((this.windows[slot] ??= new (arrayClassOf(kind))(this.buffer, this.first, 1 << bits)), start + done);
      done += 1 << bits;
    }
    return done;
  }
}
