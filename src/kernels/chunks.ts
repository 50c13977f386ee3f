import { copyForward } from './copy.js';

/** Small enough for the first-level cache and for a loop to copy the remainder; large enough to repay a built-in. */
export const CHUNK_BYTES = 16384;

/** Bytes that can be copied in bulk without `subarray`, which allocates: a window on each chunk is made once, here. */
export class Chunks {
  readonly bytes: Uint8Array;
  readonly data: DataView;
  readonly windows: readonly Uint8Array[];

  constructor(buffer: ArrayBufferLike, byteOffset: number, size: number) {
    this.bytes = new Uint8Array(buffer, byteOffset, size);
    this.data = new DataView(buffer, byteOffset, size);
    this.windows = Array.from({ length: Math.floor(size / CHUNK_BYTES) }, (_, index) =>
      this.bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
    );
  }

  /** Copies the first `end` bytes to `target`, which lies apart. */
  copyTo(target: Chunks, end: number): void {
    let at = 0;
    for (; end - at >= CHUNK_BYTES; at += CHUNK_BYTES) target.bytes.set(this.windows[at / CHUNK_BYTES], at);
    copyForward(target.data, at, this.data, at, end - at);
  }
}
