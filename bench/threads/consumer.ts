// The receiving side of each transport. It polls for a moment and then sleeps, as an idle consumer must.
import { parentPort, workerData } from 'node:worker_threads';
import { Arena, MessageRing, Ring, serve, u8, type ValueOf } from 'flatarena';
import { RingBuffer } from 'ringbuf.js';
import { Echo, jobs, LATENCY_SAMPLES, now, particleJobs, Result, Sample } from './shared.js';

const POLLS = 100;
const idle = new Int32Array(1);
const { role, shared, offset } = workerData;
const signals: Int32Array = workerData.signals;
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

function consumeLines(isEager: boolean): void {
  const arena = Arena.attach(shared);
  const ring = MessageRing.attach(arena, offset);
  const bytes = arena.view(u8);
  const visit = (p: number, length: number): void => {
    results[Result.Total] += bytes.get(p + length - 1) === 10 ? 1 : 0;
    results[Result.Count] += length;
  };
  while (!isEager && ring.waitForMessage()) {
    ring.drain(visit);
    // Lines gather, as they do in thread-stream and in the telemetry example's logger.
    Atomics.wait(signals, 0, 0, 0.1);
  }
  for (let polls = 0; ; polls++) {
    if (ring.drain(visit) > 0) polls = 0;
    else if (polls > POLLS) ring.waitForMessage();
    pause();
  }
}

function takeAll(numbers: Float64Array, length: number): void {
  for (let at = 0; at < length; at += 4) take(numbers[at], numbers[at + 1], numbers[at + 2] + numbers[at + 3]);
}

function consumeRingBuffer(): void {
  const ring = new RingBuffer(shared, Float64Array);
  const numbers = new Float64Array(4 * 4096);
  for (;;) {
    const length = ring.pop(numbers);
    takeAll(numbers, length);
    if (length === 0) Atomics.wait(signals, 0, 0);
    pause();
  }
}

function echo(): void {
  for (let answered = 0; ; Atomics.store(signals, Echo.Answer, ++answered)) {
    for (let polls = 0; Atomics.load(signals, Echo.Call) === answered; polls++)
      if (polls > 100 * POLLS) Atomics.wait(signals, Echo.Call, answered);
  }
}

function receive(message: Float64Array | ValueOf<typeof Sample>): void {
  if (message instanceof Float64Array) takeAll(message, message.length);
  else take(message.id, message.time, message.x + message.y);
}

if (role === 'records') consumeRecords();
else if (role === 'ringbuf') consumeRingBuffer();
else if (role === 'echo') echo();
else if (role === 'lines') consumeLines(workerData.isEager);
else if (role === 'jobs') serve(jobs, parentPort);
else if (role === 'particles') serve(particleJobs, parentPort);
else parentPort?.on('message', receive);
