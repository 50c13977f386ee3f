import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { Arena, Columns, f64, fillN, MessageRing, NULL, Ring, sumN, TextWriter, Workers } from 'flatarena';
import { RingBuffer } from 'ringbuf.js';
import ThreadStream from 'thread-stream';
import type { Backend, Row, Suite } from '../row.js';
import { figure } from '../table.js';
import { Echo, jobs, LATENCY_SAMPLES, newResults, now, particleJobs, Result, Sample } from '../threads/shared.js';
import { initialParticle, Particle } from './particles.js';

const BATCH = 20_000;
/** How many records the rivals of Ring hand over at once. */
const GROUP = 250;
const fileOf = (name: string): string => fileURLToPath(new URL(`../threads/${name}.js`, import.meta.url));
const spawn = (workerData: object): Worker => new Worker(fileOf('consumer'), { workerData });

/** Each timed run ends only when the other thread has taken in all that was sent. */
async function arrival(results: Float64Array, count: number): Promise<void> {
  while (results[Result.Count] < count) await nextTurn();
}

/** Sends one record every 20 µs, which every contender can keep up with. */
async function latencies(results: Float64Array, send: (id: number, time: number) => void): Promise<string> {
  const count = results[Result.Count] + LATENCY_SAMPLES;
  for (let id = 0; id < LATENCY_SAMPLES; id++) {
    const due = now() + 0.02;
    while (now() < due);
    send(id, now());
  }
  await arrival(results, count);
  const sorted = results.slice(Result.Latencies).sort();
  return `${figure(sorted[LATENCY_SAMPLES / 2] * 1000)} µs (p99: ${figure(sorted[LATENCY_SAMPLES * 0.99] * 1000)} µs)`;
}

