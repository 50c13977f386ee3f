// Finds out whether this thread keeps subnormal floats, with and without the library.
import { Arena, addN, f32, f64 } from 'flatarena';
import { BACKENDS } from './arenas.js';

const section = (id, ...bytes) => [id, bytes.length, ...bytes];
const body = (...code) => [code.length + 2, 0, ...code, 0x0b];
const twice = (...code) => [...code, ...code];

/** Two functions from i32 to i32. Each takes the integer as the bits of a float, and adds that to itself. */
const MODULE = Uint8Array.of(
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...section(1, 1, 0x60, 1, 0x7f, 1, 0x7f),
  ...section(3, 2, 0, 0),
  ...section(7, 2, 1, 0x73, 0, 0, 1, 0x64, 0, 1),
  ...section(
    10,
    2,
    // "s": local.get 0, f32.reinterpret_i32; f32.add, i32.reinterpret_f32
    ...body(...twice(0x20, 0, 0xbe), 0x92, 0xbc),
    // "d": local.get 0, i64.extend_i32_u, f64.reinterpret_i64; f64.add, i64.reinterpret_f64, i32.wrap_i64
    ...body(...twice(0x20, 0, 0xad, 0xbf), 0xa0, 0xbd, 0xa7),
  ),
);

function doubledBy(backend, type) {
  const arena = new Arena(4096, { backend });
  const view = arena.view(type);
  const first = view.alloc(64);
  const bytes = new Uint8Array(arena.buffer);
  bytes[first] = 1;
  addN(view, first, 64, first);
  return bytes[first];
}

/** The bits of the least subnormal plus itself: 2, or 0 where subnormals are flushed. */
export function doubledSubnormals() {
  const results = BACKENDS.map((backend) => [backend, { f32: doubledBy(backend, f32), f64: doubledBy(backend, f64) }]);
  if (globalThis.HOST_REFUSES_WASM) return Object.fromEntries(results);
  const { s, d } = new WebAssembly.Instance(new WebAssembly.Module(MODULE)).exports;
  return { ...Object.fromEntries(results), bareWasm: { f32: s(1), f64: d(1) } };
}
