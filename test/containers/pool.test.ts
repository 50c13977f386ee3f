import fc from 'fast-check';
import { array, f64, i32, NULL, Pool, struct, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, expectRefused, onEachBackend, randomInts, range } from '../helpers/arenas.js';

function handlesOf(pool) {
  const handles = [];
  pool.forEach((_, handle) => handles.push(handle));
  return handles;
}

onEachBackend('Pool', (newArena) => {
  test('a record of any size comes zeroed, and its neighbours keep their bytes', () => {
    const arena = newArena(1024);
    for (const size of range(1, 81)) {
      arena.reset();
      const pool = new Pool(arena.view(array(u8, size)), 3);
      const handles = [pool.alloc(), pool.alloc(), pool.alloc()];
      const first = pool.offsetOf(handles[0]);
      const records = bytesOf(arena)
        .subarray(first, first + 3 * size)
        .fill(7);
      pool.free(handles[1]);
      pool.alloc();
      expect([...records]).toEqual([7, 0, 7].flatMap((byte) => range(0, size).fill(byte)));
    }
  });

  for (const handleBits of [30, 53]) {
    test(`behaves as a map of live handles, with a queue of free slots (${handleBits} bits)`, () => {
      const arena = newArena(1 << 16);
      const view = arena.view(struct({ id: i32, mass: f64 }));
      check(
        fc.property(fc.nat(70), fc.array(fc.nat(), { maxLength: 300, size: 'max' }), (capacity, steps) => {
          arena.reset();
          const pool = new Pool(view, capacity, { handleBits });
          const live = new Map();
          const [dead, freedOffsets] = [[], []];
          for (const [id, step] of steps.entries()) {
            if (step % 5 < 3 || live.size === 0) {
              const handle = pool.tryAlloc();
              expect(handle === NULL).toBe(live.size === capacity);
              if (handle === NULL) continue;
              const p = pool.offsetOf(handle);
              if (live.size + dead.length >= capacity) expect(p).toBe(freedOffsets.shift());
              expect([view.get(p), live.has(handle), handle < 2 ** 30]).toEqual([{ id: 0, mass: 0 }, false, true]);
              view.set(p, { id, mass: 1 });
              live.set(handle, id);
            } else {
              const handle = [...live.keys()][step % live.size];
              freedOffsets.push(pool.offsetOf(handle));
              pool.free(handle);
              live.delete(handle);
              dead.push(handle);
            }
          }
          const seen = new Map();
          Pool.attach(view, pool.offset).forEach((p, handle) => seen.set(handle, view.fields.id.get(p)));
          expect([[...seen].sort(), pool.size]).toEqual([[...live].sort(), live.size]);
          expect(dead.filter((handle) => pool.has(handle))).toEqual([]);
          pool.clear();
          expect([[...live.keys()].filter((handle) => pool.has(handle)), handlesOf(pool)]).toEqual([[], []]);
        }),
        40,
      );
    });
  }

  test('a handle is stale once freed, even after its slot is reused', () => {
    const arena = newArena();
    const pool = new Pool(arena.view(i32), 1);
    const old = pool.alloc();
    const p = pool.offsetOf(old);
    expectRefused(arena, 'OUT_OF_MEMORY', () => pool.alloc(), /tryAlloc/);
    pool.free(old);
    expectRefused(arena, 'STALE_HANDLE', () => pool.free(old));
    expectRefused(arena, 'STALE_HANDLE', () => pool.free(-old));
    const fresh = pool.alloc();
    expect([pool.has(old), pool.has(fresh), pool.offsetOf(fresh)]).toEqual([false, true, p]);
    for (const handle of [old, NULL, fresh + 2 ** 32])
      expectRefused(arena, 'STALE_HANDLE', () => pool.offsetOf(handle));
    for (const handle of [fresh + 0.5, String(fresh), undefined, 1n])
      expectRefused(arena, 'INVALID_ARGUMENT', () => pool.free(handle));
    expectCode('INVALID_ARGUMENT', () => new Pool(arena.view(i32), 1, { handleBits: 32 }));
  });

  test('a handle comes back exactly when the manual says, and with 53 bits it does not', () => {
    const capacity = 2 ** 16;
    const reusesUntilRepeat = (handleBits) => {
      const pool = new Pool(newArena(1 << 20).view(u8), capacity, { handleBits });
      for (let count = 1; count < capacity; count++) pool.alloc();
      const first = pool.alloc();
      for (let reuses = 1, handle = first; reuses < 40_000; reuses++) {
        pool.free(handle);
        handle = pool.alloc();
        if (handle === first) return reuses;
      }
      return 'never';
    };
    expect([reusesUntilRepeat(30), reusesUntilRepeat(53)]).toEqual([2 ** 14 - 1, 'never']);
  });

  test('forEach may free any record, and may nest', () => {
    const pool = new Pool(newArena(1 << 17).view(i32), 3000);
    const handles = range(0, 3000).map(() => pool.alloc());
    const next = randomInts(5);
    const unvisited = new Set(handles);
    pool.forEach((_, handle) => {
      expect([pool.has(handle), unvisited.delete(handle)]).toEqual([true, true]);
      for (const victim of [handles[next() % 3000], handles[handles.indexOf(handle) + (next() % 3)]]) {
        if (!pool.has(victim)) continue;
        pool.free(victim);
        unvisited.delete(victim);
      }
      if (next() % 100 === 0) expect(handlesOf(pool).length).toBe(pool.size);
    });
    expect([unvisited.size, handlesOf(pool)]).toEqual([0, handles.filter((handle) => pool.has(handle))]);
  });
});
