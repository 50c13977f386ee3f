import fc from 'fast-check';
import { Arena, allocString, readString, strlen } from 'flatarena';
import { expect, test, vi } from 'vitest';
import { bytesOf, check } from '../helpers/arenas.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
// The library looks for the host's decoder on first use. Hiding it puts long text through the library's own.
vi.stubGlobal('TextDecoder', undefined);

const BOUNDARIES = [
  1, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1,
  0xf4, 0xf5, 0xff,
];
const decoded = (bytes) => readString(Arena.wrap(bytes), 0, bytes.length);

test('every sequence of four boundary bytes decodes as on the platform', () => {
  const bytes = new Uint8Array(4);
  const arena = Arena.wrap(bytes);
  const faults = [];
  for (let code = 0; code < BOUNDARIES.length ** 4; code++) {
    for (let place = 0; place < 4; place++)
      bytes[place] = BOUNDARIES[Math.floor(code / BOUNDARIES.length ** place) % BOUNDARIES.length];
    if (readString(arena, 0, 4) !== decoder.decode(bytes)) faults.push([...bytes]);
  }
  expect(faults).toEqual([]);
});

test('random bytes decode as on the platform', () => {
  const byte = fc.oneof(fc.constantFrom(...BOUNDARIES), fc.integer({ min: 1, max: 255 }));
  check(
    fc.property(fc.array(byte, { maxLength: 200, size: 'max' }), (list) => {
      expect(decoded(Uint8Array.from(list))).toBe(decoder.decode(Uint8Array.from(list)));
    }),
    3000,
  );
});

test('any UTF-16, lone surrogates included, encodes as on the platform', () => {
  const arena = new Arena(1024);
  const unit = fc.oneof(
    fc.integer({ min: 1, max: 0xffff }),
    fc.integer({ min: 0xd7ff, max: 0xe000 }),
    fc.constantFrom(0x7f, 0x80, 0x7ff, 0x800, 0xfeff),
  );
  check(
    fc.property(fc.array(unit, { maxLength: 30 }), (units) => {
      arena.reset();
      const text = String.fromCharCode(...units);
      const p = allocString(arena, text);
      expect(bytesOf(arena).slice(p, p + strlen(arena, p))).toEqual(new TextEncoder().encode(text));
    }),
    3000,
  );
});
