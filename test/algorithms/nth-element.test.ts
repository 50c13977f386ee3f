import fc from 'fast-check';
import { nthElement } from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectRefused, onEachBackend, putInts, randomInts, range } from '../helpers/arenas.js';

onEachBackend('nthElement', (newArena) => {
  test('puts the sorted value at nth, with the others on their sides', () => {
    check(
      fc.property(
        fc.array(fc.integer({ min: -20, max: 20 }), { maxLength: 200, size: 'max' }),
        fc.nat(),
        fc.boolean(),
        (values, pick, isFalling) => {
          const { at, first, last, read, view } = putInts(newArena(), values);
          const nth = pick % (values.length + 1);
          const order = (a, b) => (isFalling ? b - a : a - b);
          expect(
            nthElement(view, first, at(nth), last, isFalling ? (a, b) => order(view.get(a), view.get(b)) : undefined),
          ).toBe(at(nth));
          const result = read();
          if (nth === values.length) expect(result).toEqual(values);
          else
            expect([...result.slice(0, nth).sort(order), result[nth], ...result.slice(nth + 1).sort(order)]).toEqual(
              [...values].sort(order),
            );
        },
      ),
    );
  });

  test('compares a few times for each element, on every usual pattern', () => {
    const [count, random] = [20_000, randomInts(3)];
    const patterns = [
      () => random() >>> 1,
      (i) => i,
      (i) => -i,
      () => 7,
      (i) => i % 2,
      (i) => i % 100,
      (i) => Math.min(i, count - i),
      (i) => (i + 1) % count,
      (i) => (i % 2 ? i : -i),
    ];
    const arena = newArena(1 << 17);
    for (const pattern of patterns) {
      for (const nth of [0, count / 2, count * 0.99]) {
        arena.reset();
        const { at, first, last, view } = putInts(arena, range(0, count).map(pattern));
        let comparisons = 0;
        nthElement(view, first, at(nth), last, (a, b) => ++comparisons && view.get(a) - view.get(b));
        expect(comparisons / count).toBeLessThan(6);
      }
    }
  });

  test('refuses an nth that is no element of the range', () => {
    const arena = newArena();
    const { first, last, view } = putInts(arena, [3, 2, 1]);
    for (const nth of [1, first - 4, first + 1, last + 4])
      expectRefused(arena, 'INVALID_ARGUMENT', () => nthElement(view, first, nth, last), /nth/);
  });
});
