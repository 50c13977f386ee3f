'use flatarena';

import {
  Arena,
  aligned,
  array,
  asNumber,
  bigEndian,
  bits,
  bool,
  Columns,
  f16,
  f32,
  f64,
  forEachN,
  generateN,
  i8,
  i16,
  i24,
  i32,
  i64,
  ptr,
  struct,
  u8,
  u16,
  u32,
  u64,
  union,
} from 'flatarena';
import { compile } from 'flatarena/compile';
import { describe, expect, test } from 'vitest';
import { expectCode, expectRefused } from '../helpers/arenas.js';
import { EDGES, expectSame, newArena, pairsOf } from './same.js';

const LITTLE = { i8, u8, i16, u16, i24, i32, u32, f32, f64, ptr, f16, wide: asNumber(u64), signed: asNumber(i64) };
const NUMBERS = [...Object.values(LITTLE), ...Object.values(LITTLE).slice(2).map(bigEndian)];
const VALUES = [
  ...EDGES.filter((value) => !Number.isNaN(value)),
  0x1234_5678,
  -0x1234,
  65_519,
  65_520,
  6e-8,
  2 ** 53 - 1,
  1 - 2 ** 53,
  -0.5,
];
const PLACES = [0, 63, 64, 65, 66, 68, 72, 80, 8240, 8248, 8252, 8255, 8256, 8257, 64.5, -8, 2 ** 32 + 64, Number.NaN];
const Vec = struct({ x: f32, y: f32 });

const wrapped = () => Arena.wrap(new WebAssembly.Memory({ initial: 1 }), { window: { start: 64, end: 8256 } });
const shared = () => new Arena(1 << 13, { backend: 'wasm', shared: true });

describe.each(NUMBERS)('$name', (type) => {
  test('through cursors, views and Columns', () => {
    expectSame(
      (arena) => {
        const Packed = struct({ pad: u8, value: type, list: array(type, 3) }, { packed: true });
        const [view, columns] = [arena.view(Packed), new Columns(arena, struct({ id: u8, value: type }), 3)];
        const [p, record, row] = [view.alloc(), view.cursor(), columns.cursor()];
        const { list, value } = view.fields;
        return (x, way) => {
          record.seek(p);
          row.seek(2);
          if (way === 0) record.value = x;
          else if (way === 1) record.list.set(2, x);
          else if (way === 2) value.set(p, x);
          else if (way === 3) list.setAt(p, 2, x);
          else if (way === 4) row.value = x;
          else columns.set(2, { id: 7, value: x });
          return [record.value, record.list.get(2), value.get(p), list.getAt(p, 2), row.value, columns.get(2).value][
            way
          ];
        };
      },
      VALUES.flatMap((value) => [0, 1, 2, 3, 4, 5].map((way) => [value, way])),
    );
  });

  test('read from any bytes', () => {
    expectSame(
      (arena) => {
        const [words, view] = [arena.typedArray(Int32Array, 2), arena.view(type)];
        return (low, high) => {
          words.set([low, high]);
          return view.get(64);
        };
      },
      pairsOf([0, 1, -1, 0x7c00, 0xfc01, 0x8000, 0x1f_ffff, 0x20_0000, -0x20_0000, 0x0123_4567]),
    );
  });
});

test('every half is read as JavaScript reads it', () => {
  expectSame((arena) => {
    const [halves, view] = [arena.typedArray(Uint16Array, 2), arena.view(f16)];
    return () => {
      let hash = 0;
      for (let half = 0; half < 0x10000; half++) {
        halves[0] = half;
        view.set(66, view.get(64) * 1.0004);
        hash = (Math.imul(hash, 31) + halves[1] + ((view.get(64) * 2 ** 24) | 0)) | 0;
      }
      return hash;
    };
  });
});

describe.each([newArena, wrapped, shared])('in %o', (makeArena) => {
  test('seek, get, set and at refuse what they refuse in JavaScript', () => {
    const outcomes = expectSame(
      (arena) => {
        const view = arena.view(Vec);
        const [cursor, loose] = [view.cursor(), view.cursor({ unaligned: true })];
        const run = (p, way) => {
          if (way === 0) cursor.seek(p);
          else if (way === 1) loose.seek(p);
          else if (way === 2) view.fields.y.set(p, 1.5);
          else if (way === 3) return view.get(p).y;
          else if (way === 4) return view.at(p, 1);
          else return view.at(80, p);
          return way === 1 ? (loose.y += 1) : (cursor.x += 2);
        };
        return run;
      },
      PLACES.flatMap((p) => [2, 0, 1, 3, 4, 5].map((way) => [p, way])),
      makeArena,
    );
    expect(new Set(outcomes.map(({ code }) => code))).toEqual(
      new Set([undefined, 'OUT_OF_BOUNDS', 'INVALID_ARGUMENT']),
    );
  });

  test('forEachN and generateN', () => {
    expectSame(
      (arena) => {
        const view = arena.view(Vec);
        const { x } = view.fields;
        return (first, n) => {
          let sum = generateN(view, first, n, (index) => ({ x: index, y: first }));
          return forEachN(view, first, n, (p, index) => (sum += x.get(p) * index)) + sum;
        };
      },
      PLACES.flatMap((p) => [0, 1, 3, -2, 1.5, 1e12, -1e12, Infinity].map((n) => [p, n])),
      makeArena,
    );
  });
});

