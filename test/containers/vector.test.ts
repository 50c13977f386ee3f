import fc from 'fast-check';
import { f32, generateN, i32, NULL, removeIf, struct, u8, Vector } from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectCode, expectRefused, onEachBackend } from '../helpers/arenas.js';
import { storedAs, WHOLE_ELEMENTS } from '../helpers/elements.js';

const Point = struct({ x: f32, y: f32 });

onEachBackend('Vector', (newArena) => {
  for (const element of WHOLE_ELEMENTS) {
    test(`behaves as an array of ${element.name}`, () => {
      const arena = newArena();
      const view = arena.view(element.type);
      const names = [
        'push',
        'push',
        'insert',
        'insert',
        'pop',
        'extend',
        'erase',
        'eraseRange',
        'swapRemove',
        'truncate',
      ];
      const step = fc.tuple(fc.constantFrom(...names), fc.nat(), fc.nat(4), element.values);
      check(
        fc.property(fc.nat(12), fc.array(step, { maxLength: 60, size: 'max' }), (capacity, steps) => {
          arena.reset();
          const vector = new Vector(view, capacity);
          const guard = arena.view(i32).alloc();
          const zero = view.get(view.alloc());
          const model = [];
          for (const [name, pick, count, value] of steps) {
            const gap = pick % (model.length + 1);
            const at = (index) => vector.first + index * view.stride;
            const hasRoom = model.length + (name === 'extend' ? count : 1) <= capacity;
            if (name === 'push' || name === 'insert') {
              const index = name === 'push' ? model.length : gap;
              expect(name === 'push' ? vector.tryPush(value) : vector.tryInsert(at(gap), value)).toBe(
                hasRoom ? at(index) : NULL,
              );
              if (hasRoom) model.splice(index, 0, storedAs(element.type, value));
            } else if (name === 'extend') {
              expect(vector.tryExtend(count)).toBe(hasRoom ? at(model.length) : NULL);
              if (hasRoom) model.push(...Array(count).fill(zero));
            } else if (name === 'eraseRange') {
              expect(vector.erase(at(gap), at(gap + model.splice(gap, count).length))).toBe(at(gap));
            } else if (name === 'truncate') {
              vector.truncate((model.length = Math.max(model.length - count, 0)));
            } else if (gap === model.length) {
              expectCode('OUT_OF_BOUNDS', () =>
                name === 'erase' ? vector.erase(at(gap)) : vector.swapRemove(at(gap)),
              );
            } else if (name === 'pop') {
              expect(vector.pop()).toEqual(model.pop());
            } else if (name === 'erase') {
              vector.erase(at(gap));
              model.splice(gap, 1);
            } else {
              vector.swapRemove(at(gap));
              model[gap] = model.at(-1);
              model.pop();
            }
            expect([[...vector], vector.last]).toEqual([model, at(model.length)]);
          }
          expect([[...Vector.attach(view, vector.offset).span()], arena.view(i32).get(guard)]).toEqual([model, 0]);
        }),
        15,
      );
    });
  }

  test('extend is back_inserter, and erase follows removeIf', () => {
    const view = newArena().view(i32);
    const vector = new Vector(view, 8);
    let value = 1;
    generateN(view, vector.extend(5), 5, () => (value *= 2));
    expect([...vector]).toEqual([2, 4, 8, 16, 32]);
    vector.erase(
      removeIf(view, vector.first, vector.last, (p) => view.get(p) % 3 === 1),
      vector.last,
    );
    const visits = [];
    vector.forEach((p, index) => visits.push([view.get(p), index]));
    expect(visits).toEqual([
      [2, 0],
      [8, 1],
      [32, 2],
    ]);
    vector.clear();
    expect(vector.length).toBe(0);
  });

  test('refusals change nothing', () => {
    const arena = newArena();
    const view = arena.view(Point);
    const vector = new Vector(view, 2);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => vector.pop(), /empty/);
    vector.push({ x: 1, y: 2 });
    expectRefused(arena, 'INVALID_ARGUMENT', () => vector.insert(vector.first, { x: 1 }), /value\.y/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => vector.insert(vector.first + 4, { x: 1, y: 1 }));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => vector.erase(0), /at\(index\)/);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => vector.erase(vector.last, vector.first));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => vector.at(1));
    expectRefused(arena, 'OUT_OF_MEMORY', () => vector.extend(2), /tryExtend/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => vector.extend(-1));
    expectRefused(arena, 'INVALID_ARGUMENT', () => vector.truncate(2));
    vector.push({ x: 3, y: 4 });
    expectRefused(arena, 'OUT_OF_MEMORY', () => vector.push({ x: 1, y: 2 }), /2 of 2.*tryPush/);
    expectRefused(arena, 'OUT_OF_MEMORY', () => new Vector(view, 2 ** 30), /new Vector/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => new Vector(view.fields.x, 2), /whole type/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => new Vector(Point, 2), /arena.view/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => Vector.attach(arena.view(u8), vector.offset), /of this type/);
    arena.reset();
    arena.alloc(64);
    expectRefused(arena, 'STALE_HANDLE', () => vector.tryPush({ x: 1, y: 2 }));
  });
});
