import { MemPool } from '@thi.ng/malloc';
import { Arena, f32, f64, Heap, i32, NULL, PriorityQueue, StringMap, struct, u32 } from 'flatarena';
import { LRUCache } from 'lru-cache';
import { type Backend, type Row, randomWords, type Suite } from '../row.js';
import { figure } from '../table.js';

const WORDS = randomWords(1 << 20);
const sizeFrom = (word: number): number => 16 + ((word >>> 20) % 1009);

/** How much of a heap that the same work fills is in use when a request first fails, and the time of the slowest calls. */
function heapNote(backend: Backend, live: number): string {
  const heap = new Heap(new Arena(live * 600, { backend }), live * 560);
  const blocks = Int32Array.from({ length: live }, (_, index) => heap.alloc(sizeFrom(WORDS[index])));
  const times = new Float64Array(WORDS.length);
  for (const [index, word] of WORDS.entries()) {
    const start = performance.now();
    heap.free(blocks[word % live]);
    blocks[word % live] = heap.tryAlloc(sizeFrom(word)) || heap.alloc(16);
    times[index] = (performance.now() - start) * 1000;
  }
  for (let index = 0; heap.tryAlloc(sizeFrom(WORDS[index])) !== NULL; ) index++;
  times.sort();
  const rare = figure(times[Math.floor(0.9999 * (times.length - 1))]);
  const waste = figure(100 - (100 * heap.used) / heap.capacity);
  return `In a \`Heap\` of ${figure(live)} blocks, one free and alloc takes ${rare} µs at p99.99. Filled until a request fails, it loses ${waste}% to headers, padding and holes.`;
}

function heapRow(backend: Backend, live: number): Row {
  const batch = 2000;
  const heap = new Heap(new Arena(live * 1100, { backend }), live * 1000);
  const blocks = Int32Array.from({ length: live }, (_, index) => heap.alloc(sizeFrom(WORDS[index])));
  // It walks a list of all blocks in each call, and so would take minutes to set up with more.
  const pool = live > 1000 ? undefined : new MemPool({ size: live * 1000 });
  const pooled = blocks.map((_, index) => pool?.malloc(sizeFrom(WORDS[index])) ?? 0);
  const next = [0, 0];
  const run = (): void => {
    for (let at = next[1], end = at + batch; at < end; at++) {
      const word = WORDS[at];
      pool?.free(pooled[word % live]);
      pooled[word % live] = pool?.malloc(sizeFrom(word)) ?? 0;
    }
    next[1] = (next[1] + batch) % 1_000_000;
  };
  return {
    operations: batch,
    native: `malloc ${live}`,
    flatarena() {
      for (let at = next[0], end = at + batch; at < end; at++) {
        const word = WORDS[at];
        heap.free(blocks[word % live]);
        blocks[word % live] = heap.alloc(sizeFrom(word));
      }
      next[0] = (next[0] + batch) % 1_000_000;
    },
    peers: pool === undefined ? [] : [{ name: '@thi.ng/malloc', run }],
    agree: () => [live, heap.size, new Set(blocks).size, ...(pool === undefined ? [] : [pool.stats().used.count])],
    reset: () => next.fill(0),
    note: live > 1000 ? async () => heapNote(backend, live) : undefined,
  };
}

const ENTRIES = 100_000;
const KEY_BYTES = 24;

