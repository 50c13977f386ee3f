import { Arena, allocString, i32, NULL, StringTable, Vector } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode, expectRefused, onEachBackend } from '../helpers/arenas.js';

onEachBackend('a shared arena', (newArena, backend) => {
  test('is read and written by those who attach, and allocated by its maker alone', () => {
    const arena = newArena(4096, { shared: true });
    const names = new StringTable(arena, { maxStrings: 4, maxBytes: 32 });
    const child = arena.child(64);
    const guest = Arena.attach(arena.share());
    const guestNames = StringTable.attach(guest, names.offset);
    const p = arena.view(i32).alloc();
    guest.view(i32).set(p, 7);
    expect([arena.view(i32).get(p), guest.used, guest.backend]).toEqual([7, arena.used, backend]);
    expect([guestNames.find('a'), names.intern('a') === guestNames.find('a'), guestNames.size]).toEqual([
      NULL,
      true,
      1,
    ]);
    const guestChild = Arena.attach(child.share());
    const saved = guest.snapshot();
    for (const action of [
      () => guest.alloc(1),
      () => guest.tryAllocUnsafe(1),
      () => guest.child(1),
      () => guest.reset(),
      () => guest.rewind(guest.mark()),
      () => guest.restore(saved),
      () => (guest.root = p),
      () => allocString(guest, 'b'),
      () => new Vector(guest.view(i32), 1),
      () => guestNames.tryIntern('b'),
      () => guestNames.internBytes(Uint8Array.of(97)),
      () => guestNames.clear(),
      () => Arena.attach(guest, child.offset).alloc(1),
      () => guestChild.alloc(1),
    ]) {
      expectRefused(arena, 'NOT_OWNER', action, /only the thread that made/);
    }
  });

  test('a shared child gives its guest only its own bytes, while it lives', () => {
    const arena = newArena(4096, { shared: true });
    const p = arena.alloc(8);
    const shared = arena.child(64).share();
    expectCode('OUT_OF_BOUNDS', () => Arena.attach(shared).view(i32).get(p));
    arena.reset();
    expectCode('STALE_HANDLE', () => Arena.attach(shared));
    expectCode('INVALID_ARGUMENT', () => newArena().share(), /shared: true/);
    for (const wrong of [undefined, {}, arena.buffer])
      expectCode('INVALID_ARGUMENT', () => Arena.attach(wrong), /share\(\)/);
  });
});
