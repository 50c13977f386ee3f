import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Arena } from 'flatarena';
import { expect, test } from 'vitest';

const THREADS = 3;

test('threads that run compiled code on one arena at once each have their own live numbers', async () => {
  const arena = new Arena(1 << 16, { shared: true });
  const [ready, sums] = [arena.typedArray(Int32Array, 1), arena.typedArray(Float64Array, THREADS)];
  const workers = Array.from({ length: THREADS }, (_, index) => {
    const workerData = {
      shared: arena.share(),
      ready,
      at: sums.byteOffset + 8 * index,
      step: index + 1,
      threads: THREADS,
    };
    return new Worker(new URL('modules/worker.js', import.meta.url), {
      workerData,
      execArgv: ['--import', 'flatarena/register'],
    });
  });
  const counts = await Promise.all(workers.map(async (worker) => (await once(worker, 'message'))[0]));
  expect([counts, [...sums]]).toEqual([
    [1e6, 2e6, 3e6],
    [1e6, 2e6, 3e6],
  ]);
});
