import { Arena, chars } from 'flatarena';
import { expect, test } from 'vitest';
import { expectRefused } from '../helpers/arenas.js';

test('latin1 is byte for byte, and refuses what it has no byte for', () => {
  const bytes = Uint8Array.of(0x63, 0x61, 0x66, 0xe9, 1, 2, 3, 4);
  const arena = Arena.wrap(bytes);
  const names = arena.view(chars(4, { encoding: 'latin1' }));
  names.set(4, names.get(0));
  expect([names.get(0), ...bytes.subarray(4)]).toEqual(['café', 0x63, 0x61, 0x66, 0xe9]);
  expectRefused(arena, 'INVALID_ARGUMENT', () => names.set(0, 'a€'), /no character above U\+00FF/);
  expectRefused(arena, 'INVALID_ARGUMENT', () => names.set(0, 'cafés'), /at most 4 code units, not 5/);
  expectRefused(arena, 'INVALID_ARGUMENT', () => names.set(0, 'a\0'), /U\+0000/);
  bytes[0] = 0x80;
  expect(names.get(0)).toBe('\u0080afé');
});

test('utf16le counts code units of two bytes, and keeps each of them', () => {
  const Name = chars(3, { encoding: 'utf16le' });
  const arena = Arena.wrap(Uint8Array.of(0x48, 0, 0x69, 0, 0, 0));
  const names = arena.view(Name);
  expect([names.get(0), Name.size, Name.align]).toEqual(['Hi', 6, 2]);
  for (const text of ['😀\u0100', '\ud800', '']) {
    names.set(0, text);
    expect(names.get(0)).toBe(text);
  }
  expectRefused(arena, 'INVALID_ARGUMENT', () => names.set(0, '😀😀'), /at most 3 code units, not 4/);
});

test('chars can be given to map', () => {
  expect([4, 8].map(chars).map(({ name }) => name)).toEqual(['chars(4)', 'chars(8)']);
});
