import { Worker } from 'node:worker_threads';
import { Arena, i32, sumN, Workers } from 'flatarena';
import { jobs } from '../parallel/jobs.js';

const ints = new Arena(1 << 16, { shared: true }).view(i32);
const first = ints.alloc(100);
const workers = await Workers.start(ints.arena, jobs, {
  threads: 3,
  spawn: () => new Worker(new URL('../parallel/worker.js', import.meta.url)),
});
workers.par.forEachN(ints, first, 100, 'bump');
await workers.task.forEachN(ints, first, 100, 'bump');
// Idle workers end without any time limit running out.
globalThis.setTimeout = () => 0;
await workers.close();
console.log(String(sumN(ints, first, 100)));
