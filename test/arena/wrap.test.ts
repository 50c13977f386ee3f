import {
  Arena,
  bigEndian,
  copyN,
  f32,
  fillN,
  generateN,
  NULL,
  Ring,
  readString,
  StringTable,
  strlen,
  u8,
  u16,
  u32,
} from 'flatarena';
import { expect, test } from 'vitest';
import { BACKENDS, expectCode } from '../helpers/arenas.js';

test('wrap reads from the first byte given, at any alignment, and writes nothing', () => {
  const bytes = Uint8Array.of(9, 1, 0, 0, 0, 104, 105, 0, 9);
  const arena = Arena.wrap(bytes.subarray(1, 8));
  expect([arena.view(u32).get(0), arena.view(bigEndian(u16)).get(0), readString(arena, 4), arena.byteOffset]).toEqual([
    1,
    256,
    'hi',
    1,
  ]);
  for (const p of [-1, 7]) expectCode('OUT_OF_BOUNDS', () => arena.view(u8).get(p));
  expectCode('OUT_OF_MEMORY', () => arena.alloc(1), /window/);
  expect([...bytes]).toEqual([9, 1, 0, 0, 0, 104, 105, 0, 9]);
});

test('alloc hands out only the window, and never NULL', () => {
  const arena = Arena.wrap(new ArrayBuffer(64), { window: { start: 16, end: 32 } });
  expect([arena.alloc(16), arena.tryAlloc(1)]).toEqual([16, NULL]);
  expect(Arena.wrap(new DataView(new ArrayBuffer(8)), { window: { start: 0, end: 8 } }).alloc(1, 1)).toBe(1);
  expectCode('INVALID_ARGUMENT', () => Arena.wrap(new ArrayBuffer(8), { window: { start: 0, end: 9 } }));
  for (const source of [[1], null, 'text', {}]) expectCode('INVALID_ARGUMENT', () => Arena.wrap(source));
});

test('tables and algorithms work in bytes at an odd address', () => {
  const arena = Arena.wrap(new Uint8Array(2048).subarray(3), { window: { start: 0, end: 2000 } });
  const table = new StringTable(arena, { maxStrings: 4, maxBytes: 32 });
  const floats = arena.view(f32);
  const first = floats.alloc(200);
  fillN(floats, first, 200, 1.5);
  expect([readString(arena, table.intern('odd')), floats.get(floats.at(first, 199))]).toEqual(['odd', 1.5]);
});

test('two wraps of one buffer copy as memmove does', () => {
  const bytes = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  copyN(Arena.wrap(bytes).view(u8), 0, 6, 0, Arena.wrap(bytes.subarray(1)).view(u8));
  expect([...bytes]).toEqual([1, 1, 2, 3, 4, 5, 6, 8]);
});

test('a wrapped WebAssembly.Memory that grows is DETACHED', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const arena = Arena.wrap(memory, { window: { start: 1024, end: 2048 } });
  const view = arena.view(u32);
  view.set(0, 42);
  expect([view.get(0), arena.backend]).toEqual([42, BACKENDS[0]]);
  expectCode('DETACHED', () => generateN(view, 8, 4, (index) => (index === 2 ? memory.grow(1) : 1)));
  const uses = [
    () => view.get(0),
    () => view.set(0, 1),
    () => fillN(view, 0, 8, 1),
    () => copyN(view, 0, 8, 64),
    () => strlen(arena, 0),
    () => arena.alloc(8),
    () => arena.view(f32),
  ];
  for (const use of uses) expectCode('DETACHED', use);
  expect(Arena.wrap(memory).view(u32).get(0)).toBe(42);
});

test('rewrap goes on allocating where the arena stopped, with its root, marks, containers and children', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const old = Arena.wrap(memory, { window: { start: 1024, end: 4096 } });
  const [empty, ring, child] = [old.mark(), new Ring(old.view(u32), 2), old.child(64)];
  ring.push(7);
  old.root = ring.offset;
  const [inner, used] = [child.alloc(8), old.used];
  new Ring(old.view(u32), 2);
  const mark = old.mark();
  memory.grow(1);
  expectCode('DETACHED', () => old.alloc(8), /rewrap/);
  expectCode('UNSUPPORTED', () => child.rewrap(), /root/);
  const arena = old.rewrap();
  const again = Ring.attach(arena.view(u32), arena.root);
  expect([arena.used > used, again.pop(), Arena.attach(arena, child.offset).alloc(8)]).toEqual([true, 7, inner + 8]);
  expect([arena.alloc(8), arena.view(u8).get(131_071), arena.capacity, arena.backend]).toEqual([
    mark,
    0,
    3072,
    BACKENDS[0],
  ]);
  arena.rewind(mark);
  arena.rewind(empty);
  expectCode('STALE_HANDLE', () => again.size);
  expectCode('DETACHED', () => ring.size);
  expectCode('INVALID_ARGUMENT', () => arena.rewrap({ end: 4095 }));
  const larger = arena.rewrap({ end: 131_072 });
  expect([larger.alloc(100_000), larger.capacity]).toEqual([1024, 130_048]);
});

test('an arena and its rewrap never hand out the same bytes, and only a wrapped arena has one', () => {
  const arena = Arena.wrap(new ArrayBuffer(64), { window: { start: 8, end: 64 } });
  const other = arena.rewrap();
  expect([arena.alloc(8), other.alloc(8), arena.alloc(8)]).toEqual([8, 16, 24]);
  expectCode('UNSUPPORTED', () => new Arena(8).rewrap());
});
