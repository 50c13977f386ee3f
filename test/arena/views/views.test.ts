import fc from 'fast-check';
import {
  array,
  bigEndian,
  bool,
  chars,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  NULL,
  ptr,
  struct,
  u8,
  u16,
  u32,
  u64,
} from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, expectRefused, onEachBackend, take } from '../../helpers/arenas.js';
import { ELEMENTS, viewOf } from '../../helpers/elements.js';

onEachBackend('views', (newArena) => {
  test('a view is cached', () => {
    const arena = newArena();
    expect(arena.view(bigEndian(u32))).toBe(arena.view(bigEndian(u32)));
    expectCode('INVALID_ARGUMENT', () => arena.view(Float32Array));
  });

  test('numbers convert as in typed arrays', () => {
    const arena = newArena();
    const p = arena.alloc(8);
    const pairs = [
      [i8, Int8Array],
      [u8, Uint8Array],
      [i16, Int16Array],
      [u16, Uint16Array],
      [i32, Int32Array],
      [u32, Uint32Array],
      [f32, Float32Array],
      [f64, Float64Array],
    ];
    check(
      fc.property(fc.oneof(fc.double(), fc.integer(), fc.maxSafeInteger()), (value) => {
        for (const [type, TypedArray] of pairs) {
          const elements = arena.view(array(type, 1));
          for (const view of [arena.view(type), arena.view(bigEndian(type))]) {
            view.set(p, value);
            expect(view.get(p)).toBe(TypedArray.of(value)[0]);
          }
          elements.setAt(p, 0, value);
          expect([elements.getAt(p, 0), elements.get(p)[0]]).toEqual([...TypedArray.of(value, value)]);
        }
      }),
    );
    arena.view(i64).set(p, -1n);
    expect([arena.view(i64).get(p), arena.view(u64).get(p), arena.view(bool).get(p)]).toEqual([
      -1n,
      2n ** 64n - 1n,
      true,
    ]);
  });

  test('nested fields and array elements are addressed by the record', () => {
    const Point = struct({ x: f32, y: f32 });
    const bodies = newArena().view(
      struct({ id: u8, at: Point, trail: array(Point, 2), axes: array(f32, 3), seen: array(bool, 2) }),
    );
    const { at, trail, axes, seen } = bodies.fields;
    const p = bodies.at(bodies.alloc(2), 1);
    at.fields.y.set(p, 2);
    axes.setAt(p, 2, 5);
    seen.setAt(p, 1, true);
    trail.setAt(p, 0, { x: 3, y: 4 });
    bodies.arena.view(Point).fields.x.set(trail.offsetAt(p, 1), 6);
    expect(bodies.get(p)).toEqual({
      id: 0,
      at: { x: 0, y: 2 },
      trail: [
        { x: 3, y: 4 },
        { x: 6, y: 0 },
      ],
      axes: [0, 0, 5],
      seen: [false, true],
    });
    expect(at.fields.y.stride).toBe(bodies.stride);
    for (const index of [-1, 3]) expectRefused(bodies.arena, 'OUT_OF_BOUNDS', () => axes.setAt(p, index, 1));
    for (const index of [0.5, undefined, 1n])
      expectRefused(bodies.arena, 'INVALID_ARGUMENT', () => axes.getAt(p, index));
    expectRefused(bodies.arena, 'INVALID_ARGUMENT', () => axes.setAt(p, 0, '1'));
  });

  test('fields may have any name, also once the type has a compiled writer', () => {
    const names = ['size', 'get', 'constructor', '__proto__', 'a b', '"];throw 1;//', ''];
    const view = newArena().view(struct(Object.fromEntries(names.map((name) => [name, u16]))));
    const p = view.alloc();
    for (let round = 0; round < 200; round++) {
      view.set(p, Object.fromEntries(names.map((name, index) => [name, round + index])));
      expect(Object.entries(view.get(p))).toEqual(names.map((name, index) => [name, round + index]));
    }
    expect(names.map((name) => view.fields[name].get(p))).toEqual(names.map((_, index) => 199 + index));
  });

  test('a wrong member is named and nothing is written, before and after the writer is compiled', () => {
    const arena = newArena();
    const view = arena.view(struct({ id: ptr, inner: struct({ axes: array(f32, 2), name: chars(4) }) }));
    const p = view.alloc();
    const value = (axes, name) => ({ id: 1, inner: { axes, name } });
    for (const writes of [0, 200]) {
      for (let round = 0; round < writes; round++) view.set(p, value([0, 0], ''));
      expectRefused(
        arena,
        'INVALID_ARGUMENT',
        () => view.set(p, value([1, '2'], 'a')),
        /value\.inner\.axes\[1\] must be a number/,
      );
      expectRefused(arena, 'INVALID_ARGUMENT', () => view.set(p, value([1], 'a')), /axes\.length must be 2/);
      expectRefused(arena, 'INVALID_ARGUMENT', () => view.set(p, value([1, 2], 'ééé')), /name must be at most 4 bytes/);
      expectRefused(arena, 'INVALID_ARGUMENT', () => view.set(p, value([1, 2], 'a\0')), /U\+0000/);
      expectRefused(arena, 'INVALID_ARGUMENT', () => view.set(p, { id: 1 }), /value\.inner must be an object/);
    }
  });

  test('chars may fill their bytes, and are padded otherwise', () => {
    const arena = newArena();
    const view = arena.view(chars(4));
    const p = view.alloc(2);
    view.set(p, 'abcd');
    view.set(p + 4, 'wxyz');
    expect(view.get(p)).toBe('abcd');
    view.set(p, 'é');
    expect(take(arena.view(u8), p, 5)).toEqual([0xc3, 0xa9, 0, 0, 119]);
  });

  for (const element of ELEMENTS) {
    test(`${element.name}: get and set check the offset and the value`, () => {
      const arena = newArena(128);
      const view = viewOf(arena, element);
      const start = arena.alloc(128);
      const last = start + 128 - view.stride;
      const value = view.get(start);
      view.set(last, value);
      expect(bytesOf(arena).subarray(start).some(Boolean)).toBe(false);
      const offsets = {
        OUT_OF_BOUNDS: [NULL, -8, start - 1, last + 1, 2 ** 32 + start],
        INVALID_ARGUMENT: [start + 0.5, Number.NaN, undefined, String(start)],
      };
      for (const [code, list] of Object.entries(offsets)) {
        for (const p of list) {
          expectCode(code, () => view.get(p));
          expectRefused(arena, code, () => view.set(p, value));
        }
      }
      for (const wrong of [undefined, null, typeof value === 'number' ? 1n : 1])
        expectRefused(arena, 'INVALID_ARGUMENT', () => view.set(start, wrong));
    });
  }

  test('at stays within the arena, its end included', () => {
    const view = newArena(16).view(f32);
    const first = view.alloc(4);
    expect([view.at(first, 4), view.at(first + 8, -1)]).toEqual([first + 16, first + 4]);
    for (const index of [5, -1]) expectCode('OUT_OF_BOUNDS', () => view.at(first, index));
    expectCode('INVALID_ARGUMENT', () => view.at(first, 0.25));
    expectCode('OUT_OF_BOUNDS', () => view.arena.view(array(f32, 5)).get(first));
  });
});
