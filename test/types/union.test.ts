import * as flat from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { bytesOf, errorOf, expectCode, expectRefused, put } from '../helpers/arenas.js';
import { inEachMode } from '../helpers/modes.js';

const { Arena, array, chars, f32, f64, struct, u8, u32, union } = flat;
const Value = union({ a: u8, b: f64, c: chars(9) });
const Colour = union({ bytes: array(u8, 4), level: f32, whole: u32, low: u8 });

test('the members of a union all start at its first byte', () => {
  expect([Value.size, Value.align, ...['a', 'b', 'c'].map((name) => Value.offsetOf(name))]).toEqual([16, 8, 0, 0, 0]);
  const wire = Arena.wrap(Uint8Array.of(0, 0, 1, 2)).view(flat.bigEndian(Colour));
  expect([wire.get(0).whole, wire.get(0).bytes]).toEqual([258, [0, 0, 1, 2]]);
});

test('what needs members that lie apart refuses a union, and says why', () => {
  const arena = new Arena(1024);
  expectCode('INVALID_ARGUMENT', () => new flat.Columns(arena, Colour, 4), /share their bytes/);
  expectCode('INVALID_ARGUMENT', () => vectorize(arena.view(Colour), {}, () => ({ whole: 1 })), /share their bytes/);
  const holders = arena.view(struct({ colour: Colour, x: f32 }));
  expectCode('INVALID_ARGUMENT', () => vectorize(holders, {}, (p) => ({ x: p.colour.level })), /share their bytes/);
});

inEachMode('a union', (newArena) => {
  test('shows what one member wrote in the others, at the very end of an arena too', () => {
    const arena = newArena(64);
    const colours = arena.view(Colour);
    const count = arena.available >> 2;
    const p = colours.at(colours.alloc(count), count - 1);
    const colour = colours.cursor();
    colour.seek(p);
    colour.level = 1;
    colour.low = 2;
    expect([colour.whole, colour.bytes.get(3), colours.fields.whole.get(p)]).toEqual([0x3f800002, 0x3f, 0x3f800002]);
  });

  test('is set by exactly one member, which zeroes the rest', () => {
    const arena = newArena();
    const values = arena.view(Value);
    const p = values.alloc();
    for (let round = 0; round < 100; round++) {
      values.set(p, { c: 'ninebytes' });
      values.set(p, round % 2 === 0 ? { a: 7, b: undefined } : { a: 7 });
    }
    expect([...bytesOf(arena).subarray(p, p + 16)]).toEqual([7, ...Array(15).fill(0)]);
    for (const wrong of [{}, { d: 1 }, { a: 1, b: 2 }, { ...values.get(p) }])
      expectRefused(arena, 'INVALID_ARGUMENT', () => values.set(p, wrong), /one member of union/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => values.set(p, { b: '1' }), /value\.b must be a number/);
  });

  test('that was read is frozen, and is stored again as the same bytes', () => {
    const arena = newArena();
    const Any = union({ wide: flat.asNumber(flat.u64), real: f64, text: chars(9), list: array(u8, 2) });
    const records = arena.view(struct({ tag: u8, any: Any }));
    const p = records.alloc(2);
    bytesOf(arena).fill(0xff, p + 8, p + 24);
    const record = records.get(p);
    expect(Object.keys(record.any)).toEqual(['real', 'text', 'list']);
    expect(errorOf(() => (record.any.list[0] = 1)).name).toBe('TypeError');
    for (let round = 0; round < 100; round++) records.set(p + 24, record);
    expect([...bytesOf(arena).subarray(p + 32, p + 48)]).toEqual(Array(16).fill(0xff));
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(Value).set(p + 8, record.any));
  });

  test('is compared by its bytes, and lives in containers', () => {
    const arena = newArena();
    const colours = arena.view(Colour);
    const [first, last] = put(colours, [{ low: 3 }, { level: Number.NaN }, { bytes: [1, 0, 0, 0] }]);
    expect(flat.find(colours, first, last, { whole: 1 })).toBe(first + 8);
    expect(flat.equal(colours, first, last, first)).toBe(true);
    const vector = new flat.Vector(colours, 2);
    vector.push(colours.get(first));
    const columns = new flat.Columns(arena, struct({ colour: Colour }), 2);
    columns.set(1, { colour: vector.pop() });
    const row = columns.cursor();
    row.seek(1);
    expect([row.colour.whole, columns.get(1).colour.low]).toEqual([3, 3]);
  });
});
