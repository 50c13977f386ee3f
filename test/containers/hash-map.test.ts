import fc from 'fast-check';
import { f64, HashMap, i32, NULL } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectRefused, firstDifference, onEachBackend, range } from '../helpers/arenas.js';
import { storedAs, WHOLE_ELEMENTS } from '../helpers/elements.js';

const EDGES = [
  0,
  1,
  -1,
  2 ** 30 - 1,
  2 ** 30,
  -(2 ** 30),
  2 ** 31,
  -(2 ** 31),
  -(2 ** 31) - 1,
  2 ** 32,
  2 ** 32 + 1,
  2 ** 53 - 1,
  1 - 2 ** 53,
];

onEachBackend('HashMap', (newArena) => {
  for (const element of WHOLE_ELEMENTS) {
    test(`behaves as a Map to ${element.name}`, () => {
      const arena = newArena();
      const view = arena.view(element.type);
      const key = fc.oneof(fc.nat(12), fc.constantFrom(...EDGES));
      const step = fc.tuple(fc.constantFrom('set', 'trySet', 'tryEnsure', 'delete', 'delete'), key, element.values);
      check(
        fc.property(fc.nat(16), fc.nat(), fc.array(step, { maxLength: 120, size: 'max' }), (capacity, seed, steps) => {
          arena.reset();
          const map = new HashMap(view, capacity, { seed });
          const zero = view.get(view.alloc());
          const [model, offsets] = [new Map(), new Map()];
          for (const [name, key, value] of steps) {
            if (name === 'delete') {
              expect(map.delete(key)).toBe(model.delete(key));
            } else if (model.size === capacity && !model.has(key)) {
              if (name === 'set') expectRefused(arena, 'OUT_OF_MEMORY', () => map.set(key, value), /trySet/);
              else expect(map[name](key, value)).toBe(NULL);
            } else {
              const p = map[name](key, value);
              if (model.has(key)) expect(p).toBe(offsets.get(key));
              offsets.set(key, p);
              model.set(key, name === 'tryEnsure' ? (model.get(key) ?? zero) : storedAs(element.type, value));
            }
            expect([map.get(key), map.has(key), map.size]).toEqual([model.get(key), model.has(key), model.size]);
          }
          const seen = [];
          HashMap.attach(view, map.offset).forEach((p, key) => seen.push([key, view.get(p)]));
          const byKey = (a, b) => a[0] - b[0];
          expect(seen.sort(byKey)).toEqual([...model].sort(byKey));
          map.clear();
          expect([map.size, [...model.keys()].filter((key) => map.has(key))]).toEqual([0, []]);
          if (capacity > 0) expect(view.get(map.ensure(5))).toEqual(zero);
        }),
        15,
      );
    });
  }

  test('churn leaves nothing behind, and forEach may delete', () => {
    const arena = newArena(1 << 16);
    const map = new HashMap(arena.view(i32), 1000);
    for (let key = 0; key < 100_000; key++) {
      map.delete(key - 1000);
      map.set(key, key);
    }
    const keys = [];
    map.forEach((_, key) => keys.push(key) && map.delete(key) && map.delete(key + 1));
    expect([keys, map.size]).toEqual([range(0, 500).map((index) => 99_000 + 2 * index), 0]);
    // With every bucket empty again, a search costs what it did at the start.
    expect(new Int32Array(arena.buffer, map.offset + 32, 2048).some((link) => link !== 0)).toBe(false);
  });

  test('forEach ends when its callback clears the map', () => {
    const map = new HashMap(newArena().view(i32), 4);
    for (const key of [5, 6, 7]) map.set(key, 1);
    const keys = [];
    map.forEach((_, key) => keys.push(key) && map.clear());
    expect(keys).toEqual([5]);
  });

  test('a seed makes the bytes reproducible', () => {
    const [a, b, c] = [1, 1, 2].map((seed) => {
      const arena = newArena();
      const map = new HashMap(arena.view(f64), 50, { seed });
      for (let key = 0; key < 50; key++) map.set(key * 2 ** 20, key);
      return bytesOf(arena);
    });
    expect([firstDifference(a, b) === 'none', firstDifference(a, c) === 'none']).toEqual([true, false]);
  });

  test('wrong keys and values change nothing', () => {
    const arena = newArena();
    for (const type of [i32, f64]) {
      const map = new HashMap(arena.view(type), 4);
      map.set(-0, 7);
      expect([map.get(0), map.get(1, 9)]).toEqual([7, 9]);
      for (const key of [0.5, Number.NaN, 2 ** 53, '1', 1n, undefined]) {
        for (const name of ['set', 'get', 'ensure', 'delete'])
          expectRefused(arena, 'INVALID_ARGUMENT', () => map[name](key, 1), /key/);
      }
      for (const key of [0, 1]) expectRefused(arena, 'INVALID_ARGUMENT', () => map.set(key, '1'), /number/);
    }
  });
});
