// A forEach whose callback moves the elements.
import fc from 'fast-check';
import { Arena, i32, readString, StringMap, Vector } from 'flatarena';
import { expect, test } from 'vitest';
import { check, errorOf, range } from '../helpers/arenas.js';

function vectorOf(values, capacity = values.length) {
  const list = new Vector(new Arena(4096).view(i32), capacity);
  for (const value of values) list.push(value);
  return list;
}

test("a Vector's forEach visits each element once when it removes the one that it is at", () => {
  for (const remove of ['swapRemove', 'erase']) {
    const list = vectorOf([1, 50, 50]);
    list.forEach((p) => {
      list.view.set(p, list.view.get(p) - 1);
      if (list.view.get(p) === 0) list[remove](p);
    });
    expect([...list]).toEqual([49, 49]);
  }
});

const offsetIn = (list, pick) => list.at(pick % list.length);
/** Each new element is negative. */
const VECTOR_STEPS = {
  swapRemove: (list, pick) => list.swapRemove(offsetIn(list, pick)),
  erase: (list, pick) => list.erase(offsetIn(list, pick)),
  eraseRange: (list, pick) => list.erase(offsetIn(list, pick), Math.min(offsetIn(list, pick) + 12, list.last)),
  insert: (list, pick) => list.insert(offsetIn(list, pick), -1),
  push: (list) => list.push(-1),
  pop: (list) => list.pop(),
  truncate: (list, pick) => list.truncate(Math.max(list.length - (pick % 3), 0)),
  lookAhead(list, pick) {
    const saved = list.view.arena.snapshot();
    list.erase(offsetIn(list, pick));
    list.view.arena.restore(saved);
  },
  inner: (list, pick) => list.forEach((p) => list.view.get(p) === pick && list.swapRemove(p)),
};
const stepsOf = (steps) =>
  fc.array(fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(20), fc.boolean()), { maxLength: 3 }), {
    maxLength: 12,
    size: 'max',
  });

test("a Vector's forEach visits what it started with and still holds, once, whatever its callback does", () => {
  check(
    fc.property(stepsOf(VECTOR_STEPS), (plan) => {
      const list = vectorOf(range(0, 12), 64);
      const other = Vector.attach(list.view, list.offset);
      const visited = [];
      list.forEach((p, index) => {
        expect(p).toBe(list.at(index));
        visited.push(list.view.get(p));
        for (const [name, pick, isOther] of plan[visited.length - 1] ?? [])
          if (list.length > 0) VECTOR_STEPS[name](isOther ? other : list, pick);
      });
      // A new element is visited only if it takes the place of one that was dropped from the end.
      const hasPopped = plan.flat().some(([name]) => name === 'pop' || name === 'truncate');
      expect(visited.filter((value, index) => (value < 0 ? !hasPopped : visited.indexOf(value) !== index))).toEqual([]);
      expect([...list].filter((value) => value >= 0 && !visited.includes(value))).toEqual([]);
    }),
    1000,
  );
});

test('a forEach that throws leaves nothing behind for the next', () => {
  const list = vectorOf([1, 2, 3]);
  errorOf(() => list.forEach((p) => list.erase(p) && list.at(9)));
  const visited = [];
  list.forEach((p) => visited.push(list.view.get(p)));
  expect(visited).toEqual([2, 3]);
});

function valuesVisited(list, step) {
  const values = [];
  list.forEach((p) => step(values.push(list.view.get(p))));
  return values;
}

test("a Vector's forEach keeps its place while another runs in another arena", () => {
  const [list, other] = [vectorOf([1, 2, 3, 4, 5]), vectorOf([], 8)];
  const step = (count) => {
    if (count === 1) list.erase(list.at(4));
    other.extend(8);
    other.forEach((p) => other.swapRemove(p));
  };
  expect(valuesVisited(list, step)).toEqual([1, 2, 3, 4]);
});

test('it goes on by index after a restore of an older snapshot, and when the last element is put back', () => {
  const list = vectorOf([1, 2, 3, 4, 5]);
  const saved = list.view.arena.snapshot();
  const steps = { 1: () => list.erase(list.at(3)), 2: () => list.view.arena.restore(saved) };
  expect(valuesVisited(list, (count) => steps[count]?.())).toEqual([1, 2, 3, 4, 5]);
  expect(valuesVisited(list, () => list.push(list.pop()))).toEqual([1, 2, 3, 4, 5]);
});

function keysVisited(atFirst) {
  const arena = new Arena(4096);
  const map = new StringMap(arena.view(i32), { maxEntries: 8, maxBytes: 64 });
  for (const key of 'acd') map.ensure(key);
  const withoutB = arena.snapshot();
  for (const key of 'bcd') map.touch(map.ensure(key));
  let keys = '';
  map.forEach((p) => {
    keys += readString(arena, map.keyOf(p));
    if (keys.length === 1) atFirst(map, arena, withoutB);
  });
  return keys;
}

test("a StringMap's forEach follows a restore, and what another object does to the map", () => {
  const lookAhead = (copy) => (map, arena) => {
    const saved = copy(arena.snapshot());
    map.delete('b');
    map.delete('c');
    map.ensure('x');
    arena.restore(saved);
  };
  expect(keysVisited(lookAhead((bytes) => bytes))).toBe('abcd');
  expect(keysVisited(lookAhead((bytes) => bytes.slice()))).toBe('abcd');
  expect(keysVisited((map, arena) => map.delete('d') && lookAhead((bytes) => bytes)(map, arena))).toBe('abc');
  expect(keysVisited((map) => StringMap.attach(map.view, map.offset).delete('b'))).toBe('acd');
  for (const change of [(map) => map.delete('b'), (map) => map.touch(map.find('b'))]) {
    const undoAndRedo = (map, arena) => {
      const [before, , after] = [arena.snapshot(), change(map), arena.snapshot()];
      for (const snapshot of [before, after]) arena.restore(snapshot.slice());
    };
    expect(keysVisited(undoAndRedo)).toBe('acd');
  }
  expect(keysVisited((_, arena, withoutB) => arena.restore(withoutB))).toBe('acd');
  expect(keysVisited((map, { buffer }) => StringMap.attach(Arena.wrap(buffer).view(i32), map.offset).delete('b'))).toBe(
    'acd',
  );
  expect(keysVisited((map) => StringMap.attach(map.view, map.offset).clear())).toBe('a');
});
