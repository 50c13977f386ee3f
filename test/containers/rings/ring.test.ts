import fc from 'fast-check';
import { Arena, f32, f64, i16, i32, NULL, Ring, struct, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import {
  check,
  expectCode,
  expectRefused,
  firstDifference,
  onEachBackend,
  put,
  range,
  take,
} from '../../helpers/arenas.js';
import { storedAs, WHOLE_ELEMENTS } from '../../helpers/elements.js';

const Frame = struct({ left: f32, right: f32 });

onEachBackend('Ring', (newArena) => {
  for (const element of WHOLE_ELEMENTS) {
    test(`behaves as a queue of ${element.name}`, () => {
      const arenas = { plain: newArena(), overwrite: newArena(), shared: newArena(4096, { shared: true }) };
      const step = fc.tuple(
        fc.constantFrom('push', 'pop', 'writeFrom', 'readInto', 'claim', 'peek'),
        fc.array(element.values, { minLength: 1, maxLength: 9 }),
      );
      check(
        fc.property(
          fc.constantFrom(...Object.keys(arenas)),
          fc.integer({ min: 1, max: 7 }),
          fc.array(step, { maxLength: 50, size: 'max' }),
          (mode, capacity, steps) => {
            arenas[mode].reset();
            const view = arenas[mode].view(element.type);
            const overwrite = mode === 'overwrite';
            const producer = new Ring(view, capacity, { overwrite });
            const consumer = Ring.attach(view, producer.offset);
            const mark = view.arena.mark();
            const model = [];
            let lost = 0;
            const offer = (values) => {
              model.push(...values.map((value) => storedAs(element.type, value)));
              const excess = model.splice(overwrite ? 0 : capacity, Math.max(model.length - capacity, 0)).length;
              lost += excess;
              return values.length - (overwrite ? 0 : excess);
            };
            for (const [name, values] of steps) {
              view.arena.rewind(mark);
              const [first] = put(view, values);
              if (name === 'push') {
                expect(producer.push(values[0])).toBe(offer(values.slice(0, 1)) === 1);
              } else if (name === 'pop') {
                expect(consumer.pop()).toEqual(model.shift());
              } else if (name === 'writeFrom') {
                expect(producer.writeFrom(view, first, values.length)).toBe(offer(values));
              } else if (name === 'readInto') {
                expect(take(view, first, consumer.readInto(view, first, values.length))).toEqual(
                  model.splice(0, values.length),
                );
              } else if (name === 'claim') {
                const p = producer.claim();
                const taken = values.slice(0, producer.claimable);
                for (const [index, value] of taken.entries()) view.set(p + index * view.stride, value);
                producer.commit(taken.length);
                expect(offer(p === NULL ? values.slice(0, 1) : taken)).toBe(taken.length);
              } else {
                const count = Math.min(consumer.peekable, values.length);
                expect([count > 0, take(view, consumer.peek(), count)]).toEqual([
                  model.length > 0,
                  model.splice(0, count),
                ]);
                consumer.release(count);
              }
              const seen = [];
              consumer.forEach((p) => seen.push(view.get(p)));
              expect([seen, producer.size, consumer.refused, consumer.overwritten]).toEqual([
                model,
                model.length,
                overwrite ? 0 : lost,
                overwrite ? lost : 0,
              ]);
            }
          },
        ),
        20,
      );
    });
  }

  test('typed arrays go in and out, whole or in part, across the wrap', () => {
    for (const [type, ArrayClass, perElement] of [
      [f32, Float32Array, 1],
      [f32, Float64Array, 1],
      [i16, Int16Array, 1],
      [Frame, Float32Array, 2],
    ]) {
      const arena = newArena(1 << 16, { shared: true });
      const step = fc.tuple(
        fc.boolean(),
        fc.constantFrom(0, 1, 3, 32, 64, 100, 128, 1100),
        fc.constantFrom(0, 0, 1, 2),
      );
      check(
        fc.property(
          fc.constantFrom(128, 301, 3000),
          fc.array(step, { maxLength: 40, size: 'max' }),
          (capacity, steps) => {
            arena.reset();
            const ring = new Ring(arena.view(type), capacity);
            const model = [];
            let next = 0;
            for (const [isWrite, n, start] of steps) {
              const array = ArrayClass.from({ length: n * perElement + 2 * start }, () => next++ % 30_000);
              const expected = [...array];
              const count = Math.min(n, isWrite ? capacity - model.length / perElement : model.length / perElement);
              if (isWrite) model.push(...array.subarray(start, start + count * perElement));
              else expected.splice(start, count * perElement, ...model.splice(0, count * perElement));
              expect(ring[isWrite ? 'write' : 'read'](array, ...(start === 0 ? [] : [n, start]))).toBe(count);
              expect(firstDifference(array, expected)).toBe('none');
            }
          },
        ),
        25,
      );
    }
  });

  test('a flight recorder keeps the newest of a write that is longer than itself', () => {
    const ring = new Ring(newArena().view(f64), 3, { overwrite: true });
    const out = new Float64Array(4);
    expect([ring.push(9), ring.write(Float64Array.from(range(0, 5))), ring.read(out), [...out]]).toEqual([
      true,
      5,
      3,
      [2, 3, 4, 0],
    ]);
    expect([ring.overwritten, ring.pop(-1)]).toEqual([3, -1]);
  });

  test('in a ring of 48,000, order and values hold while the counts pass 2³¹ and 2³²', () => {
    const bytes = newArena(1 << 16, { shared: true }).view(u8);
    const ring = new Ring(bytes, 48_000);
    let [written, read, faults] = [0, 0, 0];
    while (read < 2 ** 32 + 100_000) {
      const [p, count] = [ring.claim(), Math.min(ring.claimable, 30_001)];
      for (let index = -written & 4095; index < count; index += 4096)
        bytes.set(p + index, ((written + index) / 4096) % 251);
      ring.commit(count);
      written += count;
      const [q, ready] = [ring.peek(), Math.min(ring.peekable, 29_989)];
      for (let index = -read & 4095; index < ready; index += 4096)
        if (bytes.get(q + index) !== ((read + index) / 4096) % 251) faults++;
      ring.release(ready);
      read += ready;
      if (ring.size !== written - read) faults++;
    }
    expect(faults).toBe(0);
  });

  test('refusals change nothing', () => {
    const arena = newArena();
    const frames = arena.view(Frame);
    const ring = new Ring(frames, 2);
    expect([ring.claimable, ring.peekable]).toEqual([2, 0]);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => ring.commit(3), /claimable is 2/);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => ring.release(), /peekable is 0/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.commit(-1));
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.push({ left: 1 }));
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.write(new Float32Array(3)), /multiple of 2/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.write([1, 2]));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => ring.read(new Float32Array(2), 2));
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.writeFrom(arena.view(f32), 2000, 1));
    expectRefused(arena, 'OVERLAP', () => ring.writeFrom(frames, ring.claim(), 1));
    expectRefused(arena, 'OVERLAP', () => ring.write(new Float32Array(arena.buffer, ring.claim(), 2)));
    expectRefused(arena, 'INVALID_ARGUMENT', () => ring.waitToRead(), /shared/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => new Ring(frames, 0));
    expectCode(
      'INVALID_ARGUMENT',
      () => new Ring(new Arena(1024, { shared: true }).view(u8), 1, { overwrite: true }),
      /tear/,
    );
    arena.reset();
    arena.alloc(1024);
    expectRefused(arena, 'STALE_HANDLE', () => ring.push({ left: 1, right: 2 }));
  });
});

onEachBackend('Ring.skip', (newArena) => {
  test('drops up to n, across the wrap', () => {
    const ring = new Ring(newArena().view(i32), 5);
    for (let next = 0; next < 60; next += 4) {
      ring.write(Int32Array.of(next, next + 1, next + 2, next + 3));
      expect([ring.skip(-1), ring.skip(2), ring.pop(), ring.skip(2 ** 40), ring.skip(1)]).toEqual([
        0,
        2,
        next + 2,
        1,
        0,
      ]);
    }
  });
});
