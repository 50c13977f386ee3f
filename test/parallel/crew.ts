// Starts workers for a test, and checks after it that they have ended.
import { Worker } from 'node:worker_threads';
import { Arena, i32, Workers } from 'flatarena';
import { afterEach, expect, vi } from 'vitest';
import { jobs } from './jobs.js';

export const spawned = [];
const opened = [];

export async function open(arena, { workerData, resourceLimits, ...options } = {}, factory = jobs) {
  const spawn = () => {
    spawned.push(new Worker('./test/parallel/worker.js', { workerData, resourceLimits }));
    return spawned.at(-1);
  };
  opened.push(await Workers.start(arena, factory, { threads: 3, spawn, ...options }));
  return opened.at(-1);
}

export async function setUp(options) {
  const ints = new Arena(1 << 16, { shared: true }).view(i32);
  return { ints, first: ints.alloc(100), workers: await open(ints.arena, options) };
}

export const rejection = (promise) =>
  promise.then(
    () => Promise.reject(new Error('nothing was rejected')),
    (error) => error,
  );

afterEach(async () => {
  await Promise.all(opened.splice(0).map((workers) => workers.close()));
  // A worker that has ended has no thread id.
  await vi.waitFor(() => expect(spawned.filter((worker) => worker.threadId !== -1)).toEqual([]), 10_000);
  spawned.length = 0;
});
