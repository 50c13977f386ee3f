import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, put, take } from '../helpers/arenas.js';
import { inEachMode } from '../helpers/modes.js';

const { Arena, bigEndian, bits, struct, u8, u16, u32 } = flat;
const Flags = bits(u16, { kind: 3, level: 12, on: 1 });

test('bits lie as GCC packs them, and big-endian ones as network headers are drawn', () => {
  const arena = new Arena(64);
  const flags = arena.view(Flags);
  const [p] = put(flags, [{ kind: 5, level: 1000, on: 1 }]);
  expect([Flags.size, Flags.align, arena.view(u16).get(p)]).toEqual([2, 2, 0x9f45]);
  flags.fields.level.set(p, 4097);
  expect(flags.get(p)).toEqual({ kind: 5, level: 1, on: 1 });
  const wire = Arena.wrap(Uint8Array.of(0x45, 0x40, 0x01));
  expect(wire.view(bigEndian(bits(u8, { version: 4, words: 4 }))).get(0)).toEqual({ version: 4, words: 5 });
  expect(wire.view(bigEndian(bits(u16, { flags: 3, at: 13 }))).get(1)).toEqual({ flags: 2, at: 1 });
  expect(bigEndian(bigEndian(Flags))).toBe(bigEndian(Flags));
});

test('what bits cannot be is refused with the reason', () => {
  const arena = new Arena(1024);
  expectCode('INVALID_ARGUMENT', () => bits(u8, { a: 4, b: 5 }), /add up to 9, and u8 has 8 bits/);
  expectCode('INVALID_ARGUMENT', () => bits(flat.u64, { a: 4 }), /two of them for 64 bits/);
  expectCode('INVALID_ARGUMENT', () => bits(u8, { a: 4, 0: 1 }), /its place is lost/);
  expectCode('INVALID_ARGUMENT', () => new flat.Columns(arena, Flags, 4), /share their bytes/);
  expectCode('INVALID_ARGUMENT', () => struct({ a: Flags.fields.kind }), /bytes of its own/);
  expectCode('INVALID_ARGUMENT', () => arena.view(Flags.fields.kind), /bytes of its own/);
  const flags = arena.view(Flags);
  const p = flags.alloc(2);
  expectCode('INVALID_ARGUMENT', () => flat.copyN(flags.fields.kind, p, 1, p, flags.fields.on), /transform converts/);
  expectCode('INVALID_ARGUMENT', () => new flat.Span(flags.fields.kind, p, 2).typedArray(Uint8Array), /other bytes/);
  const { offset } = new flat.Vector(flags, 2);
  for (const other of [bits(u16, { kind: 4, level: 11, on: 1 }), bigEndian(Flags), u16])
    expectCode('INVALID_ARGUMENT', () => flat.Vector.attach(arena.view(other), offset));
});

const COUNT = 8;
const unsigned = fc.integer({ min: 0, max: 2 ** 32 - 1 });
/** A field named x between two others, where there is room for them. */
const anyField = fc
  .tuple(fc.constantFrom(u8, u16, u32), fc.nat(), fc.nat(), fc.boolean())
  .map(([unit, a, b, isBig]) => {
    const total = 8 * unit.size;
    const before = a % 3 === 0 ? 0 : a % total;
    const width = b % 3 === 0 ? total - before : 1 + (b % (total - before));
    const after = total - before - width;
    const type = bits(unit, { ...(before > 0 && { before }), x: width, ...(after > 0 && { after }) });
    return {
      type: isBig ? bigEndian(type) : type,
      unit: isBig ? bigEndian(unit) : unit,
      shift: isBig ? after : before,
      width,
    };
  });

/** Each does the same to a bit field's view and to that of plain numbers. `value` fits the field. */
const CALLS = {
  set: (view, at, value) => view.set(at(1), value),
  fillN: (view, at, value) => flat.fillN(view, at(1), 5, value),
  generateN: (view, at, value) => flat.generateN(view, at(1), 5, (index) => value >>> index),
  iota: (view, at) => flat.iota(view, at(1), at(3), 0),
  'copyN down': (view, at) => flat.copyN(view, at(2), 5, at(0)),
  'copyN up': (view, at) => flat.copyN(view, at(0), 5, at(2)),
  move: (view, at) => flat.move(view, at(2), at(7), at(1)),
  moveBackward: (view, at) => flat.moveBackward(view, at(0), at(5), at(6)),
  copyIf: (view, at) => flat.copyIf(view, at(4), at(8), at(0), (_, index) => index !== 1),
  reverse: (view, at) => flat.reverse(view, at(1), at(8)),
  rotate: (view, at) => flat.rotate(view, at(0), at(3), at(8)),
  swapRanges: (view, at) => flat.swapRanges(view, at(0), at(3), at(4)),
  copyIn: (view, at) => flat.copyIn(view, Uint8Array.of(1, 0, 1), at(2)),
  find: (view, at) => flat.find(view, at(0), at(8), view.get(at(5))),
  untilNul(view, at) {
    view.set(at(6), 0);
    return flat.forEach(view, at(0), flat.untilNul, () => 0);
  },
};

