import * as flat from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { bytesOf, expectCode, put, take } from '../helpers/arenas.js';
import { inEachMode } from '../helpers/modes.js';

const { Arena, aligned, array, bigEndian, f32, Span, struct, u8, u16, u32 } = flat;
const Vec3 = struct({ x: f32, y: f32, z: f32 });
const Padded = aligned(Vec3, 16);
const vec = (x) => ({ x, y: x + 0.5, z: -x });

test('packed limits the alignment of fields, as #pragma pack does', () => {
  const layout = (type) => [type.offsetOf('b'), type.size, type.align];
  expect(layout(struct({ a: u8, b: u32 }, { packed: 2 }))).toEqual([2, 6, 2]);
  expect(layout(struct({ a: u8, b: u16 }, { packed: 8 }))).toEqual([2, 4, 2]);
  expect(layout(struct({ a: u8, b: Padded }, { packed: 8 }))).toEqual([8, 24, 8]);
  expect(layout(struct({ a: u8, b: u32 }, { packed: 1 }))).toEqual([1, 5, 1]);
});

test('aligned keeps the size, and rounds up the stride', () => {
  const Light = struct({ at: Padded, range: f32 });
  expect([Light.offsetOf('range'), Light.size, Padded.size, array(Padded, 2).size]).toEqual([12, 16, 12, 32]);
  expect([aligned(Vec3, 4), Vec3.align]).toEqual([Vec3, 4]);
  expect(JSON.parse(JSON.stringify(Light)).size).toBe(16);
  expectCode('INVALID_ARGUMENT', () => aligned(Vec3, 2), /at least the 4 of/);
  const arena = new Arena(256);
  const { offset } = new flat.Vector(arena.view(aligned(u8, 4)), 2);
  expectCode('INVALID_ARGUMENT', () => flat.Vector.attach(arena.view(u8), offset));
});

test('bigEndian turns every number of a struct, and moves none', () => {
  const Inner = struct({ a: u8, b: aligned(u16, 4), list: array(u16, 2), name: flat.chars(2), on: flat.bool });
  const arena = new Arena(256);
  const [p] = put(arena.view(bigEndian(Inner)), [{ a: 1, b: 2, list: [3, 4], name: 'ab', on: true }]);
  expect([...bytesOf(arena).subarray(p, p + Inner.size)]).toEqual([1, 0, 0, 0, 0, 2, 0, 3, 0, 4, 97, 98, 1, 0, 0, 0]);
});

test('typedArray(Uint8Array) is the bytes of any span, with no copy', () => {
  const arena = new Arena(256);
  const vertices = arena.view(struct({ x: f32, y: f32, colour: u32 }));
  const first = vertices.alloc(2);
  const bytes = new Span(vertices, first, 2).typedArray(Uint8Array);
  vertices.fields.colour.set(first + 12, 0x04030201);
  expect([bytes.length, ...bytes.subarray(20)]).toEqual([24, 1, 2, 3, 4]);
  expect(new Span(arena.view(Padded), first, 2).typedArray(Uint8Array).length).toBe(32);
  expectCode('INVALID_ARGUMENT', () => new Span(arena.view(Padded), first, 2).typedArray(), /other bytes/);
  expectCode('INVALID_ARGUMENT', () => new Span(vertices.fields.x, first, 2).typedArray(Uint8Array), /other bytes/);
});

inEachMode('an aligned type', (newArena) => {
  test('is a stride apart in a view and an array, and copies to and from the plain type', () => {
    const arena = newArena();
    const [plain, padded, pairs] = [Vec3, Padded, array(Padded, 2)].map((type) => arena.view(type));
    const [source] = put(plain, [vec(1), vec(2)]);
    const pair = pairs.alloc();
    expect([pair % 16, flat.copyN(plain, source, 2, pair, padded), pairs.offsetAt(pair, 1)]).toEqual([
      0,
      pair + 32,
      pair + 16,
    ]);
    expect([pairs.get(pair), plain.get(pair + 16), take(padded, pair, 2)]).toEqual([
      [vec(1), vec(2)],
      vec(2),
      [vec(1), vec(2)],
    ]);
    const [bytes, target] = [new Span(padded, pair, 2).typedArray(Uint8Array), padded.alloc(2)];
    expect([flat.copyIn(padded, bytes, target), take(padded, target, 2)]).toEqual([target + 32, [vec(1), vec(2)]]);
    expectCode('INVALID_ARGUMENT', () => flat.copyIn(padded, new Float32Array(24), target), /Uint8Array of raw bytes,/);
  });

  test('leaves the field that follows it', () => {
    const lights = newArena().view(struct({ at: Padded, range: f32 }));
    const [first] = put(
      lights,
      [1, 2].map((range) => ({ at: vec(0), range })),
    );
    lights.fields.at.set(first, vec(5));
    flat.fillN(lights.fields.at, first, 2, vec(7));
    expect(take(lights, first, 2)).toEqual([1, 2].map((range) => ({ at: vec(7), range })));
  });

  test('lives in every container', () => {
    const arena = newArena(1 << 13);
    const padded = arena.view(Padded);
    const queue = new flat.PriorityQueue(padded.fields.x, 2);
    const [pool, map] = [new flat.Pool(padded, 2), new flat.StringMap(padded, { maxEntries: 2, maxBytes: 16 })];
    const places = [1, 2].flatMap((x) => [queue.push(vec(x)), pool.offsetOf(pool.alloc()), map.ensure(`${x}`)]);
    expect(padded.get(queue.peek())).toEqual(vec(1));
    for (const [index, p] of places.entries()) padded.set(p, vec(index));
    expect(places.map((p) => [p % 16, padded.get(p)])).toEqual(places.map((_, index) => [0, vec(index)]));
    const ring = new flat.Ring(arena.view(aligned(f32, 8)), 64);
    ring.write(Float32Array.from({ length: 32 }, (_, index) => index));
    expect([ring.pop(), ring.pop()]).toEqual([0, 1]);
  });

  test('is found by the numeric kernels and vectorize', () => {
    const arena = newArena();
    const columns = new flat.Columns(arena, struct({ list: array(aligned(f32, 8), 2), total: aligned(f32, 16) }), 9);
    columns.fields.list.fill([1, 2]);
    vectorize(columns, {}, ({ list }) => ({ total: list[0].add(list[1]) })).run(0, 9);
    const { first, view } = columns.fields.total;
    flat.scaleN(view, first, 9, 2);
    expect([flat.sumN(view, first, 9), columns.get(8)]).toEqual([54, { list: [1, 2], total: 6 }]);
  });
});
