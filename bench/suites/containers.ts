import { Arena, f64, HashMap, i32, Pool } from 'flatarena';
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

function poolRow(backend: Backend): Row {
  const pool = new Pool(new Arena(1 << 16, { backend }).view(Particle), LIVE);
  const objects = new ObjectPool();
  const ids = new Int32Array(LIVE);
  const taken = objects.free.slice();
  const peaks = [0, 0];
  return {
    operations: LIVE,
    flatarena() {
      for (let index = 0; index < LIVE; index++) ids[index] = pool.alloc();
      peaks[0] = pool.size;
      for (let index = 0; index < LIVE; index++) pool.free(ids[index]);
    },
    peers: [
      {
        name: 'object pool',
        target: 0.8,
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

function mapRows(backend: Backend): Record<'get' | 'oldKeys' | 'newKeys', Row> {
  const keys = Int32Array.from(randomWords(KEYS), (word) => word >>> 2);
  const order = Int32Array.from(randomWords(KEYS), (word) => keys[word % KEYS]);
  const map = new HashMap(new Arena(1 << 22, { backend }).view(i32), KEYS);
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
  const get: Row = {
    operations: KEYS,
    flatarena() {
      let total = 0;
      for (let index = 0; index < KEYS; index++) total += map.get(order[index], 0);
      totals[0] = total;
    },
    peers: [
      {
        name: 'Map',
        target: 1.3,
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
    peers: [{ name: 'Map', target: 1.3, run: () => setBuiltIn(order) }],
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
        target: 1.3,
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
        name: 'Map of objects, changed in place',
        target: 1.3,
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

export const containers: Suite = {
  'Pool, alloc and free': poolRow,
  'HashMap of i32, get, 100,000 keys': (backend) => mapRows(backend).get,
  'HashMap of i32, set, 100,000 old keys': (backend) => mapRows(backend).oldKeys,
  'HashMap of i32, delete and add, 100,000 keys': (backend) => mapRows(backend).newKeys,
  'HashMap of f64, get then set, 100,000 keys': (backend) => floatMapRow(backend, false),
  'HashMap of f64, ensure and change, 100,000 keys': (backend) => floatMapRow(backend, true),
};
