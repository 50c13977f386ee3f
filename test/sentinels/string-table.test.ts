import fc from 'fast-check';
import { allocString, forEachUntilNul, NULL, ptr, readString, StringTable } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, expectRefused, firstDifference, onEachBackend } from '../helpers/arenas.js';

const ascii = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

onEachBackend('StringTable', (newArena) => {
  test('behaves as a bounded Map', () => {
    const arena = newArena();
    const words = fc.array(fc.string({ unit: fc.constantFrom('a', 'B', 'é', '😀'), maxLength: 4 }), {
      maxLength: 60,
      size: 'max',
    });
    check(
      fc.property(words, fc.nat(20), fc.nat(150), (list, maxStrings, maxBytes) => {
        arena.reset();
        const table = new StringTable(arena, { maxStrings, maxBytes });
        const model = new Map();
        let used = 0;
        for (const word of list) {
          const size = encodeURIComponent(word).replaceAll(/%../g, '.').length + 1;
          expect(table.find(word)).toBe(model.get(word) ?? NULL);
          const p = table.tryIntern(word);
          if (!model.has(word) && model.size < maxStrings && used + size <= maxBytes) {
            model.set(word, p);
            used += size;
          }
          expect(p).toBe(model.get(word) ?? NULL);
        }
        const [entries, pointed] = [[], []];
        table.forEach((p, id) => {
          entries.push([readString(arena, p), table.offsetOf(id)]);
          expect(table.idOf(p)).toBe(id);
        });
        forEachUntilNul(arena.view(ptr), table.pointers, (p) => pointed.push(arena.view(ptr).get(p)));
        expect([table.size, entries, pointed]).toEqual([model.size, [...model], [...model.values()]]);
      }),
    );
  });

  test('a full table refuses and stays whole', () => {
    const arena = newArena();
    const table = new StringTable(arena, { maxStrings: 2, maxBytes: 6 });
    const p = table.intern('abc');
    expectRefused(arena, 'OUT_OF_MEMORY', () => table.intern('de'), /4 of 6 bytes.*tryIntern/);
    table.intern('');
    expectRefused(arena, 'OUT_OF_MEMORY', () => table.internBytes(ascii('x')), /2 of 2 strings/);
    expect([table.intern('abc'), table.tryInternBytes(ascii('x')), table.size]).toEqual([p, NULL, 2]);
    expectRefused(
      arena,
      'OUT_OF_MEMORY',
      () => new StringTable(arena, { maxStrings: 2, maxBytes: 5000 }),
      /new StringTable/,
    );
  });

  test('bytes come from any Uint8Array, the arena included', () => {
    const arena = newArena();
    const table = new StringTable(arena, { maxStrings: 8, maxBytes: 64 });
    const own = allocString(arena, 'host: example');
    const p = table.internBytes(bytesOf(arena), own, own + 4);
    const tail = table.internBytes(bytesOf(arena), p + 1, p + 4);
    expect([
      table.find('host'),
      table.findBytes(ascii('a host'), 2),
      table.findBytes(ascii('hos')),
      table.find('ost'),
    ]).toEqual([p, p, NULL, tail]);
    expect([table.findBytes(ascii('host\0ost')), table.find('host\0'), table.idOf(p + 1)]).toEqual([NULL, NULL, -1]);
    expectRefused(arena, 'INVALID_ARGUMENT', () => table.internBytes(ascii('a\0b')), /byte 1 is a NUL/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => table.intern('a\0b'));
    expectRefused(arena, 'INVALID_ARGUMENT', () => table.internBytes('text'));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => table.internBytes(ascii('ab'), 1, 3));
    expectCode('OUT_OF_BOUNDS', () => table.offsetOf(2));
  });

  test('ignoreCase folds A to Z and nothing else', () => {
    const arena = newArena(8192);
    const table = new StringTable(arena, { maxStrings: 256, maxBytes: 2048, ignoreCase: true });
    const p = table.intern('Content-Type');
    expect([table.findBytes(ascii('cONTENT-tYPE')), readString(arena, table.intern('content-type'))]).toEqual([
      p,
      'Content-Type',
    ]);
    for (let byte = 1; byte < 256; byte++) table.internBytes(new Uint8Array(5).fill(byte));
    expect(table.size).toBe(1 + 255 - 26);
  });

  test('clear gives back the bytes of a new table', () => {
    const arena = newArena();
    const table = new StringTable(arena, { maxStrings: 4, maxBytes: 16 });
    const fresh = bytesOf(arena).slice();
    table.intern('gone');
    table.clear();
    expect([table.find('gone'), firstDifference(bytesOf(arena), fresh)]).toEqual([NULL, 'none']);
  });

  test('the seed decides the bytes', () => {
    const [a, b, c] = [1, 1, 2].map((seed) => {
      const arena = newArena();
      new StringTable(arena, { maxStrings: 4, maxBytes: 16, seed }).intern('key');
      return bytesOf(arena);
    });
    expect([firstDifference(a, b) === 'none', firstDifference(a, c) === 'none']).toEqual([true, false]);
  });

  test('attach finds a table, and a table whose bytes are reused is stale', () => {
    const arena = newArena();
    const table = new StringTable(arena, { maxStrings: 4, maxBytes: 16, ignoreCase: true });
    const p = StringTable.attach(arena, table.offset).intern('A');
    expect(table.find('a')).toBe(p);
    expectCode('INVALID_ARGUMENT', () => StringTable.attach(arena, table.offset + 8), /holds no StringTable/);
    arena.reset();
    arena.alloc(256);
    expectRefused(arena, 'STALE_HANDLE', () => table.intern('b'));
  });
});
