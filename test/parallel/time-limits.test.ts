import { Worker } from 'node:worker_threads';
import { Arena, i32, Workers } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';
import { ALL_STOPPED } from '../helpers/closing-results.js';
import { closingOutcomes } from './closing.js';
import { rejection, setUp } from './crew.js';
import { jobs } from './jobs.js';

test('workers that hang are ended at the time limit', async () => {
  const { ints, first, workers } = await setUp({ timeoutMs: 3000 });
  expectCode(
    'WORKER_FAILED',
    () => workers.par.forEachN(ints, first, 100, 'hang'),
    /no worker made progress for 3000 ms/,
  );
});

test('no worker writes after close, or after a start that failed', async () => {
  expect(await closingOutcomes(() => new Worker('./test/parallel/closing-worker.js'))).toEqual(ALL_STOPPED);
});

test('close rejects if terminate does not stop a worker', async () => {
  const worker = new Worker('./test/parallel/worker.js');
  const terminate = worker.terminate.bind(worker);
  worker.terminate = () => new Promise(() => {});
  const ints = new Arena(4096, { shared: true }).view(i32);
  const workers = await Workers.start(ints.arena, jobs, { threads: 2, spawn: () => worker, timeoutMs: 3000 });
  await rejection(workers.task.forEachN(ints, ints.alloc(), 1, 'hang'));
  const error = await rejection(workers.close()).finally(terminate);
  expect(`${error.code} ${error.message}`).toMatch(/^WORKER_FAILED close: .*may still write/);
});

test('an overlapping transform, which one worker does in order, counts as progress', async () => {
  const { ints, first, workers } = await setUp({ timeoutMs: 3000 });
  expect(await workers.task.transform(ints, first + 4, first + 400, first, 'nap')).toBe(first + 396);
});
