import fc from 'fast-check';
import { i32, NULL, readString, StringMap, strlen } from 'flatarena';
import { expect, test } from 'vitest';
import {
  bytesOf,
  check,
  expectCode,
  expectRefused,
  firstDifference,
  onEachBackend,
  randomInts,
  range,
} from '../helpers/arenas.js';

const utf8 = (text) => Uint8Array.from(unescape(encodeURIComponent(text)), (letter) => letter.charCodeAt(0));
const KEYS = [
  '',
  '\0',
  'a',
  'a\0',
  'a\0b',
  'é',
  '😀',
  'größe',
  ...range(1, 12).map((length) => 'k'.repeat(length * length)),
];

function keyAt(map, p) {
  return bytesOf(map.view.arena).slice(map.keyOf(p), map.keyOf(p) + map.keyLength(p) + 1);
}

function offsetsOf(map) {
  const offsets = [];
  map.forEach((p) => offsets.push(p));
  return offsets;
}

onEachBackend('StringMap', (newArena) => {
  test('acts as a Map of its keys’ bytes, in order of age, and is full exactly at its limits', () => {
    const step = fc.tuple(
      fc.constantFrom('ensure', 'ensure', 'delete', 'touch', 'evict', 'find'),
      fc.constantFrom(...KEYS),
      fc.boolean(),
    );
    check(
      fc.property(
        fc.array(step, { maxLength: 120, size: 'max' }),
        fc.nat(12),
        fc.nat(300),
        fc.boolean(),
        (steps, maxEntries, maxBytes, debug) => {
          const arena = newArena(4096, { debug });
          const ints = arena.view(i32);
          const made = new StringMap(ints, { maxEntries, maxBytes });
          const model = new Map();
          for (const [number, [action, key, asBytes]] of steps.entries()) {
            const map = number & 1 ? made : StringMap.attach(ints, made.offset);
            const call = (name) =>
              asBytes
                ? map[`${name}Bytes`](Uint8Array.of(9, ...utf8(key), 9), 1, 1 + utf8(key).length)
                : map[name](key);
            const known = model.get(key);
            const bytes = [...model.keys(), key].reduce((total, each) => total + utf8(each).length + 1, 0);
            expect(call('find')).toBe(known?.p ?? NULL);
            if (action === 'ensure' && known === undefined && (model.size === maxEntries || bytes > maxBytes)) {
              if (utf8(key).length >= maxBytes) expectRefused(arena, 'INVALID_ARGUMENT', () => call('tryEnsure'));
              else expectRefused(arena, 'OUT_OF_MEMORY', () => call('tryEnsure') || call('ensure'));
            } else if (action === 'ensure') {
              const p = call('ensure');
              expect([p, ints.get(p)]).toEqual(known ? [known.p, known.value] : [p, 0]);
              ints.set(p, number + 1);
              model.set(key, { p, value: number + 1 });
            } else if (action === 'delete') {
              expect(call('delete')).toBe(model.delete(key));
            } else if (action === 'touch' && known) {
              map.touch(known.p);
              model.delete(key);
              model.set(key, known);
            } else if (action === 'evict' && model.size > 0) {
              map.deleteAt(map.oldest());
              model.delete(model.keys().next().value);
            }
            expect([map.size, map.oldest()]).toEqual([model.size, model.values().next().value?.p ?? NULL]);
            expect(offsetsOf(map).map((p) => `${p} ${ints.get(p)} ${keyAt(map, p)}`)).toEqual(
              [...model].map(([text, { p, value }]) => `${p} ${value} ${[...utf8(text), 0]}`),
            );
          }
        },
      ),
      50,
    );
  });

  test('keys that leave holes too small for the next never fill it, even when the new key is part of one that moves', () => {
    const arena = newArena(1 << 15);
    const map = new StringMap(arena.view(i32), { maxEntries: 64, maxBytes: 4096 });
    const [random, model] = [randomInts(5), new Map()];
    let [bytes, moves] = [0, 0];
    for (const round of range(0, 6000)) {
      const source = offsetsOf(map).at(-1);
      const isPart = round % 2 === 1 && map.keyLength(source) > 20;
      const key = isPart
        ? readString(arena, map.keyOf(source)).slice(0, -3)
        : `${round}:`.padEnd(random() % (round % 50 === 0 ? 3000 : 150), 'x');
      const others = () => [...model.keys()].filter((each) => model.get(each) !== source || !isPart);
      while ((bytes + key.length >= 4096 || model.size === 64) && others().length > 0) {
        const victim = others()[random() % others().length];
        map.delete(victim);
        model.delete(victim);
        bytes -= victim.length + 1;
      }
      if (bytes + key.length >= 4096) continue;
      const before = [...model.values()].map((p) => map.keyOf(p));
      const p = isPart
        ? map.ensureBytes(bytesOf(arena), map.keyOf(source), map.keyOf(source) + key.length)
        : map.ensure(key);
      if ([...model.values()].some((each, index) => map.keyOf(each) !== before[index])) moves++;
      model.set(key, p);
      bytes += key.length + 1;
      if (round % 10 === 0)
        expect(
          [...model].every(([text, at]) => map.find(text) === at && strlen(arena, map.keyOf(at)) === text.length),
        ).toBe(true);
    }
    expect(moves).toBeGreaterThan(10);
  });

  test('a callback of forEach may delete, touch and add, also from within another', () => {
    const map = new StringMap(newArena().view(i32), { maxEntries: 9, maxBytes: 99 });
    const visited = (visit) => {
      map.clear();
      for (const key of 'abcde') map.ensure(key);
      let keys = '';
      map.forEach((p) => {
        const key = readString(map.view.arena, map.keyOf(p));
        keys += key;
        visit(p, key);
      });
      return keys;
    };
    expect([
      visited((p) => map.deleteAt(p)),
      visited((p) => map.touch(p)),
      visited((_, key) => key === 'a' && map.delete('b') && map.delete('e') && map.ensure('f')),
      visited((_, key) => key === 'd' && map.delete('e') && map.ensure('f')),
      visited((_, key) => key === 'a' && map.touch(map.find('c'))),
      visited((_, key) => key === 'b' && map.forEach((p) => p !== map.find('e') && map.deleteAt(p))),
      visited(() => map.clear() ?? map.ensure('z')),
    ]).toEqual(['abcde', 'abcde', 'acd', 'abcd', 'abde', 'abe', 'a']);
  });

  test('takes only the offsets of its values', () => {
    const arena = newArena(4096, { debug: true });
    const map = new StringMap(arena.view(i32), { maxEntries: 3, maxBytes: 16 });
    const [gone, kept] = [map.ensure('a'), map.ensure('b')];
    map.delete('a');
    for (const p of range(0, 400).filter((each) => each !== kept)) {
      for (const use of [map.touch, map.deleteAt, map.keyOf, map.keyLength])
        expectCode('STALE_HANDLE', () => use.call(map, p));
    }
    expectRefused(arena, 'STALE_HANDLE', () => map.view.set(gone, 1));
    expect(readString(arena, map.keyOf(kept))).toBe('b');
  });

  test('one seed gives the same bytes, and a map with other limits is not taken for this one', () => {
    const [a, b, other] = [16, 16, 17].map(
      (maxBytes) => new StringMap(newArena().view(i32), { maxEntries: 3, maxBytes, seed: 7 }),
    );
    for (const map of [a, b]) map.ensure('key');
    expect(firstDifference(a.view.arena.snapshot(), b.view.arena.snapshot())).toBe('none');
    other.view.arena.restore(a.view.arena.snapshot());
    expectCode('STALE_HANDLE', () => other.find('key'));
  });
});
