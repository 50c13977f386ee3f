import { Arena } from 'flatarena';
import { expect, test } from 'vitest';
import { expectRefused, onEachBackend } from '../helpers/arenas.js';

onEachBackend('typedArray', (newArena) => {
  test('gives zeroed, aligned numbers in the arena, and takes no more than their bytes', () => {
    const arena = newArena(32);
    arena.typedArray(Uint8Array, 32).fill(255);
    arena.reset();
    const [bytes, doubles] = [arena.typedArray(Int8Array, 1), arena.typedArray(Float64Array, 3)];
    expect([[...bytes], [...doubles], doubles.byteOffset, arena.available]).toEqual([[0], [0, 0, 0], 72, 0]);
    expect([doubles.buffer === arena.buffer, doubles instanceof Float64Array]).toEqual([true, true]);
  });

  test('refuses what does not fit, and its variant returns null', () => {
    const arena = newArena(32);
    for (const length of [9, 2 ** 31, 2 ** 60]) {
      expectRefused(arena, 'OUT_OF_MEMORY', () => arena.typedArray(Float32Array, length), /tryTypedArray/);
      expect(arena.tryTypedArray(Float32Array, length)).toBe(null);
    }
    expect(arena.tryTypedArray(BigInt64Array, 4).length).toBe(4);
  });
});

test('typedArray is aligned in bytes that are wrapped at an odd address', () => {
  const bytes = new Uint8Array(64).subarray(3);
  const array = Arena.wrap(bytes, { window: { start: 0, end: 61 } }).typedArray(Float64Array, 2);
  expect([array.byteOffset, array.buffer === bytes.buffer]).toEqual([8, true]);
});
