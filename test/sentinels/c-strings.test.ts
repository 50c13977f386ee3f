import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, expectRefused, onEachBackend, put, range } from '../helpers/arenas.js';

const {
  Arena,
  allocString,
  chars,
  compareString,
  forEachString,
  forEachUntilNul,
  hashBytes,
  memchr,
  memcmp,
  ptr,
  readString,
  split,
  strcasecmp,
  strchr,
  strcmp,
  strlcat,
  strlcpy,
  strncmp,
  strnlen,
  strrchr,
  strstr,
  u8,
  untilNul,
} = flat;

const wrapText = (text) => Arena.wrap(Uint8Array.from(text, (character) => character.charCodeAt(0)));

function packed(arena, first, last) {
  const texts = [];
  return [texts, forEachString(arena, first, last, (p, index) => (texts[index] = readString(arena, p)))];
}

onEachBackend('the C string functions', (newArena) => {
  test('strlcpy and strlcat', () => {
    const arena = newArena();
    const [abc, digits, target] = [allocString(arena, 'abc'), allocString(arena, '123'), arena.alloc(8)];
    for (const [size, expected] of [
      [7, 'abc123'],
      [6, 'abc12'],
      [4, 'abc'],
      [3, 'abc'],
    ]) {
      strlcpy(arena, target, abc, 8);
      expect([strlcat(arena, target, digits, size), readString(arena, target)]).toEqual([6, expected]);
    }
    expect([strlcpy(arena, target, digits, 0), readString(arena, target)]).toEqual([3, 'abc']);
    expect([strlcpy(arena, target, digits, 1), readString(arena, target), readString(arena, target + 1)]).toEqual([
      3,
      '',
      'bc',
    ]);
    expectRefused(arena, 'OVERLAP', () => strlcpy(arena, abc + 1, abc, 3));
    expectRefused(arena, 'OVERLAP', () => strlcat(arena, abc, abc, 8));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => strlcpy(arena, target, abc, 5000));
  });

  test('edge cases of searching and comparing', () => {
    const arena = newArena();
    const [text, empty] = [allocString(arena, 'abca'), allocString(arena, '')];
    const [high] = put(arena.view(u8), [0xff, 0, 0x7f, 0]);
    expect([
      strchr(arena, text, 0),
      strrchr(arena, text, 0),
      strstr(arena, text, empty),
      strchr(arena, text, 97 + 256),
    ]).toEqual([text + 4, text + 4, text, text]);
    expect(strcmp(arena, high + 2, high)).toBeLessThan(0);
    expect([
      strncmp(arena, text, high, 0),
      strncmp(arena, text, text + 3, 1),
      strnlen(arena, text, 2),
      memchr(arena, text, 97, 0),
    ]).toEqual([0, 0, 2, -1]);
    expectCode('INVALID_ARGUMENT', () => strchr(arena, text, 'a'), /charCodeAt/);
    expectCode('INVALID_ARGUMENT', () => strncmp(arena, text, text, -1));
  });

  test('every length and alignment, up to the last byte of memory', () => {
    const arena = newArena(65_536 - 64);
    const bytes = bytesOf(arena);
    const faults = [];
    for (const length of range(1, 200)) {
      for (const gap of range(0, 16)) {
        const [a, b] = [1000 + gap, 65_535 - length - (gap % 2) * gap];
        bytes
          .fill(120, 900, 1300)
          .fill(120, 65_000)
          .fill(0, a + length, a + length + 1)
          .fill(0, b + length, b + length + 1);
        const same = [
          strcmp(arena, a, b),
          memcmp(arena, a, b, length),
          strchr(arena, b, 121),
          strrchr(arena, b, 120) - b,
          strstr(arena, b, a) - b,
        ];
        const place = (gap * 37) % length;
        bytes[b + place] = 88;
        const different = [
          strcmp(arena, a, b),
          strncmp(arena, a, b, place),
          memcmp(arena, b, a, length),
          strcasecmp(arena, a, b),
          strchr(arena, b, 88) - b,
          strrchr(arena, b, 88) - b,
          memchr(arena, b, 88, length) - b,
          strstr(arena, b, a),
        ];
        if (String([same, different]) !== String([0, 0, -1, length - 1, 0, 32, 0, -32, 0, place, place, place, -1]))
          faults.push([length, gap, same, different]);
      }
    }
    expect(faults).toEqual([]);
  });

  test('every scan is bounded by the arena, even where the buffer goes on', () => {
    const arena = newArena().child(100);
    const needle = allocString(arena, 'b');
    const [p] = put(arena.view(u8), Array(98).fill(97));
    const scans = [
      () => strcmp(arena, p, p + 1),
      () => strcasecmp(arena, p + 1, p),
      () => strncmp(arena, p, p, 99),
      () => strchr(arena, p, 98),
      () => strrchr(arena, p, 97),
      () => strstr(arena, p, needle),
      () => strstr(arena, needle, p),
      () => strnlen(arena, p, 99),
      () => strlcpy(arena, needle, p, 2),
      () => compareString(arena, p, 'a'),
      () => hashBytes(arena, p, untilNul),
    ];
    for (const scan of scans) expectRefused(arena, 'UNTERMINATED', scan);
    for (const scan of [() => memchr(arena, p, 0, 99), () => memcmp(arena, needle, p, 99)])
      expectCode('OUT_OF_BOUNDS', scan);
    expect(strncmp(arena, p, p, 98)).toBe(0);
  });

  test('strstr agrees with indexOf on repetitive text', () => {
    const arena = newArena(1 << 16);
    const piece = fc
      .tuple(fc.string({ unit: fc.constantFrom('a', 'b'), minLength: 1, maxLength: 4 }), fc.nat(400))
      .map(([unit, count]) => unit.repeat(count));
    const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
    check(
      fc.property(
        text,
        fc.nat(),
        fc.oneof(fc.nat(12), fc.nat(3000)),
        fc.constantFrom('', 'a', 'b', 'ab'),
        fc.boolean(),
        (haystack, from, length, extra, isBefore) => {
          arena.reset();
          const part = haystack.substr(from % (haystack.length + 1), length);
          const needle = isBefore ? extra + part : part + extra;
          const p = allocString(arena, haystack);
          const index = haystack.indexOf(needle);
          expect(strstr(arena, p, allocString(arena, needle))).toBe(index < 0 ? -1 : p + index);
        },
      ),
      1500,
    );
  });

  test('strstr finishes on input that would take a naive search 10¹² steps', () => {
    const arena = newArena(1 << 23);
    const run = 'a'.repeat(500_000);
    const p = allocString(arena, `${run.repeat(8)}b${run}${run}`);
    expect(strstr(arena, p, allocString(arena, `${run}${run}aab${run}`))).toBe(p + 2_999_998);
  });

  test('compareString orders as strcmp does', () => {
    const arena = newArena();
    const text = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '\uffff', '😀', '\ud800'), maxLength: 3 });
    check(
      fc.property(text, text, (a, b) => {
        arena.reset();
        const p = allocString(arena, a);
        expect(Math.sign(compareString(arena, p, b))).toBe(Math.sign(strcmp(arena, p, allocString(arena, b))));
      }),
      500,
    );
    const p = allocString(arena, 'GET /');
    expect([compareString(arena, p, 'GET', 3), compareString(arena, p, 'GET\0', 3) < 0]).toEqual([0, true]);
  });

  test('split cuts as String.prototype.split does', () => {
    const arena = newArena();
    check(
      fc.property(
        fc.string({ unit: fc.constantFrom(',', 'é', 'abcdefghij'), maxLength: 12 }),
        fc.boolean(),
        (text, useSentinel) => {
          arena.reset();
          const p = allocString(arena, text);
          const pieces = [];
          const count = split(
            arena,
            p,
            useSentinel ? untilNul : p + arena.used - 1,
            44,
            (start, end, index) => (pieces[index] = readString(arena, start, end - start)),
          );
          expect([pieces, count]).toEqual([text.split(','), pieces.length]);
        },
      ),
    );
  });

  test('hashBytes depends on the bytes and the seed alone', () => {
    const arena = newArena(1 << 16);
    const texts = range(0, 2000).map((index) => allocString(arena, `key${index}`));
    const hashes = texts.map((p) => hashBytes(arena, p, untilNul));
    expect([new Set(hashes).size, new Set(hashes.map((hash) => hash & 63)).size]).toEqual([2000, 64]);
    expect(hashBytes(wrapText('-key7-'), 1, 5)).toBe(hashes[7]);
    expect(new Set([0, 1, 2 ** 32].map((seed) => hashBytes(arena, texts[0], untilNul, seed))).size).toBe(3);
  });
});

test('foreign tables are read in place', () => {
  expect(packed(wrapText('\0.text\0.data\0'), 0, 13)).toEqual([['', '.text', '.data'], 13]);
  expect(packed(wrapText('A=1\0B=2\0\0hidden\0'), 0, untilNul)).toEqual([['A=1', 'B=2'], 8]);
  expect(packed(wrapText(''), 0, 0)).toEqual([[], 0]);
  expect(wrapText('abcdefgh').view(chars(4)).get(0)).toBe('abcd');

  const argv = wrapText('\x0c\0\0\0\x0f\0\0\0\0\0\0\0ls\0-l\0');
  const words = [];
  forEachUntilNul(argv.view(ptr), 0, (p) => words.push(readString(argv, argv.view(ptr).get(p))));
  expect(words).toEqual(['ls', '-l']);
});

test('a last string with no terminator is reported with its offset', () => {
  const seen = [];
  expectCode('UNTERMINATED', () => forEachString(wrapText('./a\0./b\0'), 0, 7, (p) => seen.push(p)), /at offset 4 /);
  expectCode('UNTERMINATED', () => packed(wrapText('A=1\0'), 0, untilNul), /at offset 4 /);
  expect(seen).toEqual([0]);
});
