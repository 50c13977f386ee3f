import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import {
  check,
  errorOf,
  expectRefused,
  onEachBackend,
  put,
  putInts,
  randomInts,
  range,
  take,
} from '../helpers/arenas.js';
import { WHOLE_ELEMENTS } from '../helpers/elements.js';

const { chars, i32, lowerBound, radixSort, sort, struct, u16, upperBound } = flat;

function natural(a, b) {
  if (typeof a === 'object') return Object.keys(a).reduce((order, key) => order || natural(a[key], b[key]), 0);
  return a < b ? -1 : a > b ? 1 : Number.isNaN(a) - Number.isNaN(b);
}

onEachBackend('sorting', (newArena) => {
  for (const element of WHOLE_ELEMENTS) {
    test(`by a key of ${element.name}`, () => {
      const arena = newArena(1 << 14);
      const records = arena.view(struct({ id: u16, key: element.type }, { packed: true }));
      const { key } = records.fields;
      const isFloat = /\bf\d\d/.test(element.name);
      const value = isFloat
        ? fc.oneof(element.values, fc.constantFrom(0, -0, Number.NaN, -Number.NaN, Infinity, -Infinity))
        : element.values;
      const keys = fc.array(value, { minLength: 1, maxLength: 60, size: 'max' });
      check(
        fc.property(keys, fc.nat(120), (choices, n) => {
          const fresh = () => {
            arena.reset();
            return put(
              records,
              range(0, n).map((id) => ({ id, key: choices[(id * id) % choices.length] })),
            );
          };
          const [first, last] = fresh();
          const before = take(records, first, n);
          const expected = [...before].sort((a, b) => natural(a.key, b.key));
          for (const compare of [undefined, (a, b) => natural(key.get(a), key.get(b))]) {
            expect(sort(key, ...fresh(), compare)).toBe(last);
            const after = take(records, first, n);
            expect(after.filter((record, index) => natural(record.key, expected[index].key) !== 0)).toEqual([]);
            expect(after.sort((a, b) => a.id - b.id)).toEqual(before);
          }
          for (const { key: wanted } of before.slice(0, 3)) {
            const below = (limit) =>
              first + records.stride * before.filter((record) => natural(record.key, wanted) < limit).length;
            for (const compare of [undefined, (p, value) => natural(key.get(p), value)]) {
              expect([lowerBound, upperBound].map((bound) => bound(key, first, last, wanted, compare))).toEqual([
                below(0),
                below(1),
              ]);
            }
          }
          if (typeof choices[0] !== 'number' && typeof choices[0] !== 'bigint') return;
          expect(radixSort(key, ...fresh(), records.alloc(n))).toBe(last);
          expect(take(records, first, n)).toEqual(expected);
        }),
        20,
      );
    });
  }

  test('whole records move, in the raw bytes', () => {
    const arena = newArena();
    const records = arena.view(struct({ rank: flat.u8, name: chars(1) }));
    const [first, last] = put(records, [
      { rank: 3, name: 'c' },
      { rank: 1, name: 'a' },
      { rank: 2, name: 'b' },
    ]);
    sort(records, first, last);
    expect([...new Uint8Array(arena.buffer, first, 6)]).toEqual([1, 97, 2, 98, 3, 99]);
  });

  test("McIlroy's adversary, which makes a plain quicksort quadratic, gets n log n comparisons", () => {
    const n = 4096;
    const { view, first, last, read } = putInts(newArena(n * 4), range(0, n));
    const ranks = Array(n).fill(n);
    let [fixed, candidate, comparisons] = [0, 0, 0];
    sort(view, first, last, (p, q) => {
      const [a, b] = [view.get(p), view.get(q)];
      comparisons++;
      if (ranks[a] === n && ranks[b] === n) ranks[a === candidate ? a : b] = fixed++;
      if (ranks[a] === n) candidate = a;
      else if (ranks[b] === n) candidate = b;
      return ranks[a] - ranks[b];
    });
    expect(comparisons).toBeLessThan(5 * n * Math.log2(n));
    expect(read().map((id) => ranks[id])).toEqual([...ranks].sort((a, b) => a - b));
  });

  test('a comparator that lies or throws stays in the range and loses no record', () => {
    const next = randomInts(3);
    const answers = [() => -1, () => 1, () => Number.NaN, () => (next() % 3) - 1];
    for (const [index, answer] of [...answers, ...answers, ...answers].entries()) {
      const { view, at, read } = putInts(newArena(), range(0, 302));
      let callsLeft = index < 4 ? Infinity : index * 25;
      const run = () =>
        sort(view, at(1), at(301), (a, b) => {
          if (Math.min(a, b) < at(1) || Math.max(a, b) >= at(301)) throw new Error('outside');
          if (callsLeft-- === 0) throw new Error('enough');
          return answer();
        });
      if (index < 4) run();
      else expect(errorOf(run).message).toBe('enough');
      expect([read()[0], read()[301], read().sort((a, b) => a - b)]).toEqual([0, 301, range(0, 302)]);
    }
  });

  test('a comparator may sort', () => {
    const arena = newArena();
    const [outer, inner] = [putInts(arena, range(0, 40).reverse()), putInts(arena, range(0, 20))];
    const descending = (a, b) => inner.view.get(b) - inner.view.get(a);
    sort(
      outer.view,
      outer.first,
      outer.last,
      (a, b) => sort(inner.view, inner.first, inner.last, descending) && descending(b, a),
    );
    expect([outer.read(), inner.read()]).toEqual([range(0, 40), range(0, 20).reverse()]);
  });

  test('radixSort refuses a bad scratch or key', () => {
    const arena = newArena(32);
    const { view, first, last, at } = putInts(arena, [4, 3, 2, 1]);
    expectRefused(arena, 'OVERLAP', () => radixSort(view, first, last, at(3)));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => radixSort(view, first, last, at(5)));
    expectRefused(
      arena,
      'INVALID_ARGUMENT',
      () => radixSort(arena.view(struct({ a: i32 })), first, last, last),
      /field/,
    );
  });
});
