import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Arena, i32, Ring, Workers } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode, range } from '../helpers/arenas.js';
import { jobs } from './modules/jobs.js';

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

const spawn = (workerData) =>
  new Worker(new URL('modules/jobs.js', import.meta.url), { workerData, execArgv: ['--import', 'flatarena/register'] });

test('a compiled function of (first, count) is a job for run, and reads args', async () => {
  const arena = new Arena(1 << 16, { shared: true });
  const numbers = arena.typedArray(Int32Array, 1000);
  arena.root = numbers.byteOffset;
  const workers = await Workers.start(arena, jobs, { threads: THREADS, spawn });
  for (const [at, policy] of [workers.seq, workers.par, workers.task].entries()) {
    workers.args[0] = 10 ** at;
    expect(await policy.run('square', 3, 990)).toBe(993);
  }
  expect([...numbers]).toEqual(
    range(0, 1000).map((index) => (index < 3 || index >= 993 ? 0 : 3 * index * index + 111)),
  );
  expectCode('INVALID_ARGUMENT', () => workers.par.run('plain', 0, 1), /a function from compile/);
  for (const [first, n] of [
    [-1, 1],
    [0.5, 1],
    [0, 1.5],
    [2, 2 ** 31],
  ])
    expectCode('INVALID_ARGUMENT', () => workers.par.run('square', first, n));
  expect(() => workers.par.run('square', 0, 1001)).toThrow(AggregateError);
  await workers.close();
});

test('a compiled producer wakes a consumer that waits on a Ring', async () => {
  const arena = new Arena(1 << 16, { shared: true });
  const ring = new Ring(arena.view(i32), 64);
  const worker = spawn({ shared: arena.share(), offset: ring.offset, count: 20_000 });
  await once(worker, 'online');
  const taken = range(0, 20_000).map(() => ring.waitToRead(1) && ring.pop());
  expect(taken).toEqual(range(0, 20_000));
});
