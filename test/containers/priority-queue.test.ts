import fc from 'fast-check';
import {
  Arena,
  bigEndian,
  bits,
  chars,
  f32,
  f64,
  i16,
  i32,
  i64,
  NULL,
  PriorityQueue,
  struct,
  u16,
  u32,
  u64,
  union,
} from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectCode, expectRefused, onEachBackend } from '../helpers/arenas.js';

const near = (base) => fc.bigInt({ min: base - 3n, max: base + 3n });
const KEYS = [
  [f64, fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, 1))],
  [bigEndian(i16), fc.integer({ min: -3, max: 3 })],
  [u32, fc.constantFrom(0, 1, 2 ** 31, 2 ** 32 - 1)],
  // These differ by less than a double can tell.
  [u64, fc.oneof(near(2n ** 63n), near(2n ** 32n))],
  [bigEndian(i64), fc.oneof(near(-(2n ** 62n)), near(0n))],
];

onEachBackend('PriorityQueue', (newArena) => {
  test('forEach visits what is queued, and stops when its callback ends the queue', () => {
    const arena = newArena();
    const queue = new PriorityQueue(arena.view(f32), 8);
    const keysSeen = (step = () => {}) => {
      const keys = [];
      queue.forEach((p) => step(keys.push(queue.view.get(p))));
      return keys.sort();
    };
    for (const key of [3, 1, 4, 2]) queue.push(key);
    queue.release();
    expect([keysSeen(), keysSeen(() => queue.clear()).length, keysSeen()]).toEqual([[2, 3, 4], 1, []]);
    queue.push(5);
    expectCode('STALE_HANDLE', () => keysSeen(() => arena.reset()));
  });

  for (const [type, keys] of KEYS) {
    test(`gives records by a key of ${type.name}, and equal ones in order of arrival`, () => {
      const step = fc.tuple(
        fc.constantFrom('push', 'push', 'pushFrom', 'pushFrom', 'release', 'release', 'release'),
        keys,
      );
      check(
        fc.property(
          fc.array(step, { maxLength: 200, size: 'max' }),
          fc.nat(20),
          fc.boolean(),
          (steps, capacity, debug) => {
            const arena = newArena(4096, { debug });
            const events = arena.view(struct({ id: u32, at: struct({ time: type }) }));
            const key = events.fields.at.fields.time;
            const [made, scratch, model] = [new PriorityQueue(key, capacity), events.alloc(), []];
            for (const [id, [action, time]] of steps.entries()) {
              const queue = id & 1 ? made : PriorityQueue.attach(key, made.offset);
              const record = { id, at: { time } };
              events.set(scratch, record);
              const argument = action === 'push' ? record : scratch;
              if (action === 'release') {
                if (model.shift()) queue.release();
                else expectRefused(arena, 'OUT_OF_BOUNDS', () => queue.release());
              } else if (model.length === capacity) {
                expectRefused(
                  arena,
                  'OUT_OF_MEMORY',
                  () => queue[action.replace('p', 'tryP')](argument) || queue[action](argument),
                );
              } else {
                model.push({ record, p: queue[action](argument) });
                model.sort((a, b) =>
                  a.record.at.time < b.record.at.time ? -1 : Number(a.record.at.time > b.record.at.time),
                );
              }
              expect([queue.size, queue.peek()]).toEqual([model.length, model[0]?.p ?? NULL]);
              if (model.length > 0) expect(queue.view.get(queue.peek())).toEqual(model[0].record);
            }
          },
        ),
        25,
      );
    });
  }

  for (const [type, keys] of KEYS) {
    test(`removes, updates, pops and commits by a key of ${type.name}`, () => {
      const actions = ['push', 'push', 'claim', 'commit', 'commit', 'pop', 'remove', 'update', 'update', 'rollBack'];
      const steps = fc.array(fc.tuple(fc.constantFrom(...actions), keys, fc.nat()), { maxLength: 150, size: 'max' });
      check(
        fc.property(steps, fc.nat(20), fc.boolean(), (steps, capacity, debug) => {
          const arena = newArena(4096, { debug });
          const events = arena.view(struct({ id: u32, time: type }));
          const made = new PriorityQueue(events.fields.time, capacity, { indexed: true });
          const model = [];
          let claimed = null;
          const enter = (entry) => {
            const at = model.findIndex(({ record }) => record.time > entry.record.time);
            model.splice(at < 0 ? model.length : at, 0, entry);
          };
          for (const [id, [action, time, pick]] of steps.entries()) {
            const queue = id & 1 ? made : PriorityQueue.attach(events.fields.time, made.offset);
            const record = { id, time };
            if (action === 'push' && model.length < capacity) {
              enter({ record, p: queue.push(record) });
              if (model.length === capacity) claimed = null;
            } else if (action === 'claim') {
              const p = queue.claim();
              expect(p === NULL).toBe(model.length === capacity);
              if (p !== NULL) events.set((claimed = { record, p }).p, record);
            } else if (action === 'commit') {
              if (claimed === null) expectRefused(arena, 'OUT_OF_BOUNDS', () => queue.commit(), /call claim first/);
              else enter(queue.commit() ?? claimed);
              claimed = null;
            } else if (model.length === 0) {
              expectRefused(arena, 'OUT_OF_BOUNDS', () => queue.pop(), /empty/);
            } else if (action === 'pop') {
              expect(queue.pop()).toEqual(model.shift().record);
            } else if (action === 'rollBack') {
              const saved = arena.snapshot();
              queue.clear();
              arena.restore(saved);
            } else if (action !== 'push') {
              const [{ p }] = model.splice(pick % model.length, 1);
              if (action === 'update') enter(events.set(p, record) ?? { record, p });
              queue[action](p);
              if (action === 'remove') expectRefused(arena, 'STALE_HANDLE', () => queue.update(p));
            }
            expect([queue.size, queue.peek()]).toEqual([model.length, model[0]?.p ?? NULL]);
          }
          expect(model.map(() => made.pop())).toEqual(model.map(({ record }) => record));
        }),
        25,
      );
    });
  }

  test('remove and update need the option, a record of the queue and a key that is a number', () => {
    const arena = newArena();
    const floats = arena.view(f32);
    const [plain, queue] = [new PriorityQueue(floats, 4), new PriorityQueue(floats, 4, { indexed: true })];
    const [other, p, claimed] = [plain.push(1), queue.push(1), queue.claim()];
    for (const method of ['remove', 'update']) {
      expectRefused(arena, 'UNSUPPORTED', () => plain[method](other), /indexed: true/);
      for (const wrong of [NULL, other, p + 1, p - 4, claimed, p + 2 ** 34])
        expectRefused(arena, 'STALE_HANDLE', () => queue[method](wrong));
    }
    for (const each of [p, claimed]) floats.set(each, Number.NaN);
    expectRefused(arena, 'INVALID_ARGUMENT', () => queue.update(p), /NaN/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => queue.commit(), /NaN/);
    expect([queue.claim(), floats.get(claimed)]).toEqual([claimed, 0]);
    queue.clear();
    expectRefused(arena, 'OUT_OF_BOUNDS', () => queue.commit());
  });

  test('takes bare numbers, refuses NaN, and can push its own least again', () => {
    const arena = newArena(4096, { debug: true });
    const queue = new PriorityQueue(arena.view(f32), 4);
    for (const value of [3, 1.5]) queue.push(value);
    const least = queue.peek();
    const again = queue.pushFrom(least);
    expectRefused(arena, 'INVALID_ARGUMENT', () => queue.tryPush(Number.NaN), /NaN/);
    queue.release();
    expect([queue.peek(), queue.view.get(again)]).toEqual([again, 1.5]);
    expectCode('STALE_HANDLE', () => queue.view.get(least));
    queue.clear();
    expectCode('STALE_HANDLE', () => queue.view.get(again));
    expect(queue.peek()).toBe(NULL);
  });

  test('needs a number for a key, and attaches only by its own', () => {
    const events = newArena().view(struct({ a: f32, b: f32, name: chars(4) }));
    for (const key of [events, events.fields.name])
      expectCode('INVALID_ARGUMENT', () => new PriorityQueue(key, 1), /the key/);
    expectCode('INVALID_ARGUMENT', () =>
      PriorityQueue.attach(events.fields.b, new PriorityQueue(events.fields.a, 1).offset),
    );
  });

  test('a getter of a record may push another', () => {
    const events = newArena().view(struct({ time: f32, id: u32 }));
    const queue = new PriorityQueue(events.fields.time, 2);
    const outer = queue.push({
      time: 2,
      get id() {
        return events.fields.id.get(queue.push({ time: 1, id: 7 })) + 1;
      },
    });
    expect([events.get(queue.peek()), events.get(outer)]).toEqual([
      { time: 1, id: 7 },
      { time: 2, id: 8 },
    ]);
  });
});

