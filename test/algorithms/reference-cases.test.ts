import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { errorOf, expectCode, expectRefused, onEachBackend, put, putInts, range, take } from '../helpers/arenas.js';

const {
  allocString,
  chars,
  copy,
  copyN,
  f32,
  f64,
  fill,
  fillN,
  forEach,
  forEachN,
  forEachUntilNul,
  generate,
  generateN,
  i32,
  move,
  moveBackward,
  NULL,
  ptr,
  readString,
  struct,
  u8,
  u32,
  until,
  untilNul,
} = flat;

function mersenneTwister(seed) {
  const state = [seed];
  for (let i = 1; i < 624; i++) state[i] = (Math.imul(1_812_433_253, state[i - 1] ^ (state[i - 1] >>> 30)) + i) >>> 0;
  let i = 0;
  return () => {
    const mixed = (state[i] & 0x80000000) | (state[i + 1] & 0x7fffffff);
    let y = state[i++ + 397] ^ (mixed >>> 1) ^ (mixed & 1 ? 0x9908b0df : 0);
    y ^= y >>> 11;
    y ^= (y << 7) & 0x9d2c5680;
    y ^= (y << 15) & 0xefc60000;
    return (y ^ (y >>> 18)) >>> 0;
  };
}

function doubler() {
  let value = 1;
  return () => {
    value *= 2;
    return value;
  };
}

function visited(view, first, maxCount) {
  const values = [];
  forEachUntilNul(view, first, (p) => values.push(view.get(p)), maxCount);
  return values;
}

