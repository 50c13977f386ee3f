import fc from 'fast-check';
import { Arena, generateN, HashMap, i32, NULL, Pool, StringTable, u8, Vector } from 'flatarena';
import { expect, test } from 'vitest';
import {
  BACKENDS,
  bytesOf,
  check,
  expectCode,
  expectRefused,
  firstDifference,
  onEachBackend,
  randomInts,
} from '../helpers/arenas.js';
import { seal } from '../helpers/seal.js';

function addNoise(arena, size) {
  const first = arena.alloc(size, 1);
  generateN(arena.view(u8), first, size, randomInts(size + 1));
  return first;
}

function withWord(snapshot, index, value) {
  const copy = snapshot.slice();
  new DataView(copy.buffer).setInt32(index * 4, value, true);
  return copy;
}

onEachBackend('snapshots', (newArena) => {
  test('hold the used bytes under the documented checksum, and open on every back end', () => {
    for (const size of [0, 1, 3, 127, 128, 130, 16_383, 16_384, 16_385, 40_001]) {
      const arena = newArena(50_000);
      addNoise(arena, size);
      const snapshot = arena.snapshot();
      expect([snapshot.length, arena.snapshotSize, firstDifference(snapshot, seal(snapshot))]).toEqual([
        size + 64,
        size + 64,
        'none',
      ]);
      const unaligned = arena.snapshot(new Uint8Array(60_000).fill(7).subarray(3));
      for (const backend of BACKENDS) {
        for (const copy of [Arena.from(snapshot, { backend }), Arena.from(unaligned, { backend })]) {
          expect([copy.backend, copy.capacity, copy.used, copy.peak]).toEqual([backend, 50_000, size, size]);
          expect(firstDifference(copy.snapshot(), snapshot)).toBe('none');
        }
      }
    }
  });

  test('bring back the allocator, tables and containers', () => {
    const arena = newArena();
    const ints = arena.view(i32);
    const [pool, vector, map] = [new Pool(ints, 4), new Vector(ints, 4), new HashMap(ints, 4)];
    const names = new StringTable(arena, { maxStrings: 4, maxBytes: 16 });
    const a = pool.alloc();
    const mark = arena.mark();
    arena.root = pool.offset;
    const [saved, before] = [arena.snapshot(), bytesOf(arena).slice()];
    const play = () => [pool.alloc(), vector.push(1), map.set(1, 1), names.intern('b'), new Vector(ints, 2).offset];
    const firstPlay = play();
    const later = new Vector(ints, 2);

    arena.restore(saved);
    expect(firstDifference(bytesOf(arena).subarray(64), before.subarray(64))).toBe('none');
    expect([pool.has(a), pool.has(firstPlay[0]), pool.size, vector.length, map.size, names.find('b')]).toEqual([
      true,
      false,
      1,
      0,
      0,
      NULL,
    ]);
    expectCode('STALE_HANDLE', () => later.length);
    expect(play()).toEqual(firstPlay);
    arena.reset();
    expect(arena.root).toBe(NULL);
    arena.restore(saved);
    arena.rewind(mark);
    const copy = Arena.from(saved);
    expect(Pool.attach(copy.view(i32), copy.root).has(a)).toBe(true);
  });

  test('bring back children, and a child has snapshots of its own', () => {
    const arena = newArena();
    const child = arena.child(256);
    const p = addNoise(child, 10);
    const [saved, childSaved] = [arena.snapshot(), child.snapshot()];
    const later = arena.child(256);
    child.reset();
    child.alloc(100);
    child.restore(childSaved);
    expect([child.used, [...bytesOf(arena).subarray(p, p + 10)]]).toEqual([10, [...childSaved.subarray(64)]]);
    expectRefused(arena, 'INVALID_ARGUMENT', () => later.restore(childSaved), /same place/);
    expectCode('INVALID_ARGUMENT', () => Arena.from(childSaved), /same place/);
    arena.reset();
    arena.restore(saved);
    expect([child.used, Arena.attach(Arena.from(saved), child.offset).used]).toEqual([10, 10]);
    for (const offset of [NULL, later.offset, child.offset + 4])
      expectCode('INVALID_ARGUMENT', () => Arena.attach(arena, offset));
  });

  test('open when the count of children made has passed 2³¹, as it could in format version 1', () => {
    const old = withWord(newArena().snapshot(), 1, 1).fill(0, 44, 64);
    for (const count of [2 ** 31 - 1, -(2 ** 31), -1]) {
      const arena = Arena.from(seal(withWord(old, 9, count)));
      const { offset } = arena.child(8);
      expect(Arena.attach(Arena.from(arena.snapshot()), offset).capacity).toBe(8);
    }
  });

  test('a child made since the snapshot ends with the restore', () => {
    const arena = newArena();
    const saved = arena.snapshot();
    const child = arena.child(64);
    arena.restore(saved);
    expectCode('STALE_HANDLE', () => child.alloc(1));
  });

  test('refusals name the cause and change nothing', () => {
    const arena = newArena(256);
    addNoise(arena, 100);
    const saved = arena.snapshot();
    const small = newArena(99);
    arena.alloc(1);
    for (const [bytes, cause] of [
      [new Uint8Array(0), /do not start as a snapshot/],
      [saved.subarray(1), /do not start as a snapshot/],
      [saved.subarray(0, 20), /cut off after 20 of 164/],
      [saved.subarray(0, 163), /cut off after 163 of 164/],
      [withWord(saved, 1, 3), /version 3.*upgrade/],
      [withWord(saved, 20, 1), /checksum/],
      [withWord(saved, 4, 2 ** 31 - 2 ** 16), /checksum/],
      [seal(withWord(saved, 3, 2 ** 30)), /cut off/],
      [seal(withWord(saved, 4, 2 ** 31 - 1)), /header/],
      [seal(withWord(saved, 10, 5000)), /header/],
    ]) {
      expectRefused(arena, 'CORRUPT_SNAPSHOT', () => arena.restore(bytes), cause);
      expectCode('CORRUPT_SNAPSHOT', () => Arena.from(bytes), cause);
    }
    expectRefused(small, 'OUT_OF_MEMORY', () => small.restore(saved), /too large/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.restore(saved.buffer), /Uint8Array/);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => arena.snapshot(new Uint8Array(164)), /snapshotSize/);
    expectRefused(arena, 'OVERLAP', () => arena.snapshot(bytesOf(arena).subarray(100)));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => (arena.root = 200));
    expectCode('UNSUPPORTED', () => Arena.wrap(new ArrayBuffer(8)).snapshot());
  });

  test('every flipped bit is noticed, in the chunks and after them', () => {
    const arena = newArena(20_000);
    addNoise(arena, 16_384 + 135);
    const saved = arena.snapshot();
    for (let at = 0; at < saved.length; at += at < 200 || at > 16_400 ? 1 : 131) {
      for (const bit of [1, 16, 128]) {
        saved[at] ^= bit;
        expectCode('CORRUPT_SNAPSHOT', () => arena.restore(saved));
        saved[at] ^= bit;
      }
    }
  });

  test('forged contents under a right checksum give an ArenaError or stay within their container', () => {
    const original = newArena(1024);
    const kinds = [Pool, HashMap, Vector];
    const made = kinds.map((Kind) => [new Kind(original.view(i32), 4), original.alloc(8)]);
    for (const key of [1, 2, 3]) made[1][0].set(key, made[0][0].alloc());
    original.child(8);
    const saved = original.snapshot();
    const arena = newArena(1024);
    const word = fc.oneof(fc.integer({ min: -2, max: 70 }), fc.integer());
    const attempt = (action) => {
      try {
        return action();
      } catch (error) {
        if (error.name !== 'ArenaError') throw error;
      }
    };
    check(
      fc.property(fc.array(fc.tuple(fc.nat(saved.length / 4 - 1), word), { maxLength: 8 }), (edits) => {
        const forged = seal(edits.reduce((bytes, edit) => withWord(bytes, ...edit), saved));
        arena.restore(saved);
        attempt(() => arena.restore(forged));
        const guards = () => made.map(([, guard]) => [...bytesOf(arena).subarray(guard, guard + 8)]);
        const before = guards();
        const [pool, map, vector] = kinds.map((Kind, index) =>
          attempt(() => Kind.attach(arena.view(i32), made[index][0].offset)),
        );
        for (const key of [1, 2, 3, 4, 5, 6]) {
          attempt(() => pool?.tryAlloc());
          attempt(() => pool?.forEach((_, handle) => key % 2 && pool.free(handle)));
          attempt(() => map?.trySet(key, -1));
          attempt(() => map?.delete(key - 2));
          attempt(() => vector?.tryInsert(vector.first, -1));
        }
        for (const container of [pool, map, vector]) attempt(() => container?.clear());
        expect(guards()).toEqual(before);
        arena.reset();
      }),
      1500,
    );
  });
});
