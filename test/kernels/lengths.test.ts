import { array, copyN, f32, fillN, strlen, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, expectCode, firstDifference, onEachBackend, range } from '../helpers/arenas.js';

// Every short length, then both sides of each size at which a kernel changes its method.
const LENGTHS = [...range(0, 131), 255, 256, 257, 335, 336, 337, 1023, 1024, 1025, 4095, 4096, 4097];

function everyLengthAndAlignment(arena, unit, run) {
  const start = arena.alloc(arena.capacity);
  const bytes = bytesOf(arena);
  const noise = Uint8Array.from(bytes, (_, index) => 1 + (index % 251));
  const spare = new Uint8Array(bytes.length);
  const faults = [];
  for (const length of LENGTHS) {
    const end = start + length * unit + 320;
    for (let align = 0; align < 16; align++) {
      bytes.set(noise.subarray(start, end), start);
      const model = spare.subarray(0, end);
      model.set(bytes.subarray(0, end));
      run(start + 144 + align, length, model);
      const fault = firstDifference(bytes.subarray(0, end), model);
      if (fault !== 'none') faults.push(`length ${length}, alignment ${align}: ${fault}`);
    }
  }
  expect(faults).toEqual([]);
}

onEachBackend('kernels at every length and alignment', (newArena) => {
  for (const distance of [-140, -17, -1, 1, 3, 16, 140]) {
    test(`copy over a distance of ${distance}`, () => {
      const arena = newArena(8192);
      everyLengthAndAlignment(arena, 1, (p, length, model) => {
        copyN(arena.view(u8), p, length, p + distance);
        model.copyWithin(p + distance, p, p + length);
      });
    });
  }

  for (const size of [1, 2, 3, 4, 8, 12, 16, 32]) {
    test(`fill with a pattern of ${size} bytes`, () => {
      const arena = newArena(140_000);
      const view = arena.view(array(u8, size));
      const pattern = range(200, 200 + size);
      const filled = Uint8Array.from({ length: LENGTHS.at(-1) * size }, (_, index) => pattern[index % size]);
      everyLengthAndAlignment(arena, size, (p, length, model) => {
        fillN(view, p, length, pattern);
        model.set(filled.subarray(0, length * size), p);
      });
    });
  }

  test('fill with f32', () => {
    const arena = newArena(20_000);
    everyLengthAndAlignment(arena, 4, (p, length, model) => {
      fillN(arena.view(f32), p, length, 0.1);
      model.set(new Uint8Array(new Float32Array(length).fill(0.1).buffer), p);
    });
  });

  test('zeroing', () => {
    const arena = newArena(8192);
    everyLengthAndAlignment(arena, 1, (p, length, model) => {
      arena.reset();
      arena.allocUnsafe(p - arena.alloc(0), 1);
      arena.alloc(length, 1);
      model.fill(0, p, p + length).set(bytesOf(arena).subarray(0, 64));
    });
  });

  test('strlen', () => {
    const arena = newArena(8192);
    everyLengthAndAlignment(arena, 1, (p, length, model) => {
      for (const bytes of [bytesOf(arena), model]) bytes.fill(0, p - 1, p).fill(0, p + length, p + length + 1);
      expect(strlen(arena, p)).toBe(length);
    });
  });

  test('strlen up to the last byte of memory', () => {
    const arena = newArena(65_536 - 64);
    const bytes = bytesOf(arena).fill(1, 64);
    for (const length of LENGTHS) {
      bytes[65_535] = 0;
      expect(strlen(arena, 65_535 - length)).toBe(length);
      bytes[65_535] = 1;
      expectCode('UNTERMINATED', () => strlen(arena, 65_535 - length));
    }
  });
});
