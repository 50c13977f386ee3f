import fc from 'fast-check';
import { Arena, f32, fillN, NULL, struct, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, expectRefused, onEachBackend, take } from '../helpers/arenas.js';

onEachBackend('allocation', (newArena, backend) => {
  test('all of the capacity is usable, and no more', () => {
    const arena = newArena(1024);
    expect([arena.backend, arena.capacity, arena.used, arena.available]).toEqual([backend, 1024, 0, 1024]);
    expect(arena.alloc(1024, 64)).not.toBe(NULL);
    expect([arena.used, arena.available]).toEqual([1024, 0]);
    expect([arena.tryAlloc(1, 1), arena.tryAllocUnsafe(1, 1), arena.view(u8).tryAlloc()]).toEqual([NULL, NULL, NULL]);
    expectRefused(arena, 'OUT_OF_MEMORY', () => arena.alloc(1), /1 bytes.*0 of 1024.*tryAlloc/);
    expectRefused(arena, 'OUT_OF_MEMORY', () => arena.allocUnsafe(2 ** 40));
    expectRefused(arena, 'OUT_OF_MEMORY', () => arena.view(f32).alloc(2 ** 31));
  });

  test('an f32 after three bytes is aligned', () => {
    const arena = newArena();
    const bytes = arena.alloc(3);
    expect(arena.view(f32).alloc()).toBe(bytes + 4);
    expect(arena.view(struct({ x: u8 }, { align: 128 })).alloc() % 128).toBe(0);
  });

  test('alloc zeroes released bytes and the padding before them; allocUnsafe leaves them', () => {
    const arena = newArena();
    const first = arena.alloc(600);
    fillN(arena.view(u8), first, 600, 7);
    arena.reset();
    arena.allocUnsafe(1);
    arena.alloc(591);
    expect(take(arena.view(u8), first, 600)).toEqual([7, ...Array(598).fill(0), 7]);
  });

  test('allocations are aligned, apart and inside the arena', () => {
    const requests = fc.array(fc.tuple(fc.nat(300), fc.constantFrom(1, 2, 4, 8, 16, 64, 256)), { maxLength: 30 });
    const arena = newArena(2000);
    const start = arena.alloc(0);
    check(
      fc.property(requests, (list) => {
        arena.reset();
        let top = start;
        for (const [size, align] of list) {
          const expected = Math.ceil(top / align) * align;
          const fits = expected + size <= start + 2000;
          expect(arena.tryAlloc(size, align)).toBe(fits ? expected : NULL);
          if (fits) top = expected + size;
          expect(arena.used).toBe(top - start);
        }
      }),
    );
  });

  test('bad sizes and alignments are refused', () => {
    const arena = newArena();
    for (const size of [-1, 1.5, Number.NaN, Number.POSITIVE_INFINITY, '8', undefined, 8n]) {
      expectRefused(arena, 'INVALID_ARGUMENT', () => arena.alloc(size));
      expectRefused(arena, 'INVALID_ARGUMENT', () => arena.tryAlloc(size));
    }
    for (const align of [0, 3, -8, 0.5, '8', 8n]) expectRefused(arena, 'INVALID_ARGUMENT', () => arena.alloc(8, align));
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(f32).alloc(0.5));
  });

  test('rewind and reset release memory, and peak remembers', () => {
    const arena = newArena();
    const empty = arena.mark();
    arena.alloc(16);
    const mark = arena.mark();
    const p = arena.alloc(100);
    arena.rewind(mark);
    arena.rewind(mark);
    expect([arena.used, arena.peak, arena.alloc(8)]).toEqual([16, 116, p]);
    arena.reset();
    arena.alloc(8);
    arena.rewind(empty);
    expect([arena.used, arena.peak]).toEqual([0, 116]);
  });

  test('a stale mark is refused', () => {
    const arena = newArena();
    arena.alloc(8);
    const outer = arena.mark();
    arena.alloc(8);
    const inner = arena.mark();
    arena.rewind(outer);
    expectRefused(arena, 'STALE_MARK', () => arena.rewind(inner));
    arena.reset();
    arena.alloc(100);
    for (const mark of [outer, 0, -1, 2 ** 32 + outer]) expectRefused(arena, 'STALE_MARK', () => arena.rewind(mark));
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.rewind(Number.NaN));
  });

  test('a child shares the buffer and offsets, but reaches only its own bytes', () => {
    const arena = newArena();
    const outside = arena.alloc(8);
    const child = arena.child(256);
    const sibling = arena.child(256);
    const p = child.alloc(256);
    child.view(u8).set(p, 9);
    expect([child.buffer === arena.buffer, arena.view(u8).get(p), child.tryAlloc(1)]).toEqual([true, 9, NULL]);
    for (const q of [outside, p - 1, p + 256, sibling.alloc(1)])
      expectRefused(arena, 'OUT_OF_BOUNDS', () => child.view(u8).set(q, 1));
    child.reset();
    expect(child.alloc(8)).toBe(p);
    expect(arena.tryChild(4096)).toBe(null);
    expectRefused(arena, 'OUT_OF_MEMORY', () => arena.child(4096), /tryChild/);
  });

  test('releasing a child ends it and its own children, and no other', () => {
    const arena = newArena();
    const kept = arena.child(64);
    const mark = arena.mark();
    const child = arena.child(512);
    const grandchild = child.child(64);
    expectRefused(arena, 'STALE_MARK', () => arena.rewind(child.mark()));
    arena.rewind(mark);
    for (const dead of [child, grandchild]) expectRefused(arena, 'STALE_HANDLE', () => dead.alloc(8));
    const successor = arena.child(512);
    expectRefused(arena, 'STALE_HANDLE', () => child.reset());
    expect([kept.alloc(8) > 0, successor.alloc(8) > 0]).toEqual([true, true]);
  });

  test('damaged bookkeeping never hands out bytes outside the child', () => {
    const arena = newArena();
    const child = arena.child(64);
    const start = child.alloc(0);
    bytesOf(arena).fill(0x55, start - 60, start);
    expectRefused(arena, 'STALE_HANDLE', () => child.alloc(8));
    arena.reset();
    expect(arena.used).toBe(0);
  });
});

test('a capacity or option that cannot be met is refused at once', () => {
  expectCode('INVALID_ARGUMENT', () => new Arena(3 * 2 ** 30), /2147418112.*2 GiB/);
  for (const capacity of [-1, 0.5, Number.NaN, '64', undefined])
    expectCode('INVALID_ARGUMENT', () => new Arena(capacity));
  expectCode('INVALID_ARGUMENT', () => new Arena(8, { backend: 'gpu' }), /gpu/);
  expectCode('INVALID_ARGUMENT', () => new Arena(8, { backned: 'js' }), /backned/);
  expect([new Arena(0).tryAlloc(1), new Arena(1024).backend]).toEqual([NULL, 'js']);
});