inEachMode('a bit field', (newArena) => {
  const prepare = ({ shift, type, unit, width }, words) => {
    const arena = newArena();
    const view = arena.view(type);
    const first = view.alloc(COUNT);
    const units = arena.view(unit);
    for (const [index, word] of words.entries()) units.set(view.at(first, index), word);
    const fieldOf = (word) => Math.floor(word / 2 ** shift) % 2 ** width;
    const split = () => {
      const stored = take(units, first, COUNT);
      return { fields: stored.map(fieldOf), others: stored.map((word) => word - fieldOf(word) * 2 ** shift) };
    };
    return { view, first, split };
  };
  const anyWords = fc.array(unsigned, { minLength: COUNT, maxLength: COUNT });

  for (const [name, call] of Object.entries(CALLS)) {
    test(`acts as a number under ${name}, and leaves the other bits`, () => {
      const property = fc.property(anyField, anyWords, unsigned, (field, words, any) => {
        const { view, first, split } = prepare(field, words);
        const before = split();
        const model = new Arena(64).view(u32);
        const [start] = put(model, before.fields);
        const value = any % 2 ** field.width;
        const end = call(view.fields.x, (index) => view.at(first, index), value);
        const modelEnd = call(model, (index) => model.at(start, index), value);
        expect(split()).toEqual({ fields: take(model, start, COUNT), others: before.others });
        expect((end - first) / view.stride).toBe((modelEnd - start) / 4);
      });
      check(property, 25);
    });
  }

  test('wraps what a cursor writes, and leaves the other bits', () => {
    check(
      fc.property(anyField, anyWords, fc.maxSafeInteger(), (field, words, value) => {
        const { view, first, split } = prepare(field, words);
        const { fields, others } = split();
        const cursor = view.cursor();
        cursor.seek(view.at(first, 3));
        expect(cursor.x).toBe(fields[3]);
        cursor.x = value;
        fields[3] = Number(BigInt.asUintN(field.width, BigInt(value)));
        expect([cursor.x, split()]).toEqual([fields[3], { fields, others }]);
      }),
    );
  });

  test('is a key for whole records', () => {
    const property = fc.property(anyField, anyWords, fc.boolean(), (field, words, isRadix) => {
      const { view, first, split } = prepare(field, words);
      const pairs = ({ fields, others }) => fields.map((key, index) => [key, others[index]]);
      const expected = pairs(split()).sort((a, b) => a[0] - b[0]);
      if (isRadix) flat.radixSort(view.fields.x, first, view.at(first, COUNT), view.alloc(COUNT));
      else flat.sort(view.fields.x, first, view.at(first, COUNT));
      expect(split().fields).toEqual(expected.map(([key]) => key));
      expect(pairs(split()).sort()).toEqual(expected.sort());
    });
    check(property, 50);
  });

  test('that is not named is zeroed with the whole value, however often that is set', () => {
    const arena = newArena();
    const view = arena.view(struct({ low: bits(u8, { a: 3 }) }));
    const p = view.alloc();
    for (let round = 0; round < 100; round++) {
      bytesOf(arena)[p] = 0xff;
      view.set(p, { low: { a: round } });
      expect(bytesOf(arena)[p]).toBe(round % 8);
    }
  });
});

inEachMode('signed bits and i24', (newArena) => {
  test('wrap as signed integers do, through views and cursors, and leave their neighbours alone', () => {
    const fields = [
      [bits(flat.i8, { a: 3, x: 4, b: 1 }), 4],
      [bits(flat.i16, { a: 2, x: 13, b: 1 }), 13],
      [bits(flat.i32, { a: 10, x: 10, b: 12 }), 10],
      [struct({ a: flat.i8, x: flat.i24, b: flat.i8 }), 24],
    ];
    for (const [little, width] of fields) {
      for (const type of [little, bigEndian(little)]) {
        const view = newArena().view(type);
        const [p, cursor] = [view.alloc(), view.cursor()];
        cursor.seek(p);
        for (const value of [
          0,
          -1,
          5.9,
          2 ** (width - 1) - 1,
          2 ** (width - 1),
          -(2 ** (width - 1)) - 1,
          2 ** 40 + 3,
        ]) {
          const record = { a: -1, x: Number(BigInt.asIntN(width, BigInt(Math.trunc(value)))), b: -1 };
          view.set(p, { a: -1, x: value, b: -1 });
          expect([view.get(p), view.fields.x.get(p), cursor.x]).toEqual([record, record.x, record.x]);
          view.fields.x.set(p, 0);
          cursor.x = value;
          expect(view.get(p)).toEqual(record);
        }
      }
    }
    const whole = newArena().view(bits(flat.i32, { all: 32 }));
    expect(whole.get(put(whole, [{ all: 2 ** 31 }])[0])).toEqual({ all: -(2 ** 31) });
    expect([flat.i24.size, flat.i24.align]).toEqual([3, 1]);
  });
});
