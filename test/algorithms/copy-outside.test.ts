import fc from 'fast-check';
import { array, bigEndian, copyIn, copyOut, f32, f64, i8, i16, i32, i64, struct, u8, u16, u32 } from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectRefused, onEachBackend, range, take } from '../helpers/arenas.js';

const PAIRS = [
  [i8, Int8Array],
  [u8, Uint8Array],
  [i16, Int16Array],
  [u16, Uint16Array],
  [i32, Int32Array],
  [u32, Uint32Array],
  [f32, Float32Array],
  [f64, Float64Array],
  [bigEndian(u16), Uint16Array],
];
const CLASSES = [...PAIRS.map((other) => other[1]), Uint8ClampedArray];

onEachBackend('outside arrays', (newArena) => {
  test('numbers convert between every type and class of array, dense or in a field', () => {
    const arena = newArena();
    const values = fc.array(fc.oneof(fc.integer(), fc.double({ min: -300, max: 300 })), {
      minLength: 2,
      maxLength: 60,
      size: 'max',
    });
    check(
      fc.property(
        fc.constantFrom(...PAIRS),
        fc.constantFrom(...CLASSES),
        values,
        fc.nat(2),
        fc.nat(2),
        ([type, Own], Outside, list, start, layout) => {
          arena.reset();
          const view =
            layout === 2
              ? arena.view(struct({ pad: u8, value: type }, { packed: true })).fields.value
              : arena.view(type);
          const first = arena.alloc(1024) + layout;
          const source = Outside.from(list);
          const stored = Own.from(source.slice(start));
          const end = first + stored.length * view.stride;
          expect(copyIn(view, source, first, undefined, start)).toBe(end);
          expect(take(view, first, stored.length + 1)).toEqual([...stored, 0]);
          const target = new Outside(list.length + 1);
          expect(copyOut(view, first, stored.length, target, start)).toBe(end);
          expect([...target]).toEqual([...Array(start).fill(0), ...Outside.from(stored), 0]);
        },
      ),
      1500,
    );
  });

  test('records travel as their numbers or as raw bytes', () => {
    const arena = newArena();
    const Vertex = struct({ at: array(f32, 2), shade: f32 });
    const vertices = arena.view(Vertex);
    const first = vertices.alloc(2);
    expect(copyIn(vertices, Float32Array.from(range(1, 7)), first)).toBe(first + 24);
    expect(vertices.get(first + 12)).toEqual({ at: [4, 5], shade: 6 });
    const [places, raw] = [new Float32Array(4), new Uint8Array(24)];
    copyOut(vertices.fields.at, first, 2, places);
    copyOut(vertices, first, 2, raw);
    expect([[...places], [...new Float32Array(raw.buffer)]]).toEqual([[1, 2, 4, 5], range(1, 7)]);
    expectRefused(arena, 'INVALID_ARGUMENT', () => copyIn(vertices, new Float32Array(4), first), /multiple of 3/);
    expectRefused(
      arena,
      'INVALID_ARGUMENT',
      () => copyIn(arena.view(struct({ a: f32, b: i32 })), places, first),
      /Uint8Array/,
    );
  });

  test('bigints', () => {
    const view = newArena().view(i64);
    const first = view.alloc(2);
    const out = new BigInt64Array(2);
    copyIn(view, BigInt64Array.of(-1n, 2n ** 62n), first);
    copyOut(view, first, 2, out);
    expect([...out]).toEqual([-1n, 2n ** 62n]);
    expectRefused(view.arena, 'INVALID_ARGUMENT', () => copyIn(view.arena.view(f64), out, first));
  });

  test('bad arrays and ranges are refused', () => {
    const arena = newArena(16);
    const view = arena.view(f32);
    const first = view.alloc(4);
    const ones = Float32Array.of(1, 1, 1);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => copyIn(view, ones, first, 4));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => copyIn(view, ones, first + 8));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => copyOut(view, first, 2, ones, 2));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => copyIn(view, ones, first, 1, -1));
    for (const source of [[1], undefined, new DataView(ones.buffer)])
      expectRefused(arena, 'INVALID_ARGUMENT', () => copyIn(view, source, first));
    expectRefused(arena, 'OVERLAP', () => copyIn(view, new Float32Array(arena.buffer, first, 3), first + 4), /copyN/);
    expect([...ones]).toEqual([1, 1, 1]);
  });
});
