import fc from 'fast-check';
import { Arena, f32, fillN, Heap, NULL, readString, u8, writeString } from 'flatarena';
import { expect, test } from 'vitest';
import {
  bytesOf,
  check,
  copier,
  errorOf,
  expectCode,
  expectRefused,
  firstDifference,
  onEachBackend,
  randomInts,
  range,
} from '../helpers/arenas.js';

const copyOf = copier();
const rounded = (bytes) => 8 * Math.ceil(bytes / 8);
const binOf = (units) =>
  units < 32 ? units : 16 * (Math.floor(Math.log2(units)) - 4) + (units >> (Math.floor(Math.log2(units)) - 4));

/** Reads the heap's own bytes, as segregated-fit.ts lays them out, against the blocks in use. Returns the largest free payload. */
function checkInvariants(arena, heap, live) {
  const area = heap.offset + 24;
  const words = new Int32Array(arena.buffer, arena.byteOffset + area);
  const allUnits = rounded(heap.capacity) / 8 + 1;
  const levels = (binOf(allUnits) >> 4) + 1;
  const [bins, binCount] = [27, binOf(allUnits) + 1];
  const first = 2 * Math.ceil((bins + binCount + (allUnits >> 5) + 1) / 2);
  const [used, free, listed] = [[], [], []];
  let [block, before, wasFree] = [first, 0, false];
  for (; block < first + 2 * allUnits; block += 2 * before) {
    const size = words[block + 1];
    if (words[block] >>> 4 !== before || (size < 0 && wasFree))
      throw new Error(`block ${block} does not fit the one before`);
    [before, wasFree] = [size < 0 ? -size : rounded(size) / 8 + 1, size < 0];
    if (size >= 0) used.push([area + 4 * block + 8, size]);
    else if (before > 1) free.push([block, binOf(before)]);
  }
  expect([block, words[block] >>> 4]).toEqual([first + 2 * allUnits, before]);
  for (const bin of range(0, binCount)) {
    for (let [at, previous] = [words[bins + bin], 0]; at !== 0; [at, previous] = [words[at + 2], at])
      listed.push([at, words[at + 3] === previous ? bin : -1]);
    if (((words[1 + (bin >> 4)] >> (bin & 15)) & 1) !== Number(words[bins + bin] !== 0))
      throw new Error(`the bit of bin ${bin} is wrong`);
  }
  expect(words[0]).toBe(range(0, levels).reduce((bits, level) => bits | (Number(words[1 + level] !== 0) << level), 0));
  expect(listed.sort(([a], [b]) => a - b)).toEqual(free);
  const marked = range(0, allUnits).filter((unit) => (words[first - 1 - (unit >> 5)] >> unit) & 1);
  expect(marked.map((unit) => area + 4 * first + 8 * unit + 8)).toEqual(used.map(([p]) => p));
  expect(used).toEqual([...live].map(([p, { bytes }]) => [p, bytes]).sort(([a], [b]) => a - b));
  expect([heap.size, heap.used]).toEqual([live.size, used.reduce((total, [, size]) => total + size, 0)]);
  return Math.max(-8, ...free.map(([at]) => -8 * words[at + 1] - 8));
}

const sizes = fc.oneof(fc.nat(40), fc.nat(300), fc.nat(2500));
const steps = fc.array(
  fc.record({
    action: fc.constantFrom('alloc', 'alloc', 'free', 'realloc'),
    bytes: sizes,
    pick: fc.nat(),
    align: fc.constantFrom(1, 8, 8, 8, 16, 256),
  }),
  { maxLength: 80, size: 'max' },
);

