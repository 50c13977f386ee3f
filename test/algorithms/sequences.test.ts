import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectCode, expectRefused, onEachBackend, put, putInts, take } from '../helpers/arenas.js';
import { ELEMENTS, viewOf } from '../helpers/elements.js';

const { f32, f64, i32, i64, struct, u8 } = flat;
const same = (a, b) => (typeof a === 'object' ? Object.keys(a).every((key) => same(a[key], b[key])) : a === b);

onEachBackend('sequence algorithms against arrays', (newArena) => {
  for (const element of ELEMENTS) {
    test(element.name, () => {
      const arena = newArena();
      const view = viewOf(arena, element);
      const pool = fc.array(element.values, { minLength: 1, maxLength: 3 });
      const picks = fc.array(fc.nat(), { maxLength: 24, size: 'max' });
      check(
        fc.property(pool, picks, fc.nat(), (choices, indices, pick) => {
          const n = indices.length;
          const fresh = () => {
            arena.reset();
            return put(
              view,
              indices.map((index) => choices[index % choices.length]),
            );
          };
          const [first, last] = fresh();
          const values = take(view, first, n);
          const at = (index) => first + (index < 0 ? n : index) * view.stride;
          const upTo = (end, start = first) => take(view, start, (end - start) / view.stride);
          const passes = (_, index) => ((pick >> index) & 1) === 1;
          const fails = (_, index) => !passes(_, index);

          for (const wanted of values.slice(-2)) {
            expect(flat.find(view, first, last, wanted)).toBe(at(values.findIndex((value) => same(value, wanted))));
            expect(flat.count(view, first, last, wanted)).toBe(values.filter((value) => same(value, wanted)).length);
          }
          expect(flat.findIf(view, first, last, passes)).toBe(at(values.findIndex(passes)));
          expect(flat.countIf(view, first, last, passes)).toBe(values.filter(passes).length);
          expect(flat.reduce(view, first, last, [], (list, p) => [...list, view.get(p)])).toEqual(values);
          const other = view.alloc(n);
          expect(upTo(flat.copyIf(view, first, last, other, passes), other)).toEqual(values.filter(passes));
          const mirror = (_, index) => values[n - 1 - index];
          expect(upTo(flat.transform(view, first, last, other, mirror), other)).toEqual(values.map(mirror));
          expect(flat.equal(view, first, last, other)).toBe(same(values, values.map(mirror)));
          expect(upTo(flat.swapRanges(view, first, last, other), other)).toEqual(values);
          expect(upTo(flat.reverse(view, first, last))).toEqual(values);

          const middle = pick % (n + 1);
          expect(flat.rotate(view, first, at(middle), last)).toBe(at(n - middle));
          expect(upTo(last)).toEqual([...values.slice(middle), ...values.slice(0, middle)]);
          expect(upTo(flat.removeIf(view, ...fresh(), passes))).toEqual(values.filter(fails));
          expect(upTo(flat.partition(view, ...fresh(), passes))).toEqual(values.filter(passes));
          const runs = values.filter((value, index) => index === 0 || !same(value, values[index - 1]));
          expect(upTo(flat.unique(view, ...fresh()))).toEqual(runs);
          expect(upTo(flat.unique(view, ...fresh(), (a, b) => same(view.get(a), view.get(b))))).toEqual(runs);
        }),
        30,
      );
    });
  }

  test('through a field, dropping and partitioning move whole records, and the rest move the field alone', () => {
    const records = newArena().view(struct({ id: i32, key: u8, spare: u8 }));
    const { id, key, spare } = records.fields;
    const after = (action) => {
      const [first, last] = put(
        records,
        [7, 7, 8, 9].map((key, id) => ({ id, key, spare: 0 })),
      );
      const count = (action(first, last) - first) / records.stride;
      return [id, key, spare].map((field) => take(field, first, count).join('')).join(' ');
    };
    expect(after((first, last) => flat.unique(key, first, last))).toBe('023 789 000');
    expect(after((first, last) => flat.removeIf(key, first, last, (p) => key.get(p) === 7))).toBe('23 89 00');
    expect(after((first, last) => flat.partition(key, first, last, (p) => key.get(p) > 7) && last)).toBe(
      '2301 8977 0000',
    );
    expect(after((first, last) => flat.reverse(key, first, last))).toBe('0123 9877 0000');
    expect(after((first, last) => flat.swapRanges(key, first, last, first, spare))).toBe('0123 0000 7789');
    expect(after((first, last) => flat.transform(id, first, last, first, (p) => id.get(p) * 2, spare))).toBe(
      '0123 7789 0246',
    );
    expect(after((first, last) => flat.iota(spare, first, last, 5))).toBe('0123 7789 5678');
  });

  test('values are compared as numbers, with an f32 rounded first', () => {
    const arena = newArena();
    const [bytes, floats] = [arena.view(u8), arena.view(f32)];
    const small = put(bytes, [2, 44, 255]);
    expect([300, 2.5, -1, 44].map((value) => flat.count(bytes, ...small, value))).toEqual([0, 0, 0, 1]);
    expect([300, 2.5, -1].map((value) => flat.lowerBound(bytes, ...small, value) - small[0])).toEqual([3, 1, 0]);
    const [first, last] = put(floats, [-0, 0.1, Number.NaN]);
    expect([0, 0.1, Number.NaN].map((value) => flat.find(floats, first, last, value) - first)).toEqual([0, 4, 12]);
    expect([flat.upperBound(floats, first, last, 0.1) - first, flat.equal(floats, first, last, first)]).toEqual([
      8,
      false,
    ]);
  });

  test('a sentinel serves as last, and keeps the value that is passed beside it', () => {
    const arena = newArena();
    const doubles = arena.view(f64);
    const [first] = put(doubles, [1.5, 2.5, 0, 2.5]);
    expect([2.5, 7].map((value) => flat.find(doubles, first, flat.untilNul, value) - first)).toEqual([8, 16]);
    expect(flat.reduce(doubles, first, flat.untilNul, 0.25, (total, p) => total + doubles.get(p))).toBe(4.25);
    flat.iota(doubles, first, flat.untilNul, 0.5);
    expect(take(doubles, first, 4)).toEqual([0.5, 1.5, 0, 2.5]);
    const wide = put(arena.view(i64), [0n, 0n]);
    flat.iota(arena.view(i64), ...wide, 2n ** 60n);
    expect(take(arena.view(i64), wide[0], 2)).toEqual([2n ** 60n, 2n ** 60n + 1n]);
  });

  test('refusals change nothing', () => {
    const arena = newArena(64);
    const { view, first, last, at } = putInts(arena, [1, 2, 3, 4]);
    const always = () => 1;
    for (const [code, action] of [
      ...[flat.sort, flat.move, flat.copyN, flat.fillN, flat.forEachN].map((algorithm) => [
        'INVALID_ARGUMENT',
        () => algorithm(undefined, first, last, first),
      ]),
      ['OVERLAP', () => flat.copyIf(view, first, last, at(1), always)],
      ['OVERLAP', () => flat.transform(view, first, last, at(3), always)],
      ['OVERLAP', () => flat.transform(view, first, last, first, always, arena.view(f64))],
      ['OVERLAP', () => flat.swapRanges(view, at(1), last, first)],
      ['OUT_OF_BOUNDS', () => flat.copyIf(view, first, last, at(13), always)],
      ['OUT_OF_BOUNDS', () => flat.equal(view, first, last, at(13))],
      ['OUT_OF_BOUNDS', () => flat.reverse(view, first, first + 68)],
      ['INVALID_ARGUMENT', () => flat.swapRanges(view, first, last, last, arena.view(f32))],
      ['INVALID_ARGUMENT', () => flat.transform(view, first, last, last, always, f32)],
      ['INVALID_ARGUMENT', () => flat.rotate(view, first, 2, last)],
      ['INVALID_ARGUMENT', () => flat.rotate(view, first, first + 2, last)],
      ['INVALID_ARGUMENT', () => flat.iota(view, first, last, 1n)],
      ['INVALID_ARGUMENT', () => flat.iota(arena.view(flat.bool), first, last, 1)],
      ['INVALID_ARGUMENT', () => flat.find(view, first, last, '1')],
      ['INVALID_ARGUMENT', () => flat.reduce(view, first, last, 0, () => 'text')],
      ...[flat.findIf, flat.countIf, flat.removeIf, flat.unique, flat.partition, flat.sort].map((algorithm) => [
        'INVALID_ARGUMENT',
        () => algorithm(view, first, last, 5),
      ]),
    ]) {
      expectRefused(arena, code, action);
    }
  });
});

test('the refusal of a wrong result names the call that was made', () => {
  const ints = new flat.Arena(4096).view(flat.i32);
  const first = ints.alloc(2);
  const wrong = () => 'text';
  const refuseBoth = () => {
    expectCode('INVALID_ARGUMENT', () => flat.generateN(ints, first, 2, wrong), /^generateN: /);
    expectCode('INVALID_ARGUMENT', () => flat.generate(ints, first, first + 8, wrong), /^generate: /);
  };
  refuseBoth();
  flat.generateCodeFor(refuseBoth);
});
