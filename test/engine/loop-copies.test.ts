import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { onEachBackend, putInts, range } from '../helpers/arenas.js';

const COUNT = 200;
const VALUES = range(0, COUNT).map((index) => 1 + ((index * 37) % 50));

onEachBackend('a callback that keeps coming back', (newArena) => {
  test('gets from its own copy of each loop what it got from the shared one', () => {
    const arena = newArena(1 << 16);
    const { view, first, last, read } = putInts(arena, VALUES);
    view.alloc();
    const original = putInts(arena, VALUES).first;
    const spare = view.alloc(COUNT);
    const swapped = arena.view(flat.bigEndian(flat.i32));
    const [pool, map] = [new flat.Pool(view, COUNT), new flat.HashMap(view, COUNT)];
    for (const index of range(0, COUNT)) map.set((index - 5) * 2 ** 29, pool.alloc());
    const vector = new flat.Vector(view, COUNT);
    vector.extend(COUNT);
    let total = 0;
    const visit = (p, second) => (total += p + second);
    const isOdd = (p) => view.get(p) & 1;
    const isLarge = (p) => view.get(p) === 50;
    const compare = (a, b) => view.get(a) - view.get(b);
    const compareTo = (p, wanted) => view.get(p) - wanted;
    const isNear = (a, b) => Math.abs(compare(a, b)) < 20;
    const triple = (number) => number * 3;
    const add = (sum, p) => sum + view.get(p);
    const calls = [
      () => flat.forEachN(view, first, COUNT, visit),
      () => flat.forEachUntilNul(view, first, visit),
      () => flat.generateN(view, first, COUNT, triple),
      () => flat.generateN(swapped, first, COUNT, triple),
      () => flat.transform(view, first, last, first, triple),
      () => flat.findIf(view, first, last, isLarge),
      () => flat.countIf(view, first, last, isOdd),
      () => flat.copyIf(view, first, last, spare, isOdd),
      () => flat.removeIf(view, first, last, isOdd),
      () => flat.unique(view, first, last, isNear),
      () => flat.partition(view, first, last, isOdd),
      () => flat.reduce(view, first, last, 0.5, add),
      () => flat.reduce(view, first, last, '', add),
      () => flat.sort(view, first, last, compare),
      () => range(0, 50).map((wanted) => flat.lowerBound(view, first, last, wanted, compareTo)),
      () => vector.forEach(visit),
      () => pool.forEach(visit),
      () => map.forEach(visit),
    ];
    for (const call of calls) {
      const run = () => {
        flat.copyN(view, original, COUNT, first);
        total = 0;
        return [call(), total];
      };
      const cold = [run(), read()];
      for (let round = 0; round < 1000; round++) run();
      expect([run(), read()]).toEqual(cold);
    }
  });
});
