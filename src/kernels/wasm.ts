import { HEAD, PLAIN_IMPORT, SHARED_IMPORT, TAIL } from './wasm-binary.js';

/** One SIMD vector. No kernel takes fewer bytes, and for fewer JavaScript is faster than the call. */
export const VECTOR_BYTES = 16;

/** The exports of `assembly/index.ts`. They take and return small integers only, which no engine boxes. */
export interface WasmKernels {
  copy(target: number, source: number, size: number): void;
  fillBytes(first: number, size: number, byte: number): void;
  repeat(first: number, size: number, period: number): void;
  findByte(first: number, end: number, byte: number): number;
  findByteOrNul(first: number, end: number, byte: number): number;
  findLastByte(first: number, end: number, byte: number): number;
  findCandidate(first: number, end: number, needle: number, size: number): number;
  mismatch(a: number, b: number, size: number, how: number): number;
  setUpperBound(high: number, middle: number, low: number): void;
  resultBits(shift: number): number;
  arithmetic(code: number, target: number, source: number, size: number, high: number, mid: number, low: number): void;
  sum(kind: number, first: number, count: number): void;
  extreme(kind: number, first: number, count: number, isMax: number): void;
  pcmToFloats(target: number, source: number, count: number, size: number): void;
  floatsToPcm(target: number, source: number, count: number, size: number): void;
  mixStripes(lanes: number, first: number, end: number): void;
}

// Each byte, plus 3 so that the prefix of SIMD instructions is among the first, is one of 88 characters from '&' on.
// A '!' before it adds 88, and a '#' 176. Unlike base64, this keeps the repeats that gzip finds: it is a third smaller.
function decodeBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes: number[] = [];
  for (let at = 0; at < text.length; at++) {
    const extra = text[at] === '!' ? 88 : text[at] === '#' ? 176 : 0;
    bytes.push(text.charCodeAt(extra === 0 ? at : ++at) - 38 + extra - 3);
  }
  return new Uint8Array(bytes);
}

/** Also recognises a buffer from another realm, and needs no `SharedArrayBuffer` global. */
export function isShared(buffer: ArrayBufferLike): boolean {
  return buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

const compiled: Record<string, WebAssembly.Module> = {};

/** @internal Binds the SIMD kernels to `memory`. Throws whatever the host throws when it refuses. */
export function instantiateKernels(memory: WebAssembly.Memory): WasmKernels {
  const memoryImport = isShared(memory.buffer) ? SHARED_IMPORT : PLAIN_IMPORT;
  compiled[memoryImport] ??= new WebAssembly.Module(decodeBytes(HEAD + memoryImport + TAIL));
  const { exports } = new WebAssembly.Instance(compiled[memoryImport], { env: { memory } });
  // An ordinary object gives all instances one shape, which the exports object does not promise.
  return Object.fromEntries(Object.entries(exports)) as unknown as WasmKernels;
}