test('release refuses the offset of any record but the least', () => {
  const arena = new Arena(4096);
  const queue = new PriorityQueue(arena.view(i32), 4);
  const [later, least] = [queue.push(2), queue.push(1)];
  expectRefused(
    arena,
    'INVALID_ARGUMENT',
    () => queue.release(later),
    /remove only the least record.*remove takes any/,
  );
  queue.release(least);
  expect(queue.peek()).toBe(later);
});

test('writing to a 64-bit key does not reorder its record, however large the key is', () => {
  for (const [type, key] of [
    [u64, 5n],
    [u64, 2n ** 64n - 1030n],
    [u64, 2n ** 63n + 1024n],
    [i64, 3n - 2n ** 63n],
  ]) {
    const records = new Arena(4096).view(struct({ key: type, id: i32 }));
    const queue = new PriorityQueue(records.fields.key, 8);
    const offsets = [0n, 0n, 0n, 0n, -1n, 1n].map((step, id) => queue.push({ key: key + step, id }));
    records.fields.key.set(offsets[1], 9n);
    expect(offsets.map(() => [records.fields.id.get(queue.peek()), queue.release()][0])).toEqual([4, 0, 1, 2, 3, 5]);
  }
});

test('attach refuses another key in the same bytes', () => {
  const arena = new Arena(4096);
  for (const type of [bits(u16, { a: 8, b: 8 }), union({ a: f32, b: i32 })]) {
    const { a, b } = arena.view(type).fields;
    const { offset } = new PriorityQueue(a, 4);
    expectRefused(arena, 'INVALID_ARGUMENT', () => PriorityQueue.attach(b, offset));
    expect(PriorityQueue.attach(a, offset).capacity).toBe(4);
  }
});
