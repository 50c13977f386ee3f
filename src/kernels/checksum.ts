// The checksums of snapshots and of arenas, as docs/snapshots.md defines them: never change their results.
import { CHUNK_BYTES, type Chunks } from './chunks.js';
import { Memory } from './memory.js';
import { Kind } from './numbers.js';
import { instantiateKernels, type WasmKernels } from './wasm.js';

const LANES = 32;
const LANE_BYTES = 128;

/** The lanes, and with SIMD a chunk after them: the kernel cannot read bytes where they lie, outside its memory. */
let plainWorkspace: Memory | undefined;
let simdWorkspace: Memory | undefined;

function createSimdWorkspace(): Memory | undefined {
  try {
    const wasmMemory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
    return new Memory(wasmMemory.buffer, 0, LANE_BYTES + CHUNK_BYTES, instantiateKernels(wasmMemory));
  } catch {
    return undefined;
  }
}

function workspaceFor(wantsSimd: boolean): Memory {
  plainWorkspace ??= new Memory(new ArrayBuffer(LANE_BYTES), 0, LANE_BYTES, null);
  if (!wantsSimd) return plainWorkspace;
  simdWorkspace ??= createSimdWorkspace() ?? plainWorkspace;
  return simdWorkspace;
}

function mix(lane: number, word: number): number {
  const product = Math.imul(lane ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b);
}

/** Mixes whole stripes into the lanes. Four lanes at a time stay in registers. */
function mixStripes(lanes: Int32Array, data: DataView, first: number, end: number): void {
  for (let lane = 0; lane < LANES; lane += 4) {
    let a = lanes[lane];
    let b = lanes[lane + 1];
    let c = lanes[lane + 2];
    let d = lanes[lane + 3];
    for (let at = first + 4 * lane; at < end; at = (at + LANE_BYTES) | 0) {
      a = mix(a, data.getInt32(at, true));
      b = mix(b, data.getInt32((at + 4) | 0, true));
      c = mix(c, data.getInt32((at + 8) | 0, true));
      d = mix(d, data.getInt32((at + 12) | 0, true));
    }
    lanes[lane] = a;
    lanes[lane + 1] = b;
    lanes[lane + 2] = c;
    lanes[lane + 3] = d;
  }
}

/** Mixes the words [first, end) into the lanes, of which the first takes the word at `origin`. A short one ends in zeros. */
function mixWords(lanes: Int32Array, data: DataView, origin: number, first: number, end: number): void {
  for (let at = first; at < end; at += 4) {
    let word = 0;
    if (at + 4 <= end) word = data.getInt32(at, true);
    else for (let byte = end - 1; byte >= at; byte--) word = (word << 8) | data.getUint8(byte);
    const lane = ((at - origin) >> 2) & (LANES - 1);
    lanes[lane] = mix(lanes[lane], word);
  }
}

/** As `mixWords`, by whole stripes where it can. With `wasm`, the lanes lie in the same memory as the bytes. */
function mixRange(
  lanes: Int32Array,
  data: DataView,
  origin: number,
  first: number,
  end: number,
  wasm: WasmKernels | null,
): void {
  let done = Math.min(first + ((origin - first) & (LANE_BYTES - 1)), end);
  mixWords(lanes, data, origin, first, done);
  while (end - done >= LANE_BYTES) {
    const next = done + (Math.min(end - done, CHUNK_BYTES) & -LANE_BYTES);
    if (wasm === null) mixStripes(lanes, data, done, next);
    else wasm.mixStripes(lanes.byteOffset, done, next);
    done = next;
  }
  mixWords(lanes, data, origin, done, end);
}

function startLanes(lanes: Int32Array): Int32Array {
  for (let lane = 0; lane < LANES; lane++) lanes[lane] = lane + 1;
  return lanes;
}

/** Mixes the lanes and then the header, with `header[slot]` taken as 0, and stores the result there. */
function finish(header: Int32Array, slot: number, lanes: Int32Array): void {
  header[slot] = 0;
  let sum = 0;
  for (let index = 0; index < LANES + header.length; index++) {
    sum = mix(sum, index < LANES ? lanes[index] : header[index - LANES]);
  }
  header[slot] = sum;
}

/** Replaces `header[slot]`, taken as 0, by the checksum of the header and the first `size` bytes of `payload`. */
export function putChecksum(header: Int32Array, slot: number, payload: Chunks, size: number, wantsSimd: boolean): void {
  const workspace = workspaceFor(wantsSimd && size >= CHUNK_BYTES);
  const { wasm } = workspace;
  const lanes = startLanes(workspace.array(Kind.I32) as Int32Array);
  let done = 0;
  for (let index = 0; wasm !== null && size - done >= CHUNK_BYTES; index++, done += CHUNK_BYTES) {
    workspace.bytes.set(payload.windows[index], LANE_BYTES);
    wasm.mixStripes(0, LANE_BYTES, LANE_BYTES + CHUNK_BYTES);
  }
  mixRange(lanes, payload.data, 0, done, size, null);
  finish(header, slot, lanes);
}

/** The checksum of several runs of a memory's bytes, which it reads where they lie. */
export class RunningChecksum {
  /** The result is left here, since an engine may box a word that is returned. */
  readonly result = new Int32Array(1);
  private readonly lanes: Int32Array;
  private readonly wasm: WasmKernels | null;

  constructor(private readonly memory: Memory) {
    this.lanes = memory.copyOutBuffer?.words ?? new Int32Array(LANES);
    this.wasm = memory.copyOutBuffer === null ? null : memory.wasm;
  }

  start(): void {
    startLanes(this.lanes);
  }

  /** Adds the bytes [first, end) of the run that starts at `origin`. */
  addBytes(origin: number, first: number, end: number): void {
    mixRange(this.lanes, this.memory.data, origin, first, end, this.wasm);
  }

  /** Adds `word` as if it lay `distance` bytes into a run. */
  addWord(distance: number, word: number): void {
    const lane = (distance >> 2) & (LANES - 1);
    this.lanes[lane] = mix(this.lanes[lane], word);
  }

  finish(): void {
    finish(this.result, 0, this.lanes);
  }
}
