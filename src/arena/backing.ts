import { CopyOutBuffer, SPARE_BYTES } from '../kernels/copy-out-buffer.js';
import { Memory } from '../kernels/memory.js';
import { memoryId } from '../kernels/same-memory.js';
import { instantiateKernels, isShared, type WasmKernels } from '../kernels/wasm.js';
import { ArenaError, invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';

/** What runs the loops over bytes and numbers: WebAssembly SIMD or JavaScript. Both give the same results. */
export type Backend = 'wasm' | 'js';

/** What `Arena.wrap` adopts. The last member is a `WebAssembly.Memory`. */
export type Wrappable =
  ArrayBufferLike | ArrayBufferView | { readonly buffer: ArrayBufferLike; grow(pages: number): number };

const PAGE_BYTES = 65536;
/** Each WebAssembly memory reserves about 10 GiB of address space. Chrome grants about 100 of them: use half. */
let maxAutoMemories = 48;
let liveMemories = 0;
let collector: FinalizationRegistry<undefined> | undefined;
/** A host that refused the kernels once will again, and each attempt may be reported as a policy violation. */
let kernelsRefused = false;

function kernelsFor(wasmMemory: WebAssembly.Memory): WasmKernels {
  try {
    return instantiateKernels(wasmMemory);
  } catch (error) {
    kernelsRefused = true;
    throw error;
  }
}

function reserveWasm(size: number, shared: boolean): Memory {
  const pages = Math.ceil((size + SPARE_BYTES) / PAGE_BYTES);
  const wasmMemory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  const wasm = kernelsFor(wasmMemory);
  const memory = new Memory(
    wasmMemory.buffer,
    0,
    size,
    wasm,
    false,
    wasmMemory,
    CopyOutBuffer.reserve(wasmMemory.buffer, wasm, false),
  );
  liveMemories++;
  if (typeof FinalizationRegistry === 'function') {
    collector ??= new FinalizationRegistry(() => liveMemories--);
    collector.register(memory.buffer, undefined);
  }
  return memory;
}

function reservePlain(size: number, shared: boolean): Memory {
  try {
    return new Memory(shared ? new SharedArrayBuffer(size) : new ArrayBuffer(size), 0, size, null);
  } catch (cause) {
    throw new ArenaError('OUT_OF_MEMORY', `new Arena: the host cannot reserve ${size} bytes; ask for less`, { cause });
  }
}

function noSharedMemory(): ArenaError {
  const remedy = globalThis.crossOriginIsolated
    ? 'the page is isolated already, so this browser cannot share memory; make the arena without shared'
    : 'in a browser, serve the page with the COOP and COEP headers ' +
      '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"';
  return new ArenaError('UNSUPPORTED', `new Arena: there is no SharedArrayBuffer here; ${remedy}`);
}

export function reserveMemory(size: number, backend: Backend | 'auto', shared: boolean): Memory {
  if (backend !== 'auto' && backend !== 'wasm' && backend !== 'js') {
    throw invalid('new Arena', 'backend', "'auto', 'wasm' or 'js'", backend);
  }
  if (shared && typeof SharedArrayBuffer !== 'function') throw noSharedMemory();
  const paysOff = size >= PAGE_BYTES && liveMemories < maxAutoMemories && !kernelsRefused;
  if (backend === 'js' || (backend === 'auto' && !paysOff)) return reservePlain(size, shared);
  try {
    return reserveWasm(size, shared);
  } catch (cause) {
    if (backend === 'wasm') {
      const message = `new Arena: the host refused WebAssembly with SIMD (${cause}); backend 'auto' falls back to 'js'`;
      throw new ArenaError('UNSUPPORTED', message, { cause });
    }
  }
  const memory = reservePlain(size, shared);
  // The size was not the cause. Before it refuses again, an engine would stall for several full collections.
  maxAutoMemories = liveMemories;
  return memory;
}

// Unlike instanceof, this recognises an object from another realm.
function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function optionalKernels(wasmMemory: WebAssembly.Memory): WasmKernels | null {
  try {
    return kernelsRefused ? null : instantiateKernels(wasmMemory);
  } catch {
    return null;
  }
}

/** The bytes that another thread reserved. */
export function joinMemory(buffer: SharedArrayBuffer, size: number, wasmMemory: object | null): Memory {
  const wasm = wasmMemory && optionalKernels(wasmMemory as WebAssembly.Memory);
  return new Memory(buffer, 0, size, wasm, false, wasmMemory, wasm && CopyOutBuffer.reserve(buffer, wasm, true));
}

function wrapBytes(
  buffer: ArrayBufferLike,
  byteOffset: number,
  size: number,
  wasmMemory: WebAssembly.Memory | null,
): Memory {
  if (size > MAX_CAPACITY)
    throw invalid('Arena.wrap', 'the size', `at most ${MAX_CAPACITY} bytes (just under 2 GiB)`, size);
  return new Memory(buffer, byteOffset, size, wasmMemory && optionalKernels(wasmMemory), true, wasmMemory);
}

export function wrapMemory(source: Wrappable): Memory {
  const sourceClass = classOf(source);
  try {
    if (ArrayBuffer.isView(source)) return wrapBytes(source.buffer, source.byteOffset, source.byteLength, null);
    if (sourceClass === 'ArrayBuffer' || sourceClass === 'SharedArrayBuffer') {
      return wrapBytes(source as ArrayBufferLike, 0, (source as ArrayBufferLike).byteLength, null);
    }
  } catch (cause) {
    if (cause instanceof ArenaError) throw cause;
    throw new ArenaError('DETACHED', 'Arena.wrap: the buffer was transferred or has shrunk; wrap the new one', {
      cause,
    });
  }
  if (sourceClass !== 'WebAssembly.Memory') {
    throw invalid('Arena.wrap', 'the source', 'a buffer, a typed array, a DataView or a WebAssembly.Memory', source);
  }
  const wasmMemory = source as WebAssembly.Memory;
  // After it grows, a shared memory has a new buffer, and the old one still reaches the same bytes.
  if (isShared(wasmMemory.buffer)) memoryId(wasmMemory.buffer, memoryId(wasmMemory));
  return wrapBytes(wasmMemory.buffer, 0, wasmMemory.buffer.byteLength, wasmMemory);
}
