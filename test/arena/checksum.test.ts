import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { BACKENDS, bytesOf, expectCode, onEachBackend, randomInts, range } from '../helpers/arenas.js';

const { Arena, i32, Vector } = flat;

/** As docs/snapshots.md has it. */
function checksumOfRuns(runs) {
  const mix = (state, word) => {
    const product = Math.imul(state ^ word, 0x9e3779b1);
    return Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  };
  const lanes = range(1, 33);
  for (const run of runs) {
    const words = new Int32Array(Uint8Array.from([...run, 0, 0, 0]).buffer, 0, Math.ceil(run.length / 4));
    for (const [index, word] of words.entries()) lanes[index % 32] = mix(lanes[index % 32], word);
    lanes[0] = mix(lanes[0], run.length);
  }
  return [...lanes, 0].reduce(mix, 0) >>> 0;
}

function scribble(arena, size, seed = 1) {
  const first = arena.alloc(size, 1);
  const next = randomInts(seed);
  const bytes = Uint8Array.from({ length: size }, next);
  bytesOf(arena).set(bytes, first);
  return bytes;
}

function match(arena) {
  const list = new Vector(arena.view(i32), 100);
  const child = arena.child(2000);
  const scratch = child.child(300);
  new flat.HashMap(child.view(i32), 9, { seed: 1 }).set(3, 4);
  list.push(7);
  new flat.Pool(arena.view(i32), 3).alloc();
  return { child, list, scratch };
}

onEachBackend('checksum', (newArena) => {
  test('is that of the manual, at every length', () => {
    for (const size of [...range(0, 10), 127, 128, 131, 1000, 16_384, 40_001]) {
      const arena = newArena(size + 8);
      const bytes = scribble(arena, size);
      expect(arena.checksum()).toBe(checksumOfRuns([bytes]));
    }
  });

  test("takes a child's used bytes as a run of their own", () => {
    const arena = newArena();
    const before = scribble(arena, 192);
    const child = arena.child(500);
    const [inside, after] = [scribble(child, 301, 2), scribble(arena, 77, 3)];
    expect([arena.checksum(), child.checksum()]).toEqual([[after, inside, before], [inside]].map(checksumOfRuns));
  });

  test('changes with every used bit', () => {
    const arena = newArena();
    const { list, scratch } = match(arena);
    const places = [list.first, list.offset + 12, scratch.alloc(1), 63 + arena.used];
    const sums = places.flatMap((p) =>
      range(0, 8).map((bit) => {
        bytesOf(arena)[p] ^= 1 << bit;
        return arena.checksum();
      }),
    );
    expect(new Set(sums).size).toBe(32);
  });
});

test('the checksums of peers are equal, whatever their arenas are and have held', () => {
  const kinds = [{}, { debug: true }, ...(globalThis.SharedArrayBuffer ? [{ shared: true }] : [])];
  const sums = BACKENDS.flatMap((backend) =>
    kinds.flatMap((options) => {
      const [fresh, veteran] = [8192, 9000].map((size) => new Arena(size, { backend, ...options }));
      match(veteran);
      scribble(veteran, 3000);
      veteran.reset();
      match(fresh);
      const { scratch } = match(veteran);
      scribble(scratch, 200);
      new Vector(scratch.view(i32), 2).push(1);
      scratch.reset();
      const joiner = new Arena(8192, { backend });
      match(joiner);
      joiner.restore(veteran.snapshot());
      return [fresh, veteran, joiner].map((arena) => arena.checksum());
    }),
  );
  expect(new Set(sums).size).toBe(1);
});

test('a checksum needs no container to be attached, takes wrapped bytes, and refuses a released child', () => {
  const arena = new Arena(8192);
  const { child } = match(arena);
  expect(Arena.from(arena.snapshot()).checksum()).toBe(arena.checksum());
  const wrapped = Arena.wrap(new ArrayBuffer(1000), { window: { start: 3, end: 900 } });
  const bytes = scribble(wrapped, 500);
  expect(wrapped.checksum()).toBe(checksumOfRuns([bytes]));
  arena.reset();
  expectCode('STALE_HANDLE', () => child.checksum());
});
