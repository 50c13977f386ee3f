import type { CopyOutBuffer } from './copy-out-buffer.js';
import { arrayClassOf, Kind, type NumberArray } from './numbers.js';
import { isShared, type WasmKernels } from './wasm.js';

/**
 * The bytes that kernels work on. Each kernel is a function of a memory: it runs the SIMD code where `wasm` is set and
 * the work is large enough to repay the call, and plain JavaScript otherwise. Kernels check nothing.
 */
export class Memory {
  readonly buffer: ArrayBufferLike;
  /** Where offset 0 lies in `buffer`. */
  readonly byteOffset: number;
  readonly size: number;
  /**
   * Its items are undefined once the buffer is detached or has shrunk. Test one of those, and not its length: Node 20
   * keeps the old length in code that has also seen a resizable buffer.
   */
  readonly bytes: Uint8Array;
  readonly data: DataView;
  readonly wasm: WasmKernels | null;
  /** Whether someone else owns the bytes, and so may detach them at any time. */
  readonly isWrapped: boolean;
  readonly isShared: boolean;
  /** The memory behind `buffer`, if the library made one. */
  readonly wasmMemory: object | null;
  readonly copyOutBuffer: CopyOutBuffer | null;
  private readonly arrays: (NumberArray | undefined)[];

  constructor(
    buffer: ArrayBufferLike,
    byteOffset: number,
    size: number,
    wasm: WasmKernels | null,
    isWrapped = false,
    wasmMemory: object | null = null,
    copyOutBuffer: CopyOutBuffer | null = null,
  ) {
    this.buffer = buffer;
    this.byteOffset = byteOffset;
    this.size = size;
    this.bytes = new Uint8Array(buffer, byteOffset, size);
    this.data = new DataView(buffer, byteOffset, size);
    this.wasm = wasm;
    this.isWrapped = isWrapped;
    this.isShared = isShared(buffer);
    this.wasmMemory = wasmMemory;
    this.copyOutBuffer = copyOutBuffer;
    this.arrays = Array.from({ length: Kind.F64 + 1 }, () => undefined);
  }

  get isDetached(): boolean {
    return this.bytes[0] === undefined && this.size > 0;
  }

  /** A typed array from the start of `buffer` to the end of the memory. `kind` is little-endian. */
  array(kind: Kind): NumberArray {
    return this.arrays[kind] ?? this.createArray(kind);
  }

  private createArray(kind: Kind): NumberArray {
    const ArrayClass = arrayClassOf(kind);
    const length = Math.floor((this.byteOffset + this.bytes.length) / ArrayClass.BYTES_PER_ELEMENT);
    this.arrays[kind] = new ArrayClass(this.buffer, 0, length);
    return this.arrays[kind];
  }
}
