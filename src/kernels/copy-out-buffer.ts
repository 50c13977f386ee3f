import { arrayClassOf, type Kind, type NumberArray } from './numbers.js';
import type { WasmKernels } from './wasm.js';

const BUFFER_BYTES = 4096;
/** Each thread that attaches takes one, while they last. */
const MAX_BUFFERS = 15;
/** What a memory of the library's own holds after the arena: a count of the porches taken, and the porches. */
export const SPARE_BYTES: number = 2 ** 16;
const MIN_COUNT = 32;

/**
 * A fixed place through which numbers leave a WebAssembly memory. `TypedArray.prototype.set` is the fastest way out, but
 * copies a whole array, and cutting one for each call would be garbage: the windows on the copyOutBuffer are cut once.
 */
export class CopyOutBuffer {
  private readonly buffer: ArrayBufferLike;
  private readonly wasm: WasmKernels;
  private readonly first: number;
  /** By kind and the logarithm of the length. */
  private readonly windows: (NumberArray | undefined)[] = Array.from({ length: 9 * 16 }, () => undefined);

  private constructor(buffer: ArrayBufferLike, wasm: WasmKernels, first: number) {
    this.buffer = buffer;
    this.wasm = wasm;
    this.first = first;
  }

  /** The thread that made the memory has the first copyOutBuffer. */
  static take(buffer: ArrayBufferLike, wasm: WasmKernels, isRemote: boolean): CopyOutBuffer | null {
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
      this.wasm.copy(this.first, source + done * size, size << bits);
      array.set(
        (this.windows[kind * 16 + bits] ??= new (arrayClassOf(kind))(this.buffer, this.first, 1 << bits)),
        start + done,
      );
      done += 1 << bits;
    }
    return done;
  }
}
