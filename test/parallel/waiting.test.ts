import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Arena, addN, copyIn, f32, i32, MessageRing, Ring, TextWriter, Vector } from 'flatarena';
import { afterEach, expect, test, vi } from 'vitest';
import { expectCode } from '../helpers/arenas.js';

const newArena = () => new Arena(1 << 16, { shared: true });
const attachPosted = (arena) => Arena.attach(structuredClone(arena.share()));

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Takes away the sleepers' own second look, so that only a notice can wake them. */
function sleepUntilNotified() {
  const { waitAsync } = Atomics;
  vi.spyOn(Atomics, 'waitAsync').mockImplementation((words, index, value) => waitAsync(words, index, value));
}

test('skipClaim wakes the consumer, which gets every message', async () => {
  sleepUntilNotified();
  const ring = new MessageRing(newArena(), 256);
  ring.claim(8);
  let sent = 0;
  while (ring.writeText('message')) sent++;
  const waiting = ring.waitForMessageAsync();
  ring.skipClaim();
  expect([await waiting, ring.drain(() => {})]).toEqual([true, sent]);
});

const WAITS = {
  waitToReadAsync: [(arena) => new Ring(arena.view(i32), 1), (ring) => ring.push(1)],
  waitToWriteAsync: [(arena) => [new Ring(arena.view(i32), 1)].find((ring) => ring.push(1)), (ring) => ring.pop()],
  waitForMessageAsync: [(arena) => new MessageRing(arena, 64), (ring) => ring.writeText('a')],
};

test.each(Object.entries(WAITS))(
  '%s wakes across a restore, by a restore, and by a release',
  async (wait, [make, meet]) => {
    sleepUntilNotified();
    const arena = newArena();
    const ring = make(arena);
    const unmet = arena.snapshot();
    let waiting = ring[wait]();
    arena.restore(unmet);
    meet(ring);
    expect(await waiting).toBe(true);

    const met = arena.snapshot();
    arena.restore(unmet);
    waiting = ring[wait]();
    arena.restore(met);
    expect(await waiting).toBe(true);

    arena.restore(unmet);
    waiting = ring[wait]();
    arena.reset();
    await expect(waiting).rejects.toMatchObject({ code: 'STALE_HANDLE' });
  },
);

test('a blocked thread wakes after a restore of a ring that the owner never attached', async () => {
  const original = newArena();
  const ring = new Ring(original.view(i32), 1);
  const arena = Arena.from(original.snapshot(), { shared: true });
  ring.push(7);
  const code = `const { parentPort, workerData: [shared, offset] } = require('node:worker_threads');
    import('flatarena').then(({ Arena, i32, Ring }) => {
      const ring = Ring.attach(Arena.attach(shared).view(i32), offset);
      ring.waitToRead(1, 1);
      parentPort.postMessage('waiting');
      parentPort.postMessage(ring.waitToRead() && ring.pop());
    });`;
  const worker = new Worker(code, { eval: true, workerData: [arena.share(), ring.offset] });
  await once(worker, 'message');
  const popped = once(worker, 'message');
  await new Promise((resolve) => setTimeout(resolve, 50));
  arena.restore(original.snapshot());
  expect(await popped).toEqual([7]);
});

test('waits time out while the clocks are frozen', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'performance', 'setTimeout', 'setInterval', 'clearInterval'] });
  const arena = newArena();
  const [ring, messages] = [new Ring(arena.view(i32), 1), new MessageRing(arena, 64)];
  const results = [ring.waitToRead(1, 50), await ring.waitToReadAsync(1, 50), await messages.waitForMessageAsync(300)];
  expect(results).toEqual([false, false, false]);
});

test("a guest's container ends when the owner releases it", () => {
  for (const replace of [(arena) => arena.allocUnsafe(64), (arena) => new Vector(arena.view(i32), 4)]) {
    const arena = newArena();
    const theirs = Vector.attach(attachPosted(arena).view(i32), new Vector(arena.view(i32), 4).offset);
    arena.reset();
    replace(arena);
    expectCode('STALE_HANDLE', () => theirs.push(1));
  }
});

test('an overlap is seen through two attaches of one arena, and none between two arenas', () => {
  const arena = newArena();
  const p = arena.view(f32).alloc(16);
  const [ring, writer] = [new Ring(arena.view(f32), 4), new TextWriter(arena, 8).text('a')];
  const [one, two] = [attachPosted(arena).view(f32), attachPosted(arena).view(f32)];
  for (const action of [
    () => addN(one, p, 8, p + 4, two),
    () => addN(arena.view(f32), p, 8, p + 4, two),
    () => copyIn(one, new Float32Array(two.arena.buffer, p, 8), p + 4),
    () => ring.writeFrom(one, ring.claim(), 1),
    () => writer.cString(one.arena, writer.first),
  ]) {
    expectCode('OVERLAP', action);
  }
  expect(addN(one, p, 8, p + 4, attachPosted(newArena()).view(f32))).toBe(p + 36);
});