onEachBackend('Heap', (newArena) => {
  test('keeps its invariants and every block’s bytes, and ends as one whole block', () => {
    const arenas = [
      newArena(8192),
      newArena(8192, { debug: true }),
      Arena.wrap(new Uint8Array(8196).subarray(3), { window: { start: 0, end: 8192 } }),
    ];
    check(
      fc.property(steps, fc.integer({ min: 1, max: 6000 }), fc.nat(2), (list, capacity, which) => {
        const arena = arenas[which];
        arena.reset();
        const heaps = [new Heap(arena, capacity)];
        heaps.push(Heap.attach(arena, heaps[0].offset));
        const bytesAt = (p, size) => bytesOf(arena).subarray(arena.byteOffset + p, arena.byteOffset + p + size);
        const live = new Map();
        let largest = rounded(capacity);
        for (const [step, { action, align, bytes, pick }] of list.entries()) {
          const heap = heaps[step & 1];
          const old = action === 'alloc' ? undefined : [...live.keys()][pick % live.size];
          const block = { align, ...live.get(old), bytes };
          if (old !== undefined && action === 'free') {
            heap.free(old);
            live.delete(old);
            expectRefused(arena, 'STALE_HANDLE', () => heap.free(old));
          } else {
            const before = copyOf(arena);
            const p = old === undefined ? heap.tryAlloc(bytes, align) : heap.tryRealloc(old, bytes);
            if (p === NULL) {
              // The stated bound on waste.
              expect(bytes > capacity || largest < (rounded(bytes) + Math.max(block.align, 8)) * (17 / 16)).toBe(true);
              expect(firstDifference(bytesOf(arena), before)).toBe('none');
            } else {
              const kept = Math.min(live.get(old)?.bytes ?? 0, bytes);
              expect([
                (p + arena.byteOffset) % block.align,
                heap.sizeOf(p),
                bytesAt(p, kept).every((byte) => byte === block.mark),
              ]).toEqual([0, bytes, true]);
              live.delete(old);
              live.set(p, { ...block, mark: step });
              fillN(arena.view(u8), p, bytes, step);
            }
          }
          largest = checkInvariants(arena, heap, live);
          expect([...live].every(([p, { bytes, mark }]) => bytesAt(p, bytes).every((byte) => byte === mark))).toBe(
            true,
          );
        }
        for (const p of live.keys()) heaps[0].free(p);
        expect(checkInvariants(arena, heaps[0], new Map())).toBe(rounded(capacity));
        expect(heaps[0].sizeOf(heaps[0].alloc(capacity))).toBe(capacity);
      }),
      60,
    );
  });

  test('refuses every offset that is no block, even one that holds a copy of a header', () => {
    const arena = newArena();
    const heap = new Heap(arena, 256);
    const [outer, small] = [heap.alloc(100), heap.alloc(8), heap.alloc(8)];
    bytesOf(arena).copyWithin(outer + 8, small - 8, small + 24);
    for (const p of range(-8, 600).filter((each) => ![outer, small, small + 16].includes(each))) {
      for (const use of [heap.free, heap.sizeOf, heap.tryRealloc])
        expect(errorOf(() => use.call(heap, p, 8)).code).toBe('STALE_HANDLE');
    }
    expectRefused(
      arena,
      'OUT_OF_MEMORY',
      () => heap.realloc(outer, 200),
      /116 of 256 bytes used by 3 blocks.*tryRealloc/,
    );
    expectRefused(arena, 'OUT_OF_MEMORY', () => heap.alloc(2 ** 40));
  });

  test('realloc grows and shrinks in place where it can', () => {
    const heap = new Heap(newArena(), 1000);
    const [p, next] = [heap.alloc(100), heap.alloc(100), heap.alloc(100)];
    heap.free(next);
    expect([heap.realloc(p, 216), heap.realloc(p, 0), heap.alloc(200), heap.realloc(p, 300) === p]).toEqual([
      p,
      p,
      p + 8,
      false,
    ]);
  });

  test('after any overrun, each call ends, writes nothing outside the heap, and changes nothing if it refuses', () => {
    const random = randomInts(13);
    const arena = newArena(2048);
    let refusals = 0;
    for (const _round of range(0, 300)) {
      arena.reset();
      arena.alloc(64);
      const heap = new Heap(arena, 1000);
      const end = 64 + arena.used;
      const blocks = range(0, 16).map(() => heap.alloc(random() % 48));
      const words = new Int32Array(arena.buffer);
      const own = [words.slice(0, heap.offset / 4 + 3), words.slice(end / 4)];
      for (const _step of range(0, 30)) {
        // Small numbers look most like sizes and links.
        const at = (blocks[random() % 16] >> 2) + (random() % 20);
        if (at >= blocks.reduce((a, b) => Math.min(a, b)) / 4 && at < end / 4 && random() % 4 === 0)
          words[at] = [random(), -(random() % 20), random() % 400][random() % 3];
        const [index, before] = [random() % 16, copyOf(arena)];
        try {
          if (random() % 2) heap.free(blocks[index]);
          else blocks[index] = heap.alloc(random() % 48);
        } catch (error) {
          expect([/STALE_HANDLE|OUT_OF_MEMORY/.test(error.code), firstDifference(bytesOf(arena), before)]).toEqual([
            true,
            'none',
          ]);
          if (/damaged/.test(error.message)) refusals++;
        }
      }
      expect([
        own[0].every((word, at) => word === words[at]),
        own[1].every((word, at) => word === words[end / 4 + at]),
      ]).toEqual([true, true]);
      heap.clear();
      expect(checkInvariants(arena, heap, new Map())).toBe(1000);
    }
    expect(refusals).toBeGreaterThan(100);
  });

  test('debug mode checks accesses against the blocks, also after a restore', () => {
    const arena = newArena(4096, { debug: true });
    const [heap, floats] = [new Heap(arena, 256), arena.view(f32)];
    const [a, b] = [heap.alloc(12), heap.alloc(12)];
    const saved = arena.snapshot();
    expectRefused(arena, 'OUT_OF_BOUNDS', () => fillN(floats, a, 4, 1), /a block of a Heap/);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => floats.set(b - 4, 1));
    const moved = heap.realloc(a, 40);
    fillN(floats, moved, 10, 1);
    expectRefused(arena, 'STALE_HANDLE', () => floats.get(a), /free/);
    heap.clear();
    expectRefused(arena, 'STALE_HANDLE', () => floats.get(b), /clear/);
    arena.restore(saved);
    expect([floats.get(a), heap.sizeOf(b)]).toEqual([0, 12]);
    expectCode('STALE_HANDLE', () => heap.free(moved));
  });
});

