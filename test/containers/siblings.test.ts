// What the containers have in common.
import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectCode, expectRefused, onEachBackend, range } from '../helpers/arenas.js';

const { Arena, f64, HashMap, i32, NULL, Pool, PriorityQueue, Span, StringMap, struct, Vector } = flat;
const Point = struct({ x: f64, on: flat.bool });
const VALUES = [
  [f64, (n) => n + 0.5],
  [flat.i24, (n) => -n - 1],
  [flat.bool, (n) => n % 2 === 0],
  [flat.chars(4), (n) => `${n}`],
  [Point, (n) => ({ x: n, on: true })],
];

onEachBackend('the containers', (newArena) => {
  for (const debug of [false, true]) {
    test(`a Vector and a Span are read and written by index (debug: ${debug})`, () => {
      for (const [type, valueAt] of VALUES) {
        const arena = newArena(4096, { debug });
        const view = arena.view(type);
        const made = new Vector(view, 4);
        made.extend(3);
        for (const list of [made, Vector.attach(view, made.offset), made.span(), new Span(view, view.alloc(3), 3)]) {
          for (const index of range(0, 3)) list.set(index, valueAt(index + 1));
          const saved = arena.snapshot();
          list.set(1, valueAt(7));
          expect(range(0, 3).map((index) => list.get(index))).toEqual([1, 7, 3].map(valueAt));
          arena.restore(saved);
          expect([...list]).toEqual([1, 2, 3].map(valueAt));
          for (const index of [-1, 3]) {
            expectCode('OUT_OF_BOUNDS', () => list.get(index), /^get: no index/);
            expectRefused(arena, 'OUT_OF_BOUNDS', () => list.set(index, valueAt(1)), /^set: no index/);
          }
          expectRefused(arena, 'INVALID_ARGUMENT', () => list.set(0, null));
        }
      }
    });

    test(`a StringMap does what a Map does (debug: ${debug})`, () => {
      const step = fc.tuple(
        fc.constantFrom('set', 'trySet', 'delete'),
        fc.constantFrom('', 'a', 'größe', 'a\0b', 'x'.repeat(50)),
      );
      check(
        fc.property(fc.constantFrom(...VALUES), fc.array(step, { maxLength: 30 }), ([type, valueAt], steps) => {
          const arena = newArena(4096, { debug });
          const made = new StringMap(arena.view(type), { maxEntries: 3, maxBytes: 100 });
          const model = new Map();
          for (const [n, [action, key]] of steps.entries()) {
            const map = n & 1 ? made : StringMap.attach(made.view, made.offset);
            if (action === 'delete') expect(map.delete(key)).toBe(model.delete(key));
            else if (model.has(key) || model.size < map.capacity) {
              expect(map[action](key, valueAt(n))).toBe(map.find(key));
              model.set(key, valueAt(n));
            } else expectRefused(arena, 'OUT_OF_MEMORY', () => map.trySet(key, valueAt(n)) || map.set(key, valueAt(n)));
            expect([map.has(key), map.get(key), map.get(key, valueAt(99))]).toEqual([
              model.has(key),
              model.get(key),
              model.get(key) ?? valueAt(99),
            ]);
            expect([...map]).toEqual([...model]);
          }
          expectRefused(arena, 'INVALID_ARGUMENT', () => made.set('new', null));
        }),
        20,
      );
    });
  }

  test("a Span's get and set reach a bit field alone", () => {
    const flags = newArena().view(flat.bits(flat.u8, { low: 4, high: 4 }));
    const first = flags.alloc(2);
    flags.set(first + 1, { low: 5, high: 0 });
    new Span(flags.fields.high, first, 2).set(1, 9);
    expect([flags.get(first + 1), new Span(flags.fields.low, first, 2).get(1)]).toEqual([{ low: 5, high: 9 }, 5]);
  });

  /** The container, and how to add a value and to remove the one at an offset. */
  const KINDS = {
    Vector: (ints) => [new Vector(ints, 40), (it, n) => it.push(n), (it, p) => it.swapRemove(p)],
    Pool: (ints) => [
      new Pool(ints, 40),
      (it, n) => ints.set(it.offsetOf(it.alloc()), n),
      (it, p) => it.free([...it].find(([handle]) => it.offsetOf(handle) === p)[0]),
    ],
    HashMap: (ints) => [
      new HashMap(ints, 40),
      (it, n) => it.set(n * 2 ** 40, n),
      (it, p) => it.delete(ints.get(p) * 2 ** 40),
    ],
    StringMap: (ints) => [
      new StringMap(ints, { maxEntries: 40, maxBytes: 400 }),
      (it, n) => it.set(`${n}`, n),
      (it, p) => it.deleteAt(p),
    ],
    PriorityQueue: (ints) => [
      new PriorityQueue(ints, 40, { indexed: true }),
      (it, n) => it.push(n),
      (it, p) => it.remove(p),
    ],
  };

  for (const [name, make] of Object.entries(KINDS)) {
    test(`a ${name} visits the same elements with a loop of the callback's own`, () => {
      const [container, add] = make(newArena().view(i32));
      for (const n of range(0, 9)) add(container, n);
      const visited = [];
      flat.generateCodeFor(() => container.forEach((p) => visited.push(container.view.get(p))));
      expect(visited.sort()).toEqual(range(0, 9));
    });

    test(`a ${name} visits each element once, unless it is gone by its turn`, () => {
      const plans = fc.array(fc.array(fc.integer({ min: -1, max: 11 }), { maxLength: 2 }), {
        maxLength: 12,
        size: 'max',
      });
      const ways = {
        forEach: (it, visit) => it.forEach((p) => visit(it.view.get(p))),
        ...(/Map|Pool/.test(name) && {
          iterator(it, visit) {
            for (const [, value] of it) visit(value);
          },
        }),
      };
      check(
        fc.property(plans, fc.constantFrom(...Object.values(ways)), (plan, visitAll) => {
          const ints = newArena().view(i32);
          const [container, add, remove] = make(ints);
          for (const n of range(0, 12)) add(container, n);
          const [visited, gone] = [[], []];
          let added = 100;
          visitAll(container, (value) => {
            expect([...visited, ...gone]).not.toContain(value);
            for (const victim of plan[visited.push(value) - 1] ?? []) {
              let found = NULL;
              container.forEach((p) => ints.get(p) === victim && (found = p));
              if (victim < 0) add(container, added++);
              else if (found !== NULL) remove(container, found, gone.push(victim));
            }
          });
          expect(range(0, 12).filter((n) => !visited.includes(n) && !gone.includes(n))).toEqual([]);
        }),
        40,
      );
    });
  }

  test('a HashMap and a Pool are iterated as a Map is, until they are released', () => {
    const arena = newArena();
    const [map, pool] = [new HashMap(arena.view(Point), 4), new Pool(arena.view(f64), 4, { handleBits: 53 })];
    const entries = [-1, 2 ** 50, 0].map((key, x) => [key, { x, on: true }]);
    for (const [key, value] of entries) map.set(key, value);
    const handles = [pool.alloc(), pool.alloc(), pool.alloc()];
    pool.free(handles[1]);
    pool.view.set(pool.offsetOf(handles[2]), 1.5);
    expect([Array.from(map), [...new Map(pool)]]).toEqual([
      entries,
      [
        [handles[0], 0],
        [handles[2], 1.5],
      ],
    ]);
    const iterators = [map, pool].map((each) => each[Symbol.iterator]());
    for (const iterator of iterators) iterator.next();
    arena.reset();
    for (const iterator of iterators) expectCode('STALE_HANDLE', () => iterator.next());
  });
});

test("a Span's get and set notice that the bytes are gone", () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const span = new Span(Arena.wrap(memory).view(i32), 8, 2);
  memory.grow(1);
  expectCode('DETACHED', () => span.get(0));
  expectCode('DETACHED', () => span.set(0, 1));
});