test('a whole record is checked before any of it is written, and its padding is zeroed', () => {
  const Item = struct({
    tag: u8,
    at: aligned(Vec, 16),
    on: bool,
    flags: bits(u16, { a: 3, b: 4 }),
    ids: array(asNumber(u64), 2),
  });
  expectSame(
    (arena) => {
      const [view, bytes] = [arena.view(Item), arena.typedArray(Uint8Array, 128)];
      const source = arena.view(Vec).cursor();
      source.seek(160);
      return (id, way) => {
        bytes.fill(0x41);
        view.set(64, {
          tag: way === 1 ? true : 1,
          at: source,
          on: id > 1,
          flags: { a: id, b: 2 },
          ids: way === 2 ? [id] : [1, id],
        });
        const { flags, ids, on } = view.get(64);
        return flags.a + ids[1] + +on;
      };
    },
    pairsOf([0, 1, 2, -1, 77]),
  );
});

test('bit fields and the members of a union share their bytes', () => {
  const Word = union({
    whole: u32,
    real: f32,
    low: bits(u32, { a: 1, b: 30, c: 1 }),
    big: bigEndian(bits(u16, { a: 5, b: 11 })),
    all: bits(u32, { x: 32 }),
    signed: bigEndian(bits(i16, { a: 5, b: 11 })),
  });
  expectSame((arena) => {
    const word = arena.view(Word).cursor();
    word.seek(64);
    return (a, b) => {
      word.low.b = a;
      word.low.c ^= 1;
      word.big.a += b;
      return word.whole + word.all.x + word.big.b + word.low.a;
    };
  }, pairsOf(EDGES));
});

test('a cursor is where JavaScript left it, and JavaScript finds it where compiled code left it', () => {
  const layouts = [
    struct({ at: Vec }),
    struct({ id: u8, at: Vec }),
    struct({ weight: f64, at: Vec }),
    struct({ path: array(Vec, 20), at: Vec }),
    struct({ ids: array(u16, 2), at: Vec }),
    struct({ id: bigEndian(u32), at: Vec }),
  ];
  for (const [layout, isColumns] of layouts.flatMap((each) => [
    [each, false],
    [each, true],
  ])) {
    const outcomes = expectSame(
      (arena) => {
        const view = arena.view(layout);
        const cursor = isColumns ? new Columns(arena, layout, 5).cursor() : view.cursor();
        const [first, step] = isColumns ? [0, 1] : [view.alloc(5), view.stride];
        const { at } = cursor;
        let calls = 0;
        const run = (next) => {
          at.x += 1;
          cursor.seek(first + next * step);
        };
        const state = () => {
          if (calls++ % 2 === 0) cursor.seek(first + (calls % 5) * step);
          return (at.y += 1);
        };
        return [run, state];
      },
      [1, 3, 0, 4, -1000, 2],
    );
    expect(outcomes[0].message).toMatch(/call seek first/);
  }
});

test("an element's cursor from set-up follows its holder", () => {
  expectSame(
    (arena) => {
      const view = arena.view(struct({ short: array(Vec, 2), long: array(struct({ inner: array(Vec, 9) }), 9) }));
      const [first, cursor] = [view.alloc(2), view.cursor()];
      const parts = [cursor.short.at(1), cursor.long.at(7).inner.at(8)];
      return (record, index) => {
        cursor.seek(view.at(first, record));
        for (const part of parts) part.y += 1;
        let chosen = cursor.short.at(0);
        for (let i = 0; i < index; i++) chosen = cursor.long.at(i * 5).inner.at(index);
        return (chosen.x += cursor.long.length) + +(chosen === cursor.long.at(0).inner.at(1));
      };
    },
    pairsOf([0, 1, 3]),
  );
});

describe('typed arrays', () => {
  const CLASSES = [
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ];
  const INDEXES = [0, 2, -2, 1.9, 6, 7, -7, Infinity, -Infinity, Number.NaN];

  test.each(CLASSES)('%o converts, fills, sets and copies', (ArrayClass) => {
    expectSame(
      (arena) => {
        const list = arena.typedArray(ArrayClass, 6);
        return (x) => {
          list[1] = x;
          return list[1];
        };
      },
      [...VALUES, 1.5, 2.5, 254.5],
    );
    expectSame((arena) => {
      const [list, same, other] = [ArrayClass, ArrayClass, Float64Array].map((each, at) =>
        arena.typedArray(each, at ? 2 : 6),
      );
      let next = 0;
      return (a, b) => {
        for (let i = 0; i < list.length; i++) list[i] = next++ % 300;
        same.fill(a | 0);
        other.fill(-1.5, -1);
        list.fill(7, a, b).fill(0, b, a).copyWithin(a, b).copyWithin(1, a, b);
        list.set(same, a);
        list.set(other, b);
      };
    }, pairsOf(INDEXES));
  });

  test('an index outside an array is OUT_OF_BOUNDS, after the writes before it', () => {
    const arena = newArena();
    const [before, list, after] = [0, 1, 2].map(() => arena.typedArray(Int32Array, 4));
    const plain = [1, 2, 3, 4];
    const ways = [
      (i) => list[i],
      (i) => void (list[i] = 9),
      (i) => plain[i],
      (i) => void (plain[i] = 9),
      (i) => [1, 2, 3, 4][i],
    ];
    for (const way of ways) {
      const run = compile(arena, (index) => {
        before[0]++;
        way(index);
      });
      for (const index of [-1, 4, 0.5, 2 ** 32, 2 ** 32 + 1, Number.NaN, Infinity])
        expectCode(
          'OUT_OF_BOUNDS',
          () => run(index),
          new RegExp(`arena.test.ts:\\d+: no index ${index} among the array's 4`),
        );
    }
    expect([...before, ...list, ...after, ...plain]).toEqual([35, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4]);
    expectRefused(
      arena,
      'OUT_OF_BOUNDS',
      compile(arena, () => void (list[4] = 1)),
    );
  });
});
