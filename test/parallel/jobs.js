import { isMainThread, threadId } from 'node:worker_threads';
import { array, bigEndian, bool, chars, f64, i32, struct, u8, u64 } from 'flatarena';
import { vectorize } from 'flatarena/simd';

export const Row = struct({ tag: u8, mass: f64, name: chars(4), ids: array(bigEndian(u64), 2), alive: bool });

export const jobs = (arena, args) => {
  const [ints, doubles] = [arena.view(i32), arena.view(f64)];
  const { mass } = arena.view(Row).fields;
  return {
    bump: (p, index) => ints.set(p, ints.get(p) * 3 + index + args[0]),
    grow: (p) => doubles.set(p, doubles.get(p) * args[0] + 0.5),
    ramp: (index) => index * args[7] + 0.5,
    row: (index) => ({
      tag: index,
      mass: index / 3,
      name: `é${index % 10}`,
      ids: [BigInt(index), 1n],
      alive: index % 2 === 1,
    }),
    twice: (p, index) => ints.get(p) * 2 + index,
    weigh: vectorize(arena.view(Row), { gain: f64 }, (row, { gain }, index) => ({
      mass: row.mass.mul(gain).add(index.to(f64)),
      alive: row.alive.not(),
    })),
    massOf: (p) => mass.get(p),
    nap: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40) && 1,
    thread: () => threadId,
    text: () => 'not a number',
    fail(_, index) {
      throw new RangeError(`bad element ${index}`);
    },
    failOutside: () => isMainThread || ints.get(0),
    exit: () => isMainThread || process.exit(3),
    hang() {
      while (!isMainThread);
    },
    hoard() {
      for (const kept = []; !isMainThread; ) kept.push(Array(1000).fill(0));
    },
  };
};
