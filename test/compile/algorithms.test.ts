// The algorithms and the C strings, compiled and plain.
'use flatarena';

import fc from 'fast-check';
import * as flat from 'flatarena';
import { array, bigEndian, bits, f16, f32, f64, i16, i24, i32, struct, u8, u16, untilNul } from 'flatarena';
import { compile } from 'flatarena/compile';
import { expect, test } from 'vitest';
import { expectMixedSame, newArena } from './same.js';

const COUNT = 64;
const Item = struct({ x: f32, id: u16, flags: bits(u8, { a: 3, b: 2 }), y: f64 });
const same = (n) => n;
const records = (arena) => arena.view(Item);

/** A view, how to make a value of a number, and a number of a value. */
const VIEWS = {
  u8: [(arena) => arena.view(u8), same, same],
  i32: [(arena) => arena.view(i32), same, same],
  f32: [(arena) => arena.view(f32), same, same],
  f16: [(arena) => arena.view(f16), same, same],
  'big-endian f64': [(arena) => arena.view(bigEndian(f64)), same, same],
  records: [records, (n) => ({ x: n % 3, id: n, flags: { a: n, b: 0 }, y: n }), ({ x, id }) => x * 8 + id],
  'a field': [(arena) => records(arena).fields.y, same, same],
  'a bit field': [(arena) => records(arena).fields.flags.fields.a, same, same],
};

test.each(Object.keys(VIEWS))('the algorithms on %s', (name) => {
  const [viewOf, make, sum] = VIEWS[name];
  const setUp = (arena) => {
    const view = viewOf(arena);
    const [first, other] = [view.alloc(COUNT), view.alloc(COUNT)];
    const at = (index) => first + index * view.stride;
    const isOdd = (p, index) => (sum(view.get(p)) + index) % 2;
    const order = (p, q) => sum(view.get(q)) - sum(view.get(p));
    const untilFive = flat.until(make(5));
    return [
      (a, b) => flat.generateN(view, at(a), b, (index) => make((index * index + a) % 7)),
      (a, b) => flat.generate(view, first, at(COUNT), (index) => make((index * a + b) % 13)),
      (a, b) => flat.copyN(view, at(a), b, at(9)),
      (a) => flat.copyN(view, at(a), 3, at(9)),
      (a, b) => flat.copy(view, at(a), at(b), other),
      (a, b) => flat.move(view, at(a), at(a + 9), at(b)),
      (a, b) => flat.moveBackward(view, at(a), at(a + 9), at(b + 9)),
      (a, b) => flat.fillN(view, at(a), b, make(b)),
      (a) => flat.fill(view, at(a), untilFive, make(a)),
      (a, b) => flat.forEachN(view, at(a), b, (p, index) => view.set(p, make(index))),
      (a, b) => flat.forEach(view, at(a), b > 9 ? untilFive : at(b), (p) => view.set(p, make(b))),
      (a, b) => flat.forEachUntilNul(view, at(a), (p, index) => view.set(p, make(index + 1)), b),
      (a, b) => flat.transform(view, at(a), at(a + b), other, (p, index) => make(isOdd(p, index))),
      (a, b) => flat.find(view, at(a), at(COUNT), make(b)) + flat.count(view, at(a), untilNul, make(b)),
      (a, b) => flat.findIf(view, at(a), at(b), isOdd) + flat.countIf(view, at(a), at(b), isOdd),
      (a, b) => flat.equal(view, at(a), at(b), other),
      (a, b) => flat.reduce(view, at(a), at(b), 0.5, (total, p) => total + sum(view.get(p))),
      (a) => flat.reduce(view, first, at(a), { n: 0 }, ({ n }, p) => ({ n: n + sum(view.get(p)) })).n,
      (a, b) => flat.reverse(view, at(a), at(b)) + flat.rotate(view, first, at(a), at(b)),
      (a, b) => flat.swapRanges(view, at(a), at(b), other),
      (a, b) => flat.copyIf(view, at(a), at(b), other, isOdd),
      (a, b) => flat.removeIf(view, at(a), at(b), isOdd) + flat.partition(view, first, at(b), isOdd),
      (a, b) => flat.unique(view, first, at(a)) + flat.unique(view, at(a), at(b), (p, q) => order(p, q) > 0),
      (a) => flat.sort(view, at(a), at(COUNT)),
      (a) => flat.sort(view, at(a), at(COUNT), order),
      (a, b) => flat.nthElement(view, first, at(a), at(COUNT), (p, q) => order(p, q) * (b - 9)),
      (a, b) => flat.lowerBound(view, at(a), at(COUNT), make(b)),
      (a, b) => flat.upperBound(view, at(a), at(COUNT), b, (p, wanted) => sum(view.get(p)) - wanted),
      ...(make === same
        ? [(a, b) => flat.iota(view, at(a), at(b), a), (a) => flat.radixSort(view, at(a), at(COUNT), other)]
        : []),
    ];
  };
  expectMixedSame(setUp, newArena, COUNT / 2);
});

