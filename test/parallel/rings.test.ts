import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Arena, array, f32, MessageRing, Ring, StringTable, u8, u32 } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode, onEachBackend, range } from '../helpers/arenas.js';

/** Resolves to the worker's exit code. */
async function start(role, arena, { offset }, rest = {}) {
  const worker = new Worker('./test/parallel/ring-worker.js', {
    workerData: { role, shared: arena.share(), offset, ...rest },
  });
  return (await once(worker, 'exit'))[0];
}

function orGiveUp(isReady) {
  if (!isReady) throw new Error('the other thread has stopped');
}

onEachBackend('between threads', (newArena) => {
  test('ten million records arrive whole and in order', async () => {
    const arena = newArena(1 << 16, { shared: true });
    const ring = new Ring(arena.view(array(u32, 8)), 1000);
    const words = arena.view(u32);
    const count = 10_000_000;
    const exit = start('records', arena, ring, { count });
    let faults = 0;
    for (let taken = 0; taken < count; ) {
      orGiveUp(ring.waitToRead(1, 30_000));
      const batch = Math.min(ring.peekable, 1 + (taken % 53));
      for (let word = 0, p = ring.peek(); word < batch * 8; word++)
        if (words.get(p + word * 4) !== taken + (word >> 3)) faults++;
      ring.release(batch);
      taken += batch;
    }
    expect([faults, await exit, ring.size, ring.refused]).toEqual([0, 0, 0, 0]);
  });

  test('blocks of samples arrive in order, at a consumer that awaits them', async () => {
    const arena = newArena(1 << 18, { shared: true });
    const ring = new Ring(arena.view(f32), 48_000);
    const count = 128 * 96 * 500;
    const exit = start('samples', arena, ring, { count });
    const block = new Float32Array(96);
    let faults = 0;
    for (let taken = 0; taken < count; taken += 96) {
      if (ring.size < 96) orGiveUp(await ring.waitToReadAsync(96, 30_000));
      if (ring.read(block) !== 96) faults++;
      for (let index = 0; index < 96; index++) if (block[index] !== (taken + index) % 2 ** 24) faults++;
    }
    expect([faults, await exit]).toEqual([0, 0]);
  });

  test('ten million messages of three producers arrive whole, once, and in the order of each', async () => {
    const arena = newArena(1 << 16, { shared: true });
    const ring = new MessageRing(arena, 20_008);
    const [words, bytes] = [arena.view(u32), arena.view(u8)];
    const count = 3_400_000;
    const exits = range(0, 3).map((producer) => start('messages', arena, ring, { count, producer }));
    const next = [0, 0, 0];
    let faults = 0;
    const visit = (p, length) => {
      const id = next[words.get(p)]++;
      if (words.get(p + 4) !== id || length !== 8 + (id % 1009 === 0 ? ring.capacity - 16 : id % 41)) faults++;
      for (let at = 8; at < length; at += length > 100 ? 97 : 1) if (bytes.get(p + at) !== (id & 255)) faults++;
    };
    for (let taken = 0; taken < 3 * count; taken += ring.drain(visit)) orGiveUp(ring.waitForMessage(30_000));
    expect([faults, next, await Promise.all(exits), ring.peek()]).toEqual([0, [count, count, count], [0, 0, 0], 0]);
  });

  test('the consumer goes on after a producer dies in mid-claim', async () => {
    const arena = newArena(4096, { shared: true });
    const ring = new MessageRing(arena, 256);
    await start('die in a claim', arena, ring);
    ring.writeText('after');
    expect([
      await ring.waitForMessageAsync(20),
      ring.waitForMessage(20),
      ring.skipClaim(),
      ring.lengthOf(ring.peek()),
    ]).toEqual([false, false, true, 5]);
  });

  test('another thread finds strings while they are interned', async () => {
    const arena = newArena(1 << 22, { shared: true });
    const table = new StringTable(arena, { maxStrings: 50_000, maxBytes: 600_000 });
    const exit = start('look up', arena, table, { count: 50_000 });
    for (let id = 0; id < 50_000; id++) {
      table.intern(`name ${id}`);
      if (id % 100 === 0) await new Promise((resolve) => setTimeout(resolve));
    }
    expect(await exit).toBe(0);
  });
});

test('waits end at their time limit or when met, with or without Atomics.waitAsync', async () => {
  const { waitAsync } = Atomics;
  for (const replacement of [undefined, waitAsync]) {
    Atomics.waitAsync = replacement;
    const ring = new Ring(new Arena(1024, { shared: true }).view(u8), 2);
    expect([ring.waitToRead(1, 5), await ring.waitToReadAsync(1, 5), ring.waitToWrite(2, 0)]).toEqual([
      false,
      false,
      true,
    ]);
    const both = ring.waitToReadAsync(2);
    setTimeout(() => ring.push(1) && setTimeout(() => ring.push(2), 5), 5);
    expect([await both, ring.size, await ring.waitToWriteAsync(1, 5)]).toEqual([true, 2, false]);
    expectCode('INVALID_ARGUMENT', () => ring.waitToRead(3));
    expectCode('INVALID_ARGUMENT', () => ring.waitToRead(1, Number.NaN));
  }
});
