import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import {
  bytesOf,
  copier,
  expectRefused,
  firstDifference,
  onEachBackend,
  put,
  randomInts,
  range,
  take,
} from '../helpers/arenas.js';

const copyOf = copier();
const { addN, addScaledN, clampN, convertPcmN, f32, f64, i16, i32, maxN, minN, multiplyN, scaleN, struct, sumN } = flat;
const SPECIALS = [0, -0, Infinity, -Infinity, Number.NaN, 1e-42, 3e38, 5e-324, 1.7e308];
const KINDS = [
  {
    type: f32,
    name: 'Float32',
    round: Math.fround,
    times: (a, b) => Math.fround(a * Math.fround(b)),
    nan: [0, 0, 0xc0, 0x7f],
  },
  { type: f64, name: 'Float64', round: (a) => a, times: (a, b) => a * b, nan: [0, 0, 0, 0, 0, 0, 0xf8, 0x7f] },
  { type: i32, name: 'Int32', round: (a) => a, times: Math.imul },
];

/** The order that docs/algorithms.md gives. */
function documentedSum(values) {
  const grouped = values.length - (values.length % 8);
  const s = range(0, 8).map((lane) =>
    values.slice(0, grouped).reduce((sum, value, index) => (index % 8 === lane ? sum + value : sum), 0),
  );
  return values
    .slice(grouped)
    .reduce((sum, value) => sum + value, s[0] + s[2] + (s[4] + s[6]) + (s[1] + s[3] + (s[5] + s[7])));
}