function cacheRow(backend: Backend, keysAre: 'bytes' | 'strings'): Row {
  // Keys are drawn from twice as many as the cache holds, so half of them miss.
  const names = Array.from(
    { length: 2 * ENTRIES },
    (_, key) => `session-${WORDS[key].toString(16).padStart(8, '0')}${String(key).padStart(8, '0')}`,
  );
  const requests = Buffer.from(Array.from(WORDS, (word) => names[word % names.length]).join(''));
  // Flat strings, as a parser makes them, whose hashes the engine then keeps.
  const strings = names.map((name) => Buffer.from(name).toString());
  const ints = new Arena(1 << 24, { backend }).view(i32);
  const map = new StringMap(ints, { maxEntries: ENTRIES, maxBytes: ENTRIES * (KEY_BYTES + 1) });
  const lru = new LRUCache<string, number>({ max: ENTRIES });
  const builtIn = new Map<string, number>();
  const batch = 1 << 18;
  const next = [0, 0, 0];
  const totals = [0, 0, 0];
  const timed = (contender: number, lookUp: (first: number) => number) => () => {
    totals[contender] = lookUp(next[contender]);
    next[contender] = (next[contender] + batch) % WORDS.length;
  };
  const ownBytes = timed(0, (first) => {
    let total = 0;
    for (let at = first; at < first + batch; at++) {
      const p = map.findBytes(requests, at * KEY_BYTES, (at + 1) * KEY_BYTES);
      if (p !== NULL) {
        map.touch(p);
        total ^= ints.get(p);
        continue;
      }
      if (map.size === ENTRIES) map.deleteAt(map.oldest());
      ints.set(map.ensureBytes(requests, at * KEY_BYTES, (at + 1) * KEY_BYTES), at);
    }
    return total;
  });
  const ownStrings = timed(0, (first) => {
    let total = 0;
    for (let at = first; at < first + batch; at++) {
      const key = strings[WORDS[at] % strings.length];
      const p = map.find(key);
      if (p !== NULL) {
        map.touch(p);
        total ^= ints.get(p);
        continue;
      }
      if (map.size === ENTRIES) map.deleteAt(map.oldest());
      ints.set(map.ensure(key), at);
    }
    return total;
  });
  const withLru = timed(1, (first) => {
    let total = 0;
    for (let at = first; at < first + batch; at++) {
      const key =
        keysAre === 'bytes'
          ? requests.toString('latin1', at * KEY_BYTES, (at + 1) * KEY_BYTES)
          : strings[WORDS[at] % strings.length];
      const value = lru.get(key);
      if (value === undefined) lru.set(key, at);
      else total ^= value;
    }
    return total;
  });
  // One iterator for good: a new one would pass all the deleted entries again.
  let oldest = builtIn.keys();
  const withMap = timed(2, (first) => {
    let total = 0;
    for (let at = first; at < first + batch; at++) {
      const key = strings[WORDS[at] % strings.length];
      const value = builtIn.get(key);
      if (value !== undefined) builtIn.delete(key);
      else if (builtIn.size === ENTRIES) builtIn.delete(oldest.next().value as string);
      builtIn.set(key, value ?? at);
      total ^= value ?? 0;
    }
    return total;
  });
  const peers =
    keysAre === 'bytes'
      ? [{ name: 'lru-cache, Buffer.toString', run: withLru }]
      : [
          { name: 'lru-cache', run: withLru },
          { name: 'Map', run: withMap },
        ];
  return {
    operations: batch,
    flatarena: keysAre === 'bytes' ? ownBytes : ownStrings,
    peers,
    agree: () => totals.slice(0, 1 + peers.length),
    reset() {
      for (const cache of [map, lru, builtIn]) cache.clear();
      oldest = builtIn.keys();
      next.fill(0);
    },
  };
}

/** Cancels or puts off a random timer. The peer puts off the earliest, so they agree only on how many there are. */
function timersRow(backend: Backend, how: 'remove' | 'update'): Row {
  const count = 10_000;
  const events = new Arena(1 << 20, { backend }).view(struct({ time: f64, id: u32, amount: f32 }));
  const timers = new PriorityQueue(events.fields.time, count, { indexed: true });
  const plain = new PriorityQueue(events.fields.time, count);
  const [event, draft, p] = [events.cursor(), events.cursor(), events.alloc()];
  draft.seek(p);
  const offsets = new Int32Array(count);
  const delayOf = (at: number): number => WORDS[at] / 2 ** 32;
  let round = 0;
  const nextBatch = (): number => (round = (round + 1) % 100) * count;
  return {
    operations: count,
    flatarena() {
      for (let at = nextBatch(), end = at + count; at < end; at++) {
        const id = WORDS[at + 1] % count;
        event.seek(offsets[id]);
        event.time = delayOf(at);
        if (how === 'update') timers.update(offsets[id]);
        else {
          draft.time = event.time;
          timers.remove(offsets[id]);
          offsets[id] = timers.pushFrom(p);
        }
      }
    },
    peers: [
      {
        name: 'our own pop and push',
        run() {
          for (let at = nextBatch(), end = at + count; at < end; at++) {
            event.seek(plain.peek());
            draft.time = event.time + delayOf(at);
            plain.release();
            plain.pushFrom(p);
          }
        },
      },
    ],
    agree: () => [timers.size, plain.size, new Set(offsets).size],
    reset() {
      for (const queue of [plain, timers]) {
        queue.clear();
        for (let id = 0; id < count; id++) offsets[id] = queue.push({ time: delayOf(id), id, amount: 1 });
      }
    },
  };
}

export const lifetimes: Suite = {
  'Heap, free and alloc 16 to 1,024 B, 1,000 blocks': (backend) => heapRow(backend, 1000),
  'Heap, free and alloc 16 to 1,024 B, 100,000 blocks': (backend) => heapRow(backend, 100_000),
  'StringMap, an LRU cache of 100,000, keys from bytes': (backend) => cacheRow(backend, 'bytes'),
  'StringMap, an LRU cache of 100,000, keys from strings': (backend) => cacheRow(backend, 'strings'),
  'PriorityQueue, remove and push among 10,000': (backend) => timersRow(backend, 'remove'),
  'PriorityQueue, update among 10,000': (backend) => timersRow(backend, 'update'),
};
