import type { CopyOutBuffer } from './copy-out-buffer.js';
import { arrayClassOf, Kind, type NumberArray } from './numbers.js';
import { isShared, type WasmKernels } from './wasm.js';

/** The bytes that kernels work on. Kernels check nothing, and use SIMD where `wasm` is set and the work is large. */
export class Memory {
  // Its items are undefined once the buffer is detached or has shrunk. Test one of those, and not its length: Node 20
  // keeps the old length in code that has also seen a resizable buffer.
  readonly bytes: Uint8Array;
  readonly data: DataView;
  readonly isShared: boolean;
  private readonly arrays: (NumberArray | undefined)[] = Array.from({ length: Kind.F64 + 1 }, () => undefined);

  constructor(
    readonly buffer: ArrayBufferLike,
    /** Where offset 0 lies in `buffer`. */
    readonly byteOffset: number,
    readonly size: number,
    readonly wasm: WasmKernels | null,
    /** Whether someone else owns the bytes, and so may detach them at any time. */
    readonly isWrapped = false,
    /** The `WebAssembly.Memory` behind `buffer`, if `wasm` is set. */
    readonly wasmMemory: object | null = null,
    readonly copyOutBuffer: CopyOutBuffer | null = null,
  ) {
    this.bytes = new Uint8Array(buffer, byteOffset, size);
    this.data = new DataView(buffer, byteOffset, size);
    this.isShared = isShared(buffer);
  }

  get isDetached(): boolean {
    return this.bytes[0] === undefined && this.size > 0;
  }

  /** A typed array from the start of `buffer` to the end of these bytes. `kind` is little-endian. */
  array(kind: Kind): NumberArray {
    return this.arrays[kind] ?? this.createArray(kind);
  }

  private createArray(kind: Kind): NumberArray {
    const ArrayClass = arrayClassOf(kind);
    const length = Math.floor((this.byteOffset + this.bytes.length) / ArrayClass.BYTES_PER_ELEMENT);
    return (this.arrays[kind] = new ArrayClass(this.buffer, 0, length));
  }
}

/** Where a view's values lie: the element at `p` has `size` bytes at `p + fieldOffset`, and the next is `stride` on. */
export interface ElementLayout {
  /** @internal */ readonly memory: Memory;
  /** @internal */ readonly fieldOffset: number;
  /** @internal */ readonly size: number;
  /** @internal */ readonly kind: Kind;
  /** @internal For a bit field, a 1 for each of its bits, with the first byte lowest. Otherwise 0. */
  readonly mask: number;
  /** Bytes from one element to the next. A field has the stride of its record. */
  readonly stride: number;
}
