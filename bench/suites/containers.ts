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
        target: 1,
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
        target: 1.5,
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
    peers: [{ name: 'Map', target: 1.5, run: () => setBuiltIn(order) }],
    agree: contents,
    reset,
  };
  const newKeys: Row = {
    operations: KEYS,
    flatarena() {
      map.clear();
      setOwn(keys);
    },
    peers: [
      {
        name: 'Map',
        target: 1.5,
        run() {
          builtIn.clear();
          setBuiltIn(keys);
        },
      },
    ],
    agree: contents,
    reset,
  };
  return { get, oldKeys, newKeys };
}

function floatMapRow(backend: Backend): Row {
  const keys = Int32Array.from(randomWords(KEYS), (word) => word >>> 2);
  const order = Int32Array.from(randomWords(KEYS), (word) => keys[word % KEYS]);
  const map = new HashMap(new Arena(1 << 22, { backend }).view(f64), KEYS);
  const builtIn = new Map<number, number>();
  return {
    operations: KEYS,
    flatarena() {
      for (let index = 0; index < KEYS; index++) map.set(order[index], map.get(order[index], 0) + 0.25);
    },
    peers: [
      {
        name: 'Map',
        target: 1.5,
        run() {
          for (let index = 0; index < KEYS; index++) builtIn.set(order[index], (builtIn.get(order[index]) ?? 0) + 0.25);
        },
      },
    ],
    agree: () => [sum(KEYS, (index) => map.get(keys[index], 0)), sum(KEYS, (index) => builtIn.get(keys[index]) ?? 0)],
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
  'HashMap of i32, set, 100,000 new keys': (backend) => mapRows(backend).newKeys,
  'HashMap of f64, get then set, 100,000 keys': floatMapRow,
};