function recordRow(backend: Backend, isGrouped: boolean): Row {
  const arena = new Arena(1 << 18, { backend, shared: true });
  const ring = new Ring(arena.view(Sample), 4096);
  const { id, time, x, y } = arena.view(Sample).fields;
  const sample = ring.view.cursor();
  const storage = RingBuffer.getStorageForCapacity(4 * 4096, Float64Array);
  const peerRing = new RingBuffer(storage, Float64Array);
  const [own, posted, buffered] = [newResults(), newResults(), newResults()];
  const awake = new Int32Array(new SharedArrayBuffer(4));
  const workers = [
    spawn({ role: 'records', shared: arena.share(), offset: ring.offset, results: own }),
    spawn({ results: posted }),
    spawn({ role: 'ringbuf', shared: storage, signals: awake, results: buffered }),
  ];
  const group = new Float64Array(4 * GROUP);
  const fill = (numbers: Float64Array, first: number): void => {
    for (let at = 0, index = first; at < numbers.length; at += 4, index++) {
      numbers[at] = index;
      numbers[at + 1] = 0;
      numbers[at + 2] = index / 2;
      numbers[at + 3] = 1;
    }
  };
  const inGroups = (): Promise<void> => {
    const count = own[Result.Count] + BATCH;
    for (let index = 0; index < BATCH; ) {
      const room = Math.min(ring.claimable, GROUP, BATCH - index);
      for (let p = room > 0 ? ring.claim() : NULL, end = index + room; index < end; index++, p += Sample.size) {
        sample.seek(p);
        sample.id = index;
        sample.time = 0;
        sample.x = index / 2;
        sample.y = 1;
      }
      if (room > 0) ring.commit(room);
    }
    return arrival(own, count);
  };
  const push = (index: number, sent: number): void => {
    let p = ring.claim();
    while (p === NULL) p = ring.claim();
    id.set(p, index);
    time.set(p, sent);
    x.set(p, index / 2);
    y.set(p, 1);
    ring.commit();
  };
  const post = (index: number, sent: number): void =>
    workers[1].postMessage({ id: index, time: sent, x: index / 2, y: 1 });
  const oneByOne = (): Promise<void> => {
    const count = own[Result.Count] + BATCH;
    for (let index = 0; index < BATCH; index++) push(index, 0);
    return arrival(own, count);
  };
  const numbers = isGrouped ? group : group.subarray(0, 4);
  return {
    operations: BATCH,
    flatarena: isGrouped ? inGroups : oneByOne,
    peers: [
      {
        name: isGrouped ? 'postMessage, transferred' : 'postMessage',
        run() {
          const count = posted[Result.Count] + BATCH;
          for (let index = 0; index < BATCH && !isGrouped; index++) post(index, 0);
          for (let index = 0; index < BATCH && isGrouped; index += GROUP) {
            const fresh = new Float64Array(4 * GROUP);
            fill(fresh, index);
            workers[1].postMessage(fresh, [fresh.buffer]);
          }
          return arrival(posted, count);
        },
      },
      {
        name: 'ringbuf.js',
        run() {
          const count = buffered[Result.Count] + BATCH;
          // It has no way to wake a consumer, so that is done here, once.
          Atomics.store(awake, 0, 1);
          Atomics.notify(awake, 0);
          for (let index = 0; index < BATCH; index += numbers.length / 4) {
            fill(numbers, index);
            while (peerRing.availableWrite() < numbers.length);
            peerRing.push(numbers);
          }
          return arrival(buffered, count).then(() => Atomics.store(awake, 0, 0));
        },
      },
    ],
    agree: () => [own, posted, buffered].map((results) => results[Result.Total]),
    reset: () => [own, posted, buffered].map((results) => results.fill(0)),
    note: isGrouped
      ? undefined
      : async () =>
          `At 50,000 records a second, one arrives through a \`Ring\` after ${await latencies(own, push)}. Through \`postMessage\` it takes ${await latencies(posted, post)}.`,
    close: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}

async function lineRows(backend: Backend, isEager = false): Promise<Record<'formatted' | 'ready', Row>> {
  const arena = new Arena(1 << 22, { backend, shared: true });
  const ring = new MessageRing(arena, 1 << 20);
  const writer = new TextWriter(arena, 128);
  const [own, streamed] = [newResults(), newResults()];
  const signals = new Int32Array(new SharedArrayBuffer(4));
  const worker = spawn({ role: 'lines', shared: arena.share(), offset: ring.offset, results: own, signals, isEager });
  const stream = new ThreadStream({ filename: fileOf('line-sink'), workerData: { results: streamed } });
  await once(stream, 'ready');
  const lineOf = (index: number): string =>
    `{"level":30,"time":${1_797_000_000_000 + index},"msg":"the request completed","status":200,"ms":${(100 + index / 64).toFixed(2)},"id":${10_000 + index}}\n`;
  const lines = Array.from({ length: BATCH }, (_, index) => Buffer.from(lineOf(index)).toString());
  const size = lines.join('').length;
  const timed = (results: Float64Array, sendAll: () => void) => () => {
    const count = results[Result.Count] + size;
    sendAll();
    return arrival(results, count);
  };
  const common = {
    operations: BATCH,
    agree: () => [own, streamed].map((results) => results[Result.Count] / results[Result.Total]),
    reset: () => [own, streamed].map((results) => results.fill(0)),
    close() {
      stream.end();
      return Promise.all([once(stream, 'close'), worker.terminate()]);
    },
  };
  const formatted: Row = {
    ...common,
    flatarena: timed(own, () => {
      for (let index = 0; index < BATCH; index++) {
        writer.clear();
        writer
          .text('{"level":30,"time":')
          .integer(1_797_000_000_000 + index)
          .text(',"msg":"the request completed","status":200,"ms":');
        writer
          .fixed(100 + index / 64, 2)
          .text(',"id":')
          .integer(10_000 + index)
          .text('}\n');
        while (!ring.writeFrom(arena, writer.first, writer.length));
      }
    }),
    peers: [
      {
        name: 'template string, thread-stream',
        run: timed(streamed, () => {
          for (let index = 0; index < BATCH; index++) stream.write(lineOf(index));
        }),
      },
    ],
  };
  const ready: Row = {
    ...common,
    flatarena: timed(own, () => {
      for (let index = 0; index < BATCH; index++) while (!ring.writeText(lines[index]));
    }),
    peers: [
      {
        name: 'thread-stream',
        run: timed(streamed, () => {
          for (let index = 0; index < BATCH; index++) stream.write(lines[index]);
        }),
      },
    ],
  };
  return { formatted, ready };
}

async function policyRows(backend: Backend): Promise<Record<'compute' | 'compiled' | 'empty', Row>> {
  const count = 10_000;
  const numbers = new Arena(1 << 18, { backend, shared: true }).view(f64);
  const [first, other] = [numbers.alloc(count), numbers.alloc(count)];
  const workers = await Workers.start(numbers.arena, jobs, { threads: 2, spawn: () => spawn({ role: 'jobs' }) });
  const signals = new Int32Array(new SharedArrayBuffer(4 * Echo.Words));
  const echo = spawn({ role: 'echo', signals });
  const close = (): Promise<unknown> => Promise.all([workers.close(), echo.terminate()]);
  const compute: Row = {
    operations: count,
    flatarena: () => workers.par.forEachN(numbers, first, count, 'orbit'),
    peers: [{ name: 'one thread', run: () => workers.seq.forEachN(numbers, other, count, 'orbit') }],
    agree: () => [sumN(numbers, first, count), sumN(numbers, other, count)],
    reset: () => fillN(numbers, first, 2 * count, 0),
    close,
  };
  const runOrbits = (policy: 'par' | 'seq', target: number) => () => {
    workers.args[0] = target;
    workers[policy].run('orbits', 0, count);
  };
  const compiled: Row = {
    ...compute,
    flatarena: runOrbits('par', first),
    peers: [{ name: 'one thread', run: runOrbits('seq', other) }],
  };
  const answers = [0, 0];
  // Two elements: one for each thread, so that every call is a round trip.
  const dispatch = (): number => (answers[0] = (workers.par.forEachN(numbers, first, 2, 'nothing') - first) / 8);
  const roundTrip = (): void => {
    const call = Atomics.add(signals, Echo.Call, 1) + 1;
    Atomics.notify(signals, Echo.Call);
    while (Atomics.load(signals, Echo.Answer) !== call);
    answers[1] = 2;
  };
  const afterIdling = async (call: () => unknown): Promise<string> => {
    const times: number[] = [];
    for (let round = 0; round < 101; round++) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      const start = now();
      await call();
      times.push(now() - start);
    }
    return figure(times.sort((a, b) => a - b)[50] * 1000);
  };
  const empty: Row = {
    operations: 100,
    flatarena() {
      for (let call = 0; call < 100; call++) dispatch();
    },
    peers: [
      {
        name: 'hand-written Atomics',
        run() {
          for (let call = 0; call < 100; call++) roundTrip();
        },
      },
    ],
    agree: () => answers,
    reset: () => answers.fill(0),
    close,
    note: async () =>
      `An empty job that must wake its worker takes ${await afterIdling(dispatch)} µs, against ${await afterIdling(roundTrip)} µs by hand.`,
  };
  return { compute, compiled, empty };
}