test('realloc slides a block down when there is no other room, and keeps its contents and alignment', () => {
  for (const [align, debug] of [
    [8, false],
    [64, false],
    [8, true],
  ]) {
    const arena = new Arena(4096, { debug });
    const heap = new Heap(arena, 1000);
    const [first, second] = [heap.alloc(400), heap.alloc(400, align)];
    const text = 'ab'.repeat(199);
    writeString(arena, second, 400, text);
    heap.free(first);
    expectRefused(arena, 'OUT_OF_MEMORY', () => heap.realloc(second, 1001));
    const p = heap.realloc(second, 700);
    expect([p < second, p % align, readString(arena, p), heap.used, heap.size]).toEqual([true, 0, text, 700, 1]);
    heap.free(p);
    expect(heap.alloc(1000)).toBe(first);
  }
});

test('a refusal does not deny a hole that the search has passed over', () => {
  const arena = new Arena(4096);
  const heap = new Heap(arena, 2048);
  const [large, , small] = [1000, 8, 992, 24].map((bytes) => heap.alloc(bytes));
  heap.free(large);
  heap.free(small);
  expectRefused(arena, 'OUT_OF_MEMORY', () => heap.alloc(1000), /1000 bytes, their alignment and a sixteenth to spare/);
});

test('largestFree is the size past which alloc refuses', () => {
  check(
    fc.property(fc.nat(5000), steps, (capacity, steps) => {
      const arena = new Arena(8192);
      const heap = new Heap(arena, capacity);
      const live = [];
      expect(heap.largestFree).toBe(capacity);
      for (const { action, align, bytes, pick } of steps) {
        if (action === 'alloc') live.push(heap.tryAlloc(bytes, align));
        else for (const p of live.splice(pick % live.length, 1)) if (p !== NULL) heap.free(p);
        const { largestFree } = heap;
        expect(heap.tryAlloc(largestFree + 1)).toBe(NULL);
        const saved = arena.snapshot();
        for (const size of largestFree > 0 ? [largestFree, pick % largestFree] : []) {
          heap.alloc(size);
          arena.restore(saved);
        }
      }
    }),
    40,
  );
});
