import fc from 'fast-check';
import { Arena, allocString, NULL, readString, strlen, tryAllocString, u8, writeString } from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectCode, expectRefused, onEachBackend, put, take } from '../helpers/arenas.js';

const texts = fc.string({ unit: 'binary', maxLength: 80, size: 'max' }).map((text) => text.replaceAll('\0', ''));

onEachBackend('strings', (newArena) => {
  test('a byte-order mark is kept, and a lone surrogate replaced', () => {
    const arena = newArena();
    const marked = allocString(arena, '\ufeffbar');
    expect(take(arena.view(u8), marked, 7)).toEqual([0xef, 0xbb, 0xbf, 0x62, 0x61, 0x72, 0]);
    expect(readString(arena, marked)).toBe('\ufeffbar');
    expect(readString(arena, allocString(arena, `\ufeff${'x'.repeat(300)}`)).length).toBe(301);
    expect(take(arena.view(u8), allocString(arena, '\ud800a'), 5)).toEqual([0xef, 0xbf, 0xbd, 0x61, 0]);
  });

  test('writeString cuts between characters and reports the whole size', () => {
    const arena = newArena();
    const [p] = put(arena.view(u8), Array(8).fill(9));
    expect([writeString(arena, p, 0, 'abc'), arena.view(u8).get(p)]).toEqual([3, 9]);
    expect([writeString(arena, p, 5, 'a😀b'), readString(arena, p)]).toEqual([6, 'a']);
    expect([writeString(arena, p, 3, 'abc'), take(arena.view(u8), p, 4)]).toEqual([3, [97, 98, 0, 9]]);
    expect([writeString(arena, p, 7, 'a😀b'), readString(arena, p)]).toEqual([6, 'a😀b']);
  });

  test('any text round-trips, and any cut of it is the longest prefix that fits', () => {
    const arena = newArena();
    const sizeOf = (text) => encodeURIComponent(text).replaceAll(/%../g, '.').length;
    check(
      fc.property(
        fc.oneof(texts, fc.string({ maxLength: 80, size: 'max' })),
        fc.integer({ min: 1, max: 90 }),
        (text, size) => {
          arena.reset();
          const p = allocString(arena, text);
          expect([readString(arena, p), strlen(arena, p), arena.used]).toEqual([text, sizeOf(text), sizeOf(text) + 1]);
          const characters = [...text];
          while (sizeOf(characters.join('')) >= size) characters.pop();
          expect([writeString(arena, p, size, text), readString(arena, p)]).toEqual([
            sizeOf(text),
            characters.join(''),
          ]);
        },
      ),
      300,
    );
  });

  test('a string with no NUL is UNTERMINATED, unless maxBytes ends it', () => {
    const arena = newArena(3);
    const [p] = put(arena.view(u8), [97, 98, 99]);
    expect([readString(arena, p, 3), readString(arena, p, 2), readString(arena, p + 3, 0)]).toEqual(['abc', 'ab', '']);
    for (const read of [() => readString(arena, p), () => readString(arena, p, 4), () => strlen(arena, p)])
      expectCode('UNTERMINATED', read, new RegExp(`offset ${p}`));
  });

  test('bad input is refused', () => {
    const arena = newArena(8);
    const p = arena.alloc(4);
    expectRefused(arena, 'INVALID_ARGUMENT', () => allocString(arena, 'a\0'), /U\+0000 at index 1/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => writeString(arena, p, 4, 'éa\0'));
    expectRefused(arena, 'INVALID_ARGUMENT', () => allocString(arena, 5));
    expectRefused(arena, 'OUT_OF_MEMORY', () => allocString(arena, 'four'), /tryAllocString/);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => writeString(arena, p, 9, 'a'));
    expectCode('OUT_OF_BOUNDS', () => readString(arena, NULL), /NULL/);
    expectCode('INVALID_ARGUMENT', () => strlen(arena.view(u8), p), /Arena/);
    expectCode('INVALID_ARGUMENT', () => strlen(p), /Arena/);
    expect([tryAllocString(arena, 'four'), arena.used]).toEqual([NULL, 4]);
  });
});

test('strings round-trip in shared and in resizable buffers', () => {
  for (const buffer of [new SharedArrayBuffer(1024), new ArrayBuffer(1024, { maxByteLength: 2048 })]) {
    const arena = Arena.wrap(buffer, { window: { start: 0, end: 1024 } });
    for (const text of ['éa', 'éa'.repeat(100)]) expect(readString(arena, allocString(arena, text))).toBe(text);
  }
});

test('a resizable buffer that has shrunk is DETACHED', () => {
  const buffer = new ArrayBuffer(64, { maxByteLength: 128 });
  const arena = Arena.wrap(buffer);
  buffer.resize(128);
  expect(strlen(arena, 0)).toBe(0);
  buffer.resize(32);
  expectCode('DETACHED', () => strlen(arena, 0));
});