test.each([
  ['f32', (arena) => arena.view(f32)],
  ['f64', (arena) => arena.view(f64)],
  ['i32', (arena) => arena.view(i32)],
  ['a field', (arena) => records(arena).fields.x],
])('the numeric kernels on %s', (_, viewOf) => {
  const setUp = (arena) => {
    const view = viewOf(arena);
    const [first, other] = [view.alloc(COUNT), view.alloc(COUNT)];
    const numbers = arena.typedArray({ f64: Float64Array, i32: Int32Array }[view.type.name] ?? Float32Array, 40);
    return [
      (a, b) => flat.generateN(view, first, COUNT, (index) => (index * a - b) / 4),
      (a, b) => flat.addScaledN(view, first, a, other, b),
      (a) => flat.addN(view, other, a, first) + flat.multiplyN(view, first, a, other),
      (a, b) => flat.scaleN(view, other, a, b - 1),
      (a, b) => flat.clampN(view, first, 19, -a, b),
      (a) => flat.sumN(view, first, a),
      (a) => flat.minN(view, first, a) - flat.maxN(view, other, a),
      (a, b) => flat.copyOut(view, first, a, numbers, b),
      (a, b) => flat.copyIn(view, numbers, other, a, b),
    ];
  };
  expectMixedSame(setUp, newArena, COUNT / 2);
});

test('convertPcmN', () => {
  const setUp = (arena) => {
    const floats = arena.view(f32);
    const [first, other] = [floats.alloc(COUNT), floats.alloc(COUNT)];
    return [
      (a, b) => flat.generateN(floats, first, COUNT, (index) => (index * a - b) / 400),
      ...[u8, i16, i24, i32].flatMap((type) => {
        const view = arena.view(type);
        return [
          (a) => flat.convertPcmN(floats, first, a, other, view),
          (a) => flat.convertPcmN(view, other, a, first, floats),
        ];
      }),
    ];
  };
  expectMixedSame(setUp, newArena, COUNT / 2);
});

test('the C strings', () => {
  const setUp = (arena) => {
    const [first, other] = [arena.alloc(200), arena.alloc(80)];
    flat.writeString(arena, first, 200, '-12,3.5e2,abab,ABAB,ababc,,7,abababababababababababababc,x,0.25');
    const bytes = arena.view(u8);
    return [
      (a, b) => b < 3 && bytes.set(first + a, b * 22),
      (a, b) => flat.strlen(arena, first + a) + flat.strnlen(arena, first + a, b),
      (a, b) => flat.strcmp(arena, first + a, first + b) * 1000 + flat.strcasecmp(arena, first + a, first + b),
      (a, b) => flat.strncmp(arena, first + a, other, b) * 1000 + flat.memcmp(arena, first + a, other, b),
      (a, b) => flat.strlcpy(arena, other, first + a, b),
      (a, b) => flat.strlcat(arena, other, first + a, b),
      (a, b) => flat.strchr(arena, first + a, 80 + b) * 1000 + flat.strrchr(arena, first + a, 80 + b),
      (a, b) => flat.memchr(arena, first + a, 44, b),
      (a) => flat.strstr(arena, first + a, other),
      (a, b) => flat.hashBytes(arena, first + a, b > 9 ? first + a + b : untilNul, b * 2 ** 31),
      (a, b) => flat.parseInteger(arena, first + (a & 3), first + (b & 7)),
      (a, b) => flat.parseDecimal(arena, first + (a & 7), first + (b & 15)),
      (a, b) => {
        let total = 0;
        const count = flat.split(
          arena,
          first + a,
          first + 2 * b,
          44,
          (start, end, index) => (total += (end - start) * index),
        );
        return total * 100 + count;
      },
      (a) => {
        let total = 0;
        return flat.forEachString(arena, first + a, untilNul, (p, index) => (total += p * index)) + total;
      },
    ];
  };
  expectMixedSame(setUp, newArena, COUNT / 2);
});

test('parseDecimal rounds as Number does, however many digits there are', () => {
  const arena = newArena();
  const p = arena.alloc(2000);
  const parse = compile(arena, (size) => flat.parseDecimal(arena, p, p + size));
  const digits = fc.stringMatching(/^-?[0-9]{1,40}\.[0-9]{0,40}(e-?[0-3]?[0-9]{1,2})?$/);
  const texts = fc.sample(fc.oneof(digits, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)), {
    numRuns: 5000,
    seed: 1,
  });
  for (const text of [...texts, `0.${'7'.repeat(1500)}`])
    expect(parse(flat.writeString(arena, p, 2000, text)), text).toBe(Number(text));
  expect(parse.hostCalls).toEqual([]);
});

test('a number at the very end of the arena, and none there', () => {
  const arena = newArena();
  const end = arena.alloc(arena.available, 1) + arena.used;
  arena.view(array(u8, 2)).set(end - 2, [52, 50]);
  const parse = compile(
    arena,
    (size) => flat.parseInteger(arena, end - size, end) + flat.parseDecimal(arena, end - size, end),
  );
  expect([parse(2), parse(0)]).toEqual([84, Number.NaN]);
});
