// Runs one contender of one workload in this process, and prints its figures.
import { GCProfiler } from 'node:v8';
import { useManyTypes } from '../many-types.js';
import { needsManyTypes, type Phase, timesOf } from './figures.js';
import { WORKLOADS } from './workloads.js';

const [name, contender, phase, steps] = process.argv.slice(2) as [string, string, Phase, string];
const times = new Float64Array(Number(steps));
const CHUNK = 100;

if (needsManyTypes(phase, times.length)) useManyTypes();
const { step, outcome } = WORKLOADS[name][contender]();

function timeChunk(first: number): void {
  for (let index = first; index < Math.min(first + CHUNK, times.length); index++) {
    const start = performance.now();
    step(index);
    times[index] = performance.now() - start;
  }
}

function timeSteps(count: number): void {
  for (let first = 0; first < count; first += CHUNK) timeChunk(first);
}

if (phase === 'warm') {
  timeSteps(times.length / 5);
  globalThis.gc?.();
}
const profiler = new GCProfiler();
profiler.start();
timeSteps(times.length);
console.log(JSON.stringify({ collections: profiler.stop().statistics.length, ...timesOf(times), outcome: outcome() }));
