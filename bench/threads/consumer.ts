// The receiving side of each transport. It polls for a moment and then sleeps, as an idle consumer must.
import { parentPort, workerData } from 'node:worker_threads';
import { Arena, MessageRing, Ring, serve, u8 } from 'flatarena';
import { jobs, LATENCY_SAMPLES, now, particleJobs, Result, Sample } from './shared.js';

const POLLS = 100;
const idle = new Int32Array(1);
const { role, shared, offset } = workerData;
const results: Float64Array = workerData.results;

function take(id: number, time: number, total: number): void {
  if (time !== 0) results[Result.Latencies + (id % LATENCY_SAMPLES)] = now() - time;
  results[Result.Total] += total;
  results[Result.Count]++;
}

/** About a microsecond. Each look takes a cache line from the producer, so looking less often serves both. */
function pause(): void {
  for (let turn = 0; turn < 100; turn++) Atomics.load(idle, 0);
}

function consumeRecords(): void {
  const view = Arena.attach(shared).view(Sample);
  const ring = Ring.attach(view, offset);
  const { id, time, x, y } = view.fields;
  for (let polls = 0; ; polls++) {
    const count = ring.peekable;
    for (let index = 0, p = ring.peek(); index < count; index++, p += 32)
      take(id.get(p), time.get(p), x.get(p) + y.get(p));
    if (count > 0) {
      ring.release(count);
      polls = 0;
    } else if (polls > POLLS) {
      ring.waitToRead();
    }
    pause();
  }
}

function consumeLines(): void {
  const arena = Arena.attach(shared);
  const ring = MessageRing.attach(arena, offset);
  const bytes = arena.view(u8);
  const visit = (p: number, length: number): void => {
    results[Result.Total] += bytes.get(p + length - 1) === 10 ? 1 : 0;
    results[Result.Count] += length;
  };
  for (let polls = 0; ; polls++) {
    if (ring.drain(visit) > 0) polls = 0;
    else if (polls > POLLS) ring.waitForMessage();
    pause();
  }
}

if (role === 'records') consumeRecords();
else if (role === 'lines') consumeLines();
else if (role === 'jobs') serve(jobs, parentPort);
else if (role === 'particles') serve(particleJobs, parentPort);
else parentPort?.on('message', ({ id, time, x, y }) => take(id, time, x + y));
