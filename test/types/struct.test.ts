import { array, bigEndian, bool, chars, f32, f64, i8, i32, struct, u8, u16 } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';

test('structs are laid out as in C', () => {
  const fields = { a: i32, b: i8, c: f32 };
  const layout = (type) => [...Object.keys(type.fields).map((name) => type.offsetOf(name)), type.size, type.align];
  expect(layout(struct(fields))).toEqual([0, 4, 8, 12, 4]);
  expect(layout(struct(fields, { packed: true }))).toEqual([0, 4, 5, 9, 1]);
  expect(layout(struct(fields, { align: 16 }))).toEqual([0, 4, 8, 16, 16]);
  expect(layout(struct({ a: u8, b: struct({ x: f64, y: u8 }), c: array(u16, 3), d: chars(3) }))).toEqual([
    0, 8, 24, 30, 40, 8,
  ]);
});

test('bad type definitions are refused', () => {
  const definitions = [
    () => struct({}),
    () => struct(null),
    () => struct({ x: 'f32' }),
    () => struct({ b: u8, 1: u8 }),
    () => struct({ x: u8 }, { align: 3 }),
    () => struct({ x: u8 }).offsetOf('toString'),
    () => array(f32, 0),
    () => array(f64, 2 ** 30),
    () => chars(1.5),
    () => bigEndian(bool),
  ];
  for (const define of definitions) expectCode('INVALID_ARGUMENT', define);
});