onEachBackend('numeric kernels', (newArena) => {
  for (const { type, name, round, times, nan } of KINDS) {
    test(`give the bits of the model for ${type.name}, at every length, alignment and stride`, () => {
      const arena = newArena(4096);
      const start = arena.alloc(4096);
      const next = randomInts(11);
      const layouts = [
        [arena.view(type), 0],
        [arena.view(struct({ tag: flat.u8, value: type }, { packed: true })).fields.value, 1],
        [arena.view(struct({ other: type, value: type })).fields.value, type.size],
      ];
      for (let turn = 0; turn < 2 * 71 * 6; turn++) {
        const trial = turn % (71 * 6);
        const n = trial % 71;
        const [view, shift] = layouts[[0, 2, 0, 0, 2, 1][trial % 6]];
        const [source, target] = [
          start + (trial % 3 === 2 ? next() % 16 : 0),
          start + 2048 + (trial % 3 === 2 ? next() % 16 : 0),
        ];
        const random = () =>
          type === i32
            ? next() | 0
            : trial > 200 && next() % 9 === 0
              ? SPECIALS[next() % 9]
              : (next() | 0) / 3 ** (next() % 30);
        const [a, b] = [random() || 2, random() || 3].sort((x, y) => x - y);
        for (const [action, expected] of [
          [() => addScaledN(view, source, n, target, a), (t, s) => t + times(s, a)],
          [() => addScaledN(view, target, n, target, a), (t) => t + times(t, a)],
          [() => addN(view, source, n, target), (t, s) => t + s],
          [() => multiplyN(view, source, n, target), times],
          [() => scaleN(view, target, n, b), (t) => times(t, b)],
          [() => clampN(view, target, n, a, b), (t) => (t < round(a) ? a : t > round(b) ? b : t)],
        ]) {
          for (const first of [source, target]) flat.generateN(view, first, n + 1, random);
          // A NaN with a sign and a payload.
          if (nan && trial > 300) bytesOf(arena).fill(0xff, target + shift, target + shift + type.size);
          const [sources, targets] = [take(view, source, n), take(view, target, n)];
          const model = copyOf(arena);
          for (const [index, t] of targets.entries()) {
            const [at, value] = [target + shift + index * view.stride, expected(t, sources[index])];
            if (Number.isNaN(value)) model.set(nan, at);
            else new DataView(model.buffer)[`set${name}`](at, value, true);
          }
          expect([action(), firstDifference(bytesOf(arena), model)]).toEqual([target + n * view.stride, 'none']);
        }
        const values = take(view, source, n);
        expect([sumN, minN, maxN].map((reduce) => reduce(view, source, n))).toEqual([
          documentedSum(values),
          Math.min(...values),
          Math.max(...values),
        ]);
      }
    });
  }

  test('the least of the zeros is negative', () => {
    const floats = newArena().view(f32);
    for (const index of range(0, 17)) {
      const [first] = put(
        floats,
        range(0, 17).map((other) => (other === index ? -0 : 0)),
      );
      expect([minN(floats, first, 17), maxN(floats, first, 17)]).toEqual([-0, 0]);
    }
  });

  test('work between fields and between arenas', () => {
    const records = newArena().view(struct({ x: f32, vx: f32 }));
    const { x, vx } = records.fields;
    const [first] = put(records, [
      { x: 1, vx: 2 },
      { x: 3, vx: 4 },
    ]);
    addScaledN(vx, first, 2, first, 0.5, x);
    const far = newArena().view(f32);
    const [target] = put(far, [10, 20]);
    addN(x, first, 2, target, far);
    expect([take(x, first, 2), take(far, target, 2)]).toEqual([
      [2, 5],
      [12, 25],
    ]);
  });

  test('every 16-bit sample survives the trip through f32', () => {
    const arena = newArena(1 << 19);
    const [shorts, floats] = [arena.view(i16), arena.view(f32)];
    const samples = range(-32768, 32768);
    const [[pcm], wide, back] = [put(shorts, samples), floats.alloc(65536), shorts.alloc(65536)];
    expect(convertPcmN(shorts, pcm, 65536, wide, floats)).toBe(back);
    convertPcmN(floats, wide, 65536, back, shorts);
    expect(
      firstDifference(
        take(floats, wide, 65536),
        samples.map((sample) => sample / 32768),
      ),
    ).toBe('none');
    expect(firstDifference(take(shorts, back, 65536), samples)).toBe('none');
  });

  test('floats round to even and saturate, in the vectors and after them', () => {
    const arena = newArena();
    const [shorts, floats] = [arena.view(i16), arena.view(f32)];
    const cases = [
      [0.5, 0],
      [1.5, 2],
      [-2.5, -2],
      [2.6, 3],
      [32768, 32767],
      [-1e30, -32768],
      [Infinity, 32767],
      [Number.NaN, 0],
    ];
    for (const [scaled, sample] of cases) {
      const target = shorts.alloc(10);
      convertPcmN(floats, put(floats, Array(10).fill(scaled / 32768))[0], 9, target, shorts);
      expect(take(shorts, target, 10)).toEqual([...Array(9).fill(sample), 0]);
    }
  });

  test('u8, i24 and i32 round and saturate too, at every length and stride', () => {
    for (const type of [flat.u8, flat.i24, i32]) {
      const [fullScale, silence] = [2 ** (8 * type.size - 1), type === flat.u8 ? 128 : 0];
      const scaled = [0.5, 1.5, -2.5, 2.6, fullScale, -1e30, Infinity, Number.NaN, -fullScale, 77, -100];
      const wanted = [0, 2, -2, 3, fullScale - 1, -fullScale, fullScale - 1, 0, -fullScale, 77, -100];
      for (const count of range(0, 25)) {
        const arena = newArena();
        const floats = arena.view(f32);
        const pick = (list) => range(0, count).map((index) => list[(index + count) % list.length]);
        const [source] = put(
          floats,
          pick(scaled).map((value) => value / fullScale),
        );
        for (const view of [arena.view(type), arena.view(struct({ left: type, right: type })).fields.right]) {
          const [target, back] = [view.alloc(count + 4), floats.alloc(count + 1)];
          convertPcmN(floats, source, count, target, view);
          expect(take(view, target, count + 4)).toEqual([
            ...pick(wanted).map((sample) => sample + silence),
            0,
            0,
            0,
            0,
          ]);
          convertPcmN(view, target, count, back, floats);
          expect(take(floats, back, count + 1)).toEqual([
            ...pick(wanted).map((sample) => Math.fround(sample / fullScale)),
            0,
          ]);
        }
      }
    }
  });

  test('refusals change nothing', () => {
    const arena = newArena(256);
    const [floats, ints] = [arena.view(f32), arena.view(i32)];
    const [p] = put(floats, range(1, 33));
    for (const [code, action] of [
      ['OVERLAP', () => addScaledN(floats, p, 8, p + 16, 1)],
      ['OVERLAP', () => multiplyN(floats, p + 4, 8, p)],
      ['OVERLAP', () => convertPcmN(floats, p, 8, p, arena.view(i16))],
      ['OUT_OF_BOUNDS', () => addScaledN(floats, p, 32, p + 132, 1)],
      ['OUT_OF_BOUNDS', () => sumN(floats, p, 65)],
      ['INVALID_ARGUMENT', () => addScaledN(floats, p, 4.5, p + 64, 1)],
      ['INVALID_ARGUMENT', () => addScaledN(floats, p, 4, p + 64)],
      ['INVALID_ARGUMENT', () => addN(floats, p, 4, p + 64, ints)],
      ['INVALID_ARGUMENT', () => scaleN(ints, p, 4, 0.5)],
      ['INVALID_ARGUMENT', () => scaleN(arena.view(i16), p, 4, 2)],
      ['INVALID_ARGUMENT', () => clampN(floats, p, 4, 1, -1)],
      ['INVALID_ARGUMENT', () => clampN(floats, p, 4, Number.NaN, 1)],
      ['INVALID_ARGUMENT', () => convertPcmN(floats, p, 4, p + 64, arena.view(flat.u16))],
      ['INVALID_ARGUMENT', () => convertPcmN(ints, p, 4, p + 64, arena.view(i16))],
    ]) {
      expectRefused(arena, code, action);
    }
  });
});