onEachBackend('reference cases', (newArena) => {
  test('forEachN doubles the first three', () => {
    const { view, first, at, read } = putInts(newArena(), [1, 2, 3, 4, 5]);
    expect(forEachN(view, first, 3, (p) => view.set(p, view.get(p) * 2))).toBe(at(3));
    expect(read()).toEqual([2, 4, 6, 4, 5]);
  });

  test('forEachUntilNul over bytes, numbers and pointers', () => {
    const arena = newArena();
    expect(String.fromCharCode(...visited(arena.view(u8), allocString(arena, 'Bob')))).toBe('Bob');
    const { view, first, at } = putInts(arena, [1, 2, 3, 4, 0]);
    expect([visited(view, first), forEachUntilNul(view, first, () => {})]).toEqual([[1, 2, 3, 4], at(4)]);
    const [list] = put(
      arena.view(ptr),
      ['One', 'Two', 'Three', null, 'hidden'].map((text) => (text ? allocString(arena, text) : NULL)),
    );
    expect(visited(arena.view(ptr), list).map((p) => readString(arena, p))).toEqual(['One', 'Two', 'Three']);
  });

  test('a sentinel is looked for in the same pass', () => {
    const { view, first, at } = putInts(newArena(), [1, 2, 0, 4, 5, 0]);
    expect(forEachUntilNul(view, first, () => view.set(at(2), 3))).toBe(at(5));
    expect(forEach(view, first, untilNul, () => view.set(at(1), 0))).toBe(at(1));
  });

  test('records end at a zero field, or where all fields are zero', () => {
    const view = newArena().view(struct({ id: u8, x: f32 }));
    const [first] = put(view, [
      { id: 1, x: 0 },
      { id: 0, x: 2 },
      { id: 0, x: -0 },
    ]);
    view.arena.view(u8).set(view.at(first, 2) + 1, 0xff);
    const counts = [view.fields.x, view.fields.id, view].map((each) => visited(each, first).length);
    expect(counts).toEqual([0, 1, 2]);
    expect(forEach(view, first, until({ id: 0, x: 2 }), () => {})).toBe(view.at(first, 1));
  });

  test('a scan stops at maxCount and at the end of the arena', () => {
    const { view, first } = putInts(newArena(14), [1, 2, 3]);
    let calls = 0;
    expectCode('UNTERMINATED', () => forEachUntilNul(view, first, () => calls++), new RegExp(`offset ${first}`));
    expectCode('UNTERMINATED', () => forEachUntilNul(view, first, () => calls++, 2));
    expect(calls).toBe(5);
    expectRefused(view.arena, 'UNTERMINATED', () => fill(view, first, untilNul, 9));
    view.set(first + 8, 0);
    expect(visited(view, first, 3)).toEqual([1, 2]);
  });

  test('every last takes a sentinel', () => {
    const { view, first, at, read } = putInts(newArena(), [1, 2, -1, 0, 0, 0, 0, 0]);
    const end = until(-1);
    expect([copy(view, first, end, at(3)), moveBackward(view, first, end, at(8))]).toEqual([at(5), at(6)]);
    expect([fill(view, first, end, 7), move(view, first, end, at(4)), generate(view, first, end, (i) => i)]).toEqual([
      at(2),
      at(6),
      at(2),
    ]);
    expect(read()).toEqual([0, 1, -1, 1, 7, 7, 1, 2]);
    const floats = view.arena.view(f32);
    const [start] = put(floats, [1, 0.1, 2]);
    fill(floats, start, until(0.1), 2.5);
    expect(take(floats, start, 2)).toEqual([2.5, Math.fround(0.1)]);
    expectCode('INVALID_ARGUMENT', () => until(Number.NaN));
  });

  test('copyN', () => {
    const arena = newArena();
    const target = arena.alloc(11);
    copyN(arena.view(u8), allocString(arena, '1234567890'), 4, target);
    expect(readString(arena, target)).toBe('1234');
    const { view, first } = putInts(arena, range(1, 129));
    const zeros = view.alloc(128);
    copyN(view, first, 100, zeros);
    expect(take(view, zeros, 128).reduce((a, b) => a + b)).toBe(5050);
  });

  test('fillN and fill', () => {
    const arena = newArena();
    const { view, first, read } = putInts(arena, range(0, 10));
    fillN(view, first, 5, -1);
    expect(read()).toEqual([-1, -1, -1, -1, -1, 5, 6, 7, 8, 9]);

    const complex = arena.view(struct({ re: f64, im: f64 }));
    const value = { re: 4, im: 2 };
    const [start, end] = put(complex, [
      { re: 1, im: 3 },
      { re: 2, im: 2 },
      { re: 4, im: 8 },
    ]);
    fillN(complex, start, 2, value);
    expect(take(complex, start, 3)).toEqual([value, value, { re: 4, im: 8 }]);
    fill(complex, start, end, value);
    expect(take(complex, start, 3)).toEqual([value, value, value]);

    const texts = arena.view(chars(16));
    const p = texts.alloc(8);
    fillN(texts, p, 8, '░░▓▓');
    expect(take(texts, p, 8)).toEqual(Array(8).fill('░░▓▓'));
  });

  test('generateN and generate', () => {
    const arena = newArena();
    const words = arena.view(u32);
    const p = words.alloc(5);
    generateN(words, p, 5, mersenneTwister(5489));
    expect(take(words, p, 5)).toEqual([3499211612, 581869302, 3890346734, 3586334585, 545404204]);
    const [all, some] = [putInts(arena, [1, 2, 3, 4]), putInts(arena, [1, 2, 3, 4])];
    generate(all.view, all.first, all.last, doubler());
    generateN(some.view, some.first, 3, doubler());
    expect([all.read(), some.read()]).toEqual([
      [2, 4, 8, 16],
      [2, 4, 8, 4],
    ]);
  });

  test('move and moveBackward', () => {
    const arena = newArena();
    const [down, up] = [putInts(arena, range(1, 11)), putInts(arena, range(1, 11))];
    const { view } = down;
    expectRefused(arena, 'OVERLAP', () => move(view, down.first, down.at(7), down.at(3)), /moveBackward/);
    expectRefused(arena, 'OVERLAP', () => moveBackward(view, down.at(3), down.last, down.at(7)), /use move$/);
    expect(move(view, down.first, down.last, down.first)).toBe(down.last);
    expect([move(view, down.at(3), down.last, down.first), moveBackward(view, up.first, up.at(7), up.last)]).toEqual([
      down.at(7),
      up.at(3),
    ]);
    expect([down.read(), up.read()]).toEqual([
      [4, 5, 6, 7, 8, 9, 10, 8, 9, 10],
      [1, 2, 3, 1, 2, 3, 4, 5, 6, 7],
    ]);
  });

  test('a count of 0 or less does nothing', () => {
    const { view, first, at, read } = putInts(newArena(), [1, 2]);
    const never = () => expect('a call').toBe('no call');
    for (const n of [0, -1, -20_000]) {
      const ends = [
        forEachN(view, first, n, never),
        generateN(view, first, n, never),
        fillN(view, first, n, 9),
        copyN(view, at(1), n, first),
        flat.copyIn(view, Int32Array.of(9), first, n),
        flat.copyOut(view, first, n, new Int32Array(0)),
      ];
      expect(ends).toEqual(Array(6).fill(first));
    }
    expect(read()).toEqual([1, 2]);
  });

  test('an error passes through a callback, which may itself call algorithms', () => {
    const { view, first, read } = putInts(newArena(), [0, 0, 0, 0]);
    const scratch = view.alloc(2);
    const failure = new Error('mine');
    const next = (index) => {
      if (index === 2) throw failure;
      generateN(view, scratch, 2, () => index + 1);
      return view.get(scratch);
    };
    expect(errorOf(() => generateN(view, first, 4, next))).toBe(failure);
    expect(read()).toEqual([1, 2, 0, 0]);
  });

  test('a callback behaves the same once it has a loop of its own', () => {
    const views = [newArena().view(i32), newArena().view(f32), newArena().view(struct({ a: u8, b: f64 })).fields.b];
    let round = 0;
    let total = 0;
    const next = (index) => (round === 1000 && index === 1 ? undefined : round + index);
    const add = (p, index) => {
      total += p + index;
    };
    for (const view of views) {
      const first = view.alloc(201);
      for (round = 0; round < 1000; round++) {
        generateN(view, first, 200, next);
        total = 0;
        forEachN(view, first, 200, add);
      }
      expect(total).toBe(200 * first + 19_900 * (view.stride + 1));
      expectCode('INVALID_ARGUMENT', () => generateN(view, first, 200, next), /index 1 must be a number/);
      expect(take(view, first, 201)).toEqual([1000, ...range(1000, 1199), 0]);
    }
  });

  test('bad ranges are refused before anything is written', () => {
    const arena = newArena(32);
    const { view, first, last, at } = putInts(arena, range(1, 9));
    const one = () => 1;
    const counted = [
      (p, n) => fillN(view, p, n, 0),
      (p, n) => fillN(arena.view(f32), p, n, 0),
      (p, n) => generateN(view, p, n, one),
      (p, n) => forEachN(view, p, n, one),
      (p, n) => copyN(view, p, n, first),
      (p, n) => copyN(view, first, n, p),
    ];
    for (const run of counted) {
      for (const [p, n] of [
        [at(1), 8],
        [NULL, 1],
        [-4, 1],
        [first - 4, 2],
        [first, 2 ** 30],
        [first, 2 ** 32 + 1],
      ])
        expectRefused(arena, 'OUT_OF_BOUNDS', () => run(p, n));
      for (const [p, n] of [
        [first + 0.5, 1],
        [first, 1.5],
        [Number.NaN, 1],
        [first, Number.NaN],
        [first, '1'],
        [first, 1n],
        [undefined, 1],
      ])
        expectRefused(arena, 'INVALID_ARGUMENT', () => run(p, n));
    }
    const ranged = [
      (p, q) => fill(view, p, q, 0),
      (p, q) => generate(view, p, q, one),
      (p, q) => forEach(view, p, q, one),
      (p, q) => copy(view, p, q, first),
      (p, q) => move(view, p, q, first),
      (p, q) => moveBackward(view, p, q, last),
    ];
    for (const run of ranged) {
      expectRefused(arena, 'OUT_OF_BOUNDS', () => run(first, last + 4));
      for (const q of [first - 4, first + 6, 3, undefined, Number.NaN])
        expectRefused(arena, 'INVALID_ARGUMENT', () => run(first, q));
    }
    expectRefused(arena, 'OUT_OF_BOUNDS', () => moveBackward(view, at(4), last, at(3)));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => move(view, first, at(4), at(5)));
    expectRefused(arena, 'INVALID_ARGUMENT', () => fillN(view, first, 2, '1'));
    expectRefused(arena, 'INVALID_ARGUMENT', () => forEachN(view, first, 2));
    expectRefused(arena, 'INVALID_ARGUMENT', () => fillN(i32, first, 2, 1), /arena\.view/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => fillN(arena, first, 2, 1), /arena\.view/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => copyN(view, first, 1, at(1), arena.view(f32)), /i32 and f32/);
  });
});
