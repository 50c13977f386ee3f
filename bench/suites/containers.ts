'use flatarena';

import { Arena, f32, f64, HashMap, i32, Pool, PriorityQueue, struct, u32 } from 'flatarena';
import FlatQueue from 'flatqueue';
import type { CompilableRow } from '../compiled/either.js';
import { type Backend, type Row, randomWords, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const LIVE = 1000;
const KEYS = 100_000;

/** What a game would write by hand: a stack of free objects, zeroed on the way out. It checks nothing. */
class ObjectPool {
  readonly free = Array.from({ length: LIVE }, (_, index) => initialParticle(index));

  take(): ReturnType<typeof initialParticle> {
    const item = this.free.pop() ?? initialParticle(0);
    item.x = item.y = item.z = item.vx = item.vy = item.vz = item.life = item.mass = 0;
    return item;
  }
}

export function poolRow(backend: Backend): CompilableRow {
  const arena = new Arena(1 << 16, { backend });
  const pool = new Pool(arena.view(Particle), LIVE);
  const objects = new ObjectPool();
  const ids = arena.typedArray(Int32Array, LIVE);
  const taken = objects.free.slice();
  const peaks = [0, 0];
  return {
    arena,
    operations: LIVE,
    flatarena() {
      for (let index = 0; index < LIVE; index++) ids[index] = pool.alloc();
      peaks[0] = pool.size;
      for (let index = 0; index < LIVE; index++) pool.free(ids[index]);
    },
    peers: [
      {
        name: 'object pool',
        run() {
          for (let index = 0; index < LIVE; index++) taken[index] = objects.take();
          peaks[1] = LIVE - objects.free.length;
          for (let index = 0; index < LIVE; index++) objects.free.push(taken[index]);
        },
      },
    ],
    agree: () => peaks,
    reset: () => peaks.fill(0),
  };
}

export function mapRows(backend: Backend): { get: CompilableRow; oldKeys: Row; newKeys: Row } {
  const arena = new Arena(1 << 22, { backend });
  const keys = Int32Array.from(randomWords(KEYS), (word) => word >>> 2);
  const order = arena.typedArray(Int32Array, KEYS);
  order.set(randomWords(KEYS).map((word) => keys[word % KEYS]));
  const map = new HashMap(arena.view(i32), KEYS);
  const builtIn = new Map<number, number>();
  const setOwn = (list: Int32Array): void => {
    for (let index = 0; index < KEYS; index++) map.set(list[index], index);
  };
  const setBuiltIn = (list: Int32Array): void => {
    for (let index = 0; index < KEYS; index++) builtIn.set(list[index], index);
  };
  const contents = () => [
    sum(KEYS, (index) => map.get(keys[index], 0)),
    sum(KEYS, (index) => builtIn.get(keys[index]) ?? 0),
  ];
  const totals = [0, 0];
  const reset = (): void => {
    setOwn(keys);
    setBuiltIn(keys);
    totals.fill(0);
  };
  const get: CompilableRow = {
    arena,
    operations: KEYS,
    flatarena() {
      let total = 0;
      for (let index = 0; index < KEYS; index++) total += map.get(order[index], 0);
      totals[0] = total;
    },
    peers: [
      {
        name: 'Map',
        run() {
          let total = 0;
          for (let index = 0; index < KEYS; index++) total += builtIn.get(order[index]) ?? 0;
          totals[1] = total;
        },
      },
    ],
    agree: () => totals,
    reset,
  };
  const oldKeys: Row = {
    operations: KEYS,
    flatarena: () => setOwn(order),
    peers: [{ name: 'Map', run: () => setBuiltIn(order) }],
    agree: contents,
    reset,
  };
  // Both stay full, so Map never has to grow from nothing. A key goes, and its complement comes.
  const [ownKeys, builtInKeys] = [keys.slice(), keys.slice()];
  const newKeys: Row = {
    operations: KEYS,
    flatarena() {
      for (let index = 0; index < KEYS; index++) {
        map.delete(ownKeys[index]);
        map.set((ownKeys[index] = ~ownKeys[index]), index);
      }
    },
    peers: [
      {
        name: 'Map',
        run() {
          for (let index = 0; index < KEYS; index++) {
            builtIn.delete(builtInKeys[index]);
            builtIn.set((builtInKeys[index] = ~builtInKeys[index]), index);
          }
        },
      },
    ],
    agree: () => [sum(KEYS, (index) => map.get(~keys[index], 0)), sum(KEYS, (index) => builtIn.get(~keys[index]) ?? 0)],
    reset() {
      map.clear();
      builtIn.clear();
      for (const list of [ownKeys, builtInKeys]) list.set(keys);
      reset();
    },
  };
  return { get, oldKeys, newKeys };
}

/** A total that a Map holds in an object is found once and changed in place, which is Map's best case. */
class Total {
  amount = 0.25;
}

function floatMapRow(backend: Backend, isInPlace: boolean): Row {
  const keys = Int32Array.from(randomWords(KEYS), (word) => word >>> 2);
  const order = Int32Array.from(randomWords(KEYS), (word) => keys[word % KEYS]);
  const map = new HashMap(new Arena(1 << 22, { backend }).view(f64), KEYS);
  const { view } = map;
  const builtIn = new Map<number, Total>();
  const getThenSet = (): void => {
    for (let index = 0; index < KEYS; index++) map.set(order[index], map.get(order[index], 0) + 0.25);
  };
  const inPlace = (): void => {
    for (let index = 0; index < KEYS; index++) {
      const p = map.ensure(order[index]);
      view.set(p, view.get(p) + 0.25);
    }
  };
  return {
    operations: KEYS,
    flatarena: isInPlace ? inPlace : getThenSet,
    peers: [
      {
        name: 'Map of objects',
        run() {
          for (let index = 0; index < KEYS; index++) {
            const total = builtIn.get(order[index]);
            if (total === undefined) builtIn.set(order[index], new Total());
            else total.amount += 0.25;
          }
        },
      },
    ],
    agree: () => [
      sum(KEYS, (index) => map.get(keys[index], 0)),
      sum(KEYS, (index) => builtIn.get(keys[index])?.amount ?? 0),
    ],
    reset() {
      map.clear();
      builtIn.clear();
    },
  };
}

/** Takes the earliest event and schedules it again later, as a simulation does. */
export function queueRow(backend: Backend): CompilableRow {
  const count = 10_000;
  const arena = new Arena(1 << 20, { backend });
  const words = arena.typedArray(Uint32Array, 2 * count);
  words.set(randomWords(2 * count));
  const events = arena.view(struct({ time: f64, id: u32, amount: f32 }));
  const queue = new PriorityQueue(events.fields.time, count);
  const [event, draft, p] = [events.cursor(), events.cursor(), events.alloc()];
  draft.seek(p);
  const peer = new FlatQueue<number>(count);
  const totals = [0, 0];
  const delayOf = (at: number): number => words[at] / 2 ** 32;
  return {
    arena,
    operations: count,
    flatarena() {
      let total = 0;
      for (let at = count; at < 2 * count; at++) {
        event.seek(queue.peek());
        total ^= (draft.id = event.id) + at;
        draft.time = event.time + delayOf(at);
        queue.release();
        queue.pushFrom(p);
      }
      totals[0] = total;
    },
    peers: [
      {
        name: 'flatqueue',
        run() {
          let total = 0;
          for (let at = count; at < 2 * count; at++) {
            const time = peer.peekValue() as number;
            const id = peer.pop() as number;
            total ^= id + at;
            peer.push(id, time + delayOf(at));
          }
          totals[1] = total;
        },
      },
    ],
    agree: () => totals,
    reset() {
      queue.clear();
      peer.clear();
      for (let id = 0; id < count; id++) {
        queue.push({ time: delayOf(id), id, amount: 1 });
        peer.push(id, delayOf(id));
      }
    },
  };
}

export const containers: Suite = {
  'PriorityQueue, pop and push among 10,000 of 16 B': queueRow,
  'Pool, alloc and free': poolRow,
  'HashMap of i32, get, 100,000 keys': (backend) => mapRows(backend).get,
  'HashMap of i32, set, 100,000 old keys': (backend) => mapRows(backend).oldKeys,
  'HashMap of i32, delete and add, 100,000 keys': (backend) => mapRows(backend).newKeys,
  'HashMap of f64, get then set, 100,000 keys': (backend) => floatMapRow(backend, false),
  'HashMap of f64, ensure and change, 100,000 keys': (backend) => floatMapRow(backend, true),
};
