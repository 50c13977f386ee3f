import fc from 'fast-check';
import { array, Columns, chars, f32, f64, struct, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectRefused, onEachBackend, range } from '../helpers/arenas.js';

onEachBackend('Columns', (newArena) => {
  const Unit = struct({ kind: u8, x: f32, at: struct({ u: f64, v: u8 }), name: chars(3), spin: array(f32, 2) });
  const unit = (id) => ({ kind: id, x: id / 2, at: { u: -id, v: 1 }, name: `u${id}`, spin: [id, 1] });

  test('behaves as an array of records, in one aligned array for each field', () => {
    const arena = newArena();
    check(
      fc.property(
        fc.integer({ min: 1, max: 20 }),
        fc.array(fc.tuple(fc.nat(), fc.nat(99), fc.boolean())),
        (capacity, steps) => {
          arena.reset();
          arena.alloc(3);
          const columns = new Columns(arena, Unit, capacity);
          const model = Array(capacity).fill(arena.view(Unit).get(arena.view(Unit).alloc()));
          for (const [pick, id, isCopy] of steps) {
            if (isCopy) columns.copyRow(id % capacity, pick % capacity);
            else columns.set(pick % capacity, unit(id));
            model[pick % capacity] = isCopy ? model[id % capacity] : unit(id);
          }
          const again = Columns.attach(arena, Unit, columns.offset);
          expect(range(0, capacity).map((index) => again.get(index))).toEqual(model);
          for (const [name, span] of Object.entries(columns.fields)) {
            expect([span.first % 64, span.view.stride, [...span]]).toEqual([
              0,
              Unit.fields[name].size,
              model.map((row) => row[name]),
            ]);
          }
        },
      ),
      30,
    );
  });

  test('refusals change nothing', () => {
    const arena = newArena();
    const columns = new Columns(arena, Unit, 2);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => columns.set(2, unit(1)));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => columns.copyRow(0, -1));
    expectRefused(arena, 'INVALID_ARGUMENT', () => columns.set(0, { ...unit(1), spin: [1] }));
    expectRefused(arena, 'INVALID_ARGUMENT', () => new Columns(arena, f32, 2), /struct/);
    expectRefused(arena, 'OUT_OF_MEMORY', () => new Columns(arena, Unit, 1000));
    expectRefused(arena, 'INVALID_ARGUMENT', () => Columns.attach(arena, struct({ x: f32 }), columns.offset));
  });
});
