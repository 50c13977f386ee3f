import * as flat from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { expectCode, expectRefused, put, take } from '../helpers/arenas.js';
import { halfBits } from '../helpers/elements.js';
import { inEachMode } from '../helpers/modes.js';

const { Arena, array, asNumber, f16, i64, struct, u16, u64 } = flat;
const MOST = Number.MAX_SAFE_INTEGER;

test('f16 rounds to nearest even, and reads back every half', () => {
  const arena = new Arena(64);
  const [halves, words, p] = [arena.view(f16), arena.view(u16), arena.alloc(2)];
  const stored = (value) => {
    halves.set(p, value);
    return [words.get(p), halves.get(p)];
  };
  expect([1.5, 65_520, 65_519.99, 2049, 2051, -0, 2 ** -25, Number.NaN].map(stored)).toEqual([
    [0x3e00, 1.5],
    [0x7c00, Number.POSITIVE_INFINITY],
    [0x7bff, 65_504],
    [0x6800, 2048],
    [0x6802, 2052],
    [0x8000, -0],
    [0, 0],
    [0x7e00, Number.NaN],
  ]);
  let wrong = 0;
  for (let bits = 0; bits < 0x10000; bits++) {
    words.set(p, bits);
    const value = halves.get(p);
    const isRight =
      (bits & 0x7fff) > 0x7c00 ? Number.isNaN(value) : halfBits(value) === bits && stored(value)[0] === bits;
    if (!isRight) wrong++;
  }
  expect(wrong).toBe(0);
});

test('a search among f16 is for the number as it would be stored', () => {
  const halves = new Arena(64).view(f16);
  const [first, last] = put(halves, [0, 0.1, 0.2]);
  expect([flat.find(halves, first, last, 0.1), flat.lowerBound(halves, first, last, 0.1)]).toEqual([
    first + 2,
    first + 2,
  ]);
});

test('the numeric kernels and vectorize say that they take neither type', () => {
  const view = new Arena(256).view(struct({ half: f16, wide: asNumber(u64) }));
  const p = view.alloc();
  for (const name of ['half', 'wide']) {
    expectCode('INVALID_ARGUMENT', () => flat.sumN(view.fields[name], p, 1), /f32, f64 or i32/);
    expectCode('INVALID_ARGUMENT', () => vectorize(view, {}, () => ({ [name]: 1 })), /no SIMD form; use a cursor/);
  }
});

inEachMode('asNumber', (newArena) => {
  const Sample = struct({ unsigned: asNumber(u64), signed: asNumber(i64), list: array(asNumber(u64), 1) });
  const prepare = () => {
    const arena = newArena();
    const view = arena.view(Sample);
    const p = view.alloc(3);
    const cursor = view.cursor();
    cursor.seek(p);
    return { arena, view, p, cursor, data: new DataView(arena.buffer) };
  };

  test('stores the bytes of the same bigint, without the fraction', () => {
    const { view, p, cursor, data } = prepare();
    for (const value of [0, 1_700_000_000_000_001, 2 ** 32 - 0.5, 2 ** 32, MOST, 0.5]) {
      const whole = BigInt(Math.trunc(value));
      for (const write of [
        () => Object.assign(cursor, { unsigned: value, signed: -value }),
        () => [view.fields.unsigned.set(p, value), view.fields.signed.set(p, -value)],
        () => view.set(p, { unsigned: value, signed: -value, list: [0] }),
      ]) {
        view.set(p, { unsigned: 7, signed: 7, list: [7] });
        write();
        expect([data.getBigUint64(p, true), data.getBigInt64(p + 8, true)]).toEqual([whole, -whole]);
        expect([cursor.unsigned, cursor.signed, view.fields.signed.get(p)]).toEqual(
          [whole, -whole, -whole].map(Number),
        );
      }
    }
  });

  test('refuses a number that it cannot hold, before anything is written', () => {
    const { arena, view, p, cursor } = prepare();
    const { unsigned, signed, list } = view.fields;
    const wide = arena.view(asNumber(u64));
    const [vector, map] = [new flat.Vector(wide, 2), new flat.HashMap(wide, 2)];
    const [ring, queue] = [new flat.Ring(wide, 2, { overwrite: true }), new flat.PriorityQueue(wide, 2)];
    ring.write(Float64Array.of(1, 2));
    for (let round = 0; round < 100; round++) view.set(p, { unsigned: 1, signed: 2, list: [3] });
    for (const value of [MOST + 1, -1, Number.NaN, Number.POSITIVE_INFINITY]) {
      for (const write of [
        () => (cursor.unsigned = value),
        () => cursor.list.set(0, value),
        () => unsigned.set(p, value),
        () => list.setAt(p, 0, value),
        () => flat.fillN(unsigned, p, 3, value),
        () => flat.iota(unsigned, p, view.at(p, 3), value),
        () => flat.copyIn(unsigned, Float64Array.of(5, value), p),
        () => vector.push(value),
        () => map.set(1, value),
        () => ring.push(value),
        () => ring.write(Float64Array.of(5, value)),
        () => queue.push(value),
      ])
        expectRefused(arena, 'INVALID_ARGUMENT', write, /2⁵³ − 1|that asNumber\(u64\) holds/);
      expectRefused(
        arena,
        'INVALID_ARGUMENT',
        () => view.set(p, { unsigned: 5, signed: 5, list: [value] }),
        /value\.list\[0\]/,
      );
    }
    expectRefused(arena, 'INVALID_ARGUMENT', () => flat.iota(unsigned, p, view.at(p, 3), MOST - 1));
    expectRefused(arena, 'INVALID_ARGUMENT', () => (cursor.signed = -MOST - 1));
    expectRefused(arena, 'INVALID_ARGUMENT', () => signed.set(p, -MOST - 1));
    const last = view.at(p, 3);
    expect([flat.find(unsigned, p, last, -1), flat.lowerBound(signed, view.at(p, 1), last, 1e30)]).toEqual([
      last,
      last,
    ]);
  });

  test('refuses to read a value that a number cannot hold, and loses none', () => {
    const { arena, view, p, cursor, data } = prepare();
    data.setBigUint64(p, 2n ** 53n, true);
    data.setBigInt64(p + 8, -(2n ** 53n), true);
    const vector = new flat.Vector(arena.view(asNumber(u64)), 2);
    data.setBigUint64(vector.push(1), 2n ** 64n - 1n, true);
    const scratch = view.alloc(3);
    for (const read of [
      () => cursor.unsigned,
      () => cursor.signed,
      () => view.fields.unsigned.get(p),
      () => view.get(p),
      () => vector.pop(),
      () => flat.radixSort(view.fields.unsigned, p, view.at(p, 3), scratch),
    ])
      expectRefused(arena, 'INVALID_ARGUMENT', read, /the stored value, about .*; read it as [ui]64/);
    flat.sort(view.fields.unsigned, p, view.at(p, 3));
    expect([take(view.fields.unsigned, p, 2), data.getBigUint64(view.at(p, 2), true)]).toEqual([[0, 0], 2n ** 53n]);
  });
});
