import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, onEachBackend } from '../helpers/arenas.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const inScratch = scratchFolder();
const ROOM = 512;
const Case = flat.struct({
  a: flat.array(flat.u8, ROOM),
  b: flat.array(flat.u8, ROOM),
  byte: flat.i32,
  size: flat.i32,
});

const letter = fc.constantFrom(97, 97, 97, 98, 65, 66, 64, 90, 91, 96, 122, 123, 0x7f, 0x80, 0xc1, 0xe1, 0xff);
const text = fc.array(letter, { maxLength: 200, size: 'max' });
const cases = fc
  .sample(
    fc.tuple(
      text,
      fc.array(letter, { maxLength: 2 }),
      fc.nat(3),
      fc.nat(200),
      fc.nat(30),
      fc.oneof(letter, fc.integer({ min: -300, max: 300 }), fc.constant(0)),
      fc.nat(300),
    ),
    { seed: 1, numRuns: 4000 },
  )
  .map(([a, tail, relation, from, length, byte, size]) => {
    const flipped = a.map((code) => (code === 97 || code === 98 ? code - 32 : code));
    const b = [a, a.slice(0, from), a.slice(from % (a.length + 1)).slice(0, length), flipped][relation].concat(tail);
    const padded = (bytes) => [...bytes, 0, ...Array(ROOM - 1 - bytes.length).fill(98)];
    return { a: padded(a), b: padded(b), byte, size };
  });

onEachBackend('against the C library', (newArena) => {
  test('4,000 pairs of strings', () => {
    const arena = newArena(cases.length * Case.size);
    const view = arena.view(Case);
    const first = view.alloc(cases.length);
    const last = flat.generateN(view, first, cases.length, (index) => cases[index]);
    run('gcc', ['-O1', '-fno-builtin', 'test/native/libc.c', '-lbsd', '-o', inScratch('libc')]);
    const expected = run(inScratch('libc'), [], { input: bytesOf(arena).subarray(first, last) })
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

    const actual = cases.map(({ byte, size }, index) => {
      const a = view.at(first, index);
      const b = a + ROOM;
      const place = (found) => (found < 0 ? found : found - a);
      const checksum = () =>
        bytesOf(arena)
          .subarray(a, b)
          .reduce((sum, value) => (sum * 31 + value) >>> 0, 0);
      const signs = [
        flat.strcmp(arena, a, b),
        flat.strncmp(arena, a, b, size),
        flat.strcasecmp(arena, a, b),
        flat.memcmp(arena, a, b, size),
      ].map(Math.sign);
      const places = [
        flat.strchr(arena, a, byte),
        flat.strrchr(arena, a, byte),
        flat.memchr(arena, a, byte, size),
        flat.strstr(arena, a, b),
      ].map(place);
      return [
        flat.strlen(arena, a),
        flat.strnlen(arena, a, size),
        ...signs,
        ...places,
        flat.strlcat(arena, a, b, size),
        checksum(),
        flat.strlcpy(arena, a, b, size),
        checksum(),
      ];
    });
    expect(actual).toEqual(expected);
  });
});