async function programRow(backend: Backend): Promise<Row> {
  const count = 1_000_000;
  const arena = new Arena(2 * count * Particle.size + 4096, { backend, shared: true });
  const columns = new Columns(arena, Particle, 2 * count);
  const { first, view } = columns.fields.y;
  arena.root = columns.offset;
  const workers = await Workers.start(arena, particleJobs, { threads: 2, spawn: () => spawn({ role: 'particles' }) });
  return {
    operations: count,
    native: 'step-columns 1000000',
    flatarena: () => workers.par.run('step', 0, count),
    peers: [{ name: 'one thread', run: () => workers.seq.run('step', count, count) }],
    agree: () => [sumN(view, first, count), sumN(view, view.at(first, count), count)],
    reset() {
      for (let row = 0; row < 2 * count; row++) columns.set(row, initialParticle(row % count));
    },
    close: () => workers.close(),
  };
}

export const threads: Suite = {
  'Ring, 32 B records to another thread, one by one': (backend) => recordRow(backend, false),
  'Ring, 32 B records to another thread, 250 at once, per record': (backend) => recordRow(backend, true),
  'MessageRing, formatting and sending a log line': async (backend) => (await lineRows(backend)).formatted,
  'MessageRing, sending a ready log line': async (backend) => (await lineRows(backend)).ready,
  'MessageRing, sending a ready log line to a reader that never pauses': async (backend) =>
    (await lineRows(backend, true)).ready,
  'par forEachN, heavy arithmetic, 2 threads, per element': async (backend) => (await policyRows(backend)).compute,
  'par run, a compiled job, heavy arithmetic, 2 threads, per element': async (backend) =>
    (await policyRows(backend)).compiled,
  'vectorize under par, 1,000,000 particles, 2 threads, per particle': programRow,
  'par, an empty job': async (backend) => (await policyRows(backend)).empty,
};
