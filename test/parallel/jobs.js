import { isMainThread, threadId } from 'node:worker_threads';
import {
  aligned,
  array,
  asNumber,
  bigEndian,
  bits,
  bool,
  chars,
  f16,
  f64,
  i32,
  i64,
  struct,
  u8,
  u16,
  u32,
  u64,
  union,
} from 'flatarena';
import { vectorize } from 'flatarena/simd';

export const Row = struct({ tag: u8, mass: f64, name: chars(4), ids: array(bigEndian(u64), 2), alive: bool });

const Word = union({ whole: u32, half: f16 });
export const Packet = struct({
  head: bits(u16, { kind: 3, level: 12 }),
  wire: bigEndian(struct({ flags: bits(u8, { urgent: 1, rest: 6 }), time: asNumber(i64) }, { packed: 2 })),
  word: Word,
  pair: array(aligned(f16, 4), 2),
  name: chars(2, { encoding: 'utf16le' }),
});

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
    packet: (index) => ({
      head: { kind: index, level: index },
      wire: { flags: { urgent: index, rest: 5 }, time: -index * 1e9 },
      word: index % 2 === 0 ? { half: index } : { whole: index },
      pair: [index / 3, 1],
      name: '€',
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
