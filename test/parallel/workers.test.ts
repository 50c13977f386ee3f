import { threadId } from 'node:worker_threads';
import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, errorOf, expectCode, expectRefused, onEachBackend, randomInts, take } from '../helpers/arenas.js';
import { run } from '../helpers/processes.js';
import { open, rejection, setUp, spawned } from './crew.js';
import { jobs, Packet, Row } from './jobs.js';

const { Arena, f32, i32 } = flat;
const algorithms = { ...flat };

onEachBackend('execution policies', (newArena) => {
  test.each([1, 3])('give the bytes and results of the sequential algorithms, with %i threads', async (threads) => {
    const size = 1 << 22;
    const [arena, model] = [newArena(size, { shared: true }), newArena(size)];
    const workers = await open(arena, { threads });
    const modelJobs = jobs(model, workers.args);
    const start = model.alloc(size);
    flat.generateN(
      model.view(i32),
      start,
      size / 4,
      (
        (next) => () =>
          (next() >>> 4) | 1
      )(randomInts(9)),
    );
    arena.restore(model.snapshot());
    workers.args.set([5, 0, 0, 0, 0, 0, 0, 0.25]);

    const calls = {
      forEachN: (a, p, n) => ['forEachN', a.view(i32), p, n, 'bump'],
      forEach: (a, p, n) => ['forEach', a.view(i32), p, p + n * 4, 'bump'],
      generateN: (a, p, n) => ['generateN', a.view(Row).fields.mass, p, n >> 3, 'ramp'],
      generate: (a, p, n) => ['generate', a.view(Row), p, p + (n >> 7) * Row.size, 'row'],
      packets: (a, p, n) => ['generateN', a.view(Packet), p, n >> 7, 'packet'],
      generateBits: (a, p, n) => ['generateN', a.view(Packet).fields.head.fields.level, p, n >> 4, 'ramp'],
      fillBits: (a, p, n) => ['fillN', a.view(Packet.fields.head).fields.level, p, n, n],
      copyBits: (a, p, n, q) => ['copyN', a.view(Packet.fields.head).fields.kind, p, n, q],
      fillN: (a, p, n) => ['fillN', a.view(f32), p, n, n / 7],
      fillRows: (a, p, n) => ['fill', a.view(Row), p, p + (n >> 3) * Row.size, modelJobs.row(n)],
      fillField: (a, p, n) => ['fillN', a.view(Row).fields.ids, p, n >> 3, [1n, 2n]],
      copyN: (a, p, n, q) => ['copyN', a.view(i32), p, n, q],
      copyField: (a, p, n, q) => ['copyN', a.view(Row).fields.ids, p, n >> 3, q, a.view(Row.fields.ids)],
      move: (a, p, n, q) => ['move', a.view(i32), p, p + n * 4, q],
      transform: (a, p, n, q) => ['transform', a.view(i32), p, p + n * 4, q, 'twice'],
      convert: (a, p, n, q) => ['transform', a.view(i32), p, p + n * 4, q, 'twice', a.view(flat.bigEndian(flat.i16))],
    };
    const outcome = async (call) => {
      try {
        return await call();
      } catch (error) {
        return error.code ?? error;
      }
    };
    const place = fc.constantFrom(0, 4, 400, 1 << 21).map((skip) => start + skip);
    const count = fc.constantFrom(-1, 0, 1, 2, 47, 1000, 300_001);
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('seq', 'par', 'par', 'task'),
        fc.constantFrom(...Object.values(calls)),
        place,
        count,
        place,
        async (policy, call, p, n, q) => {
          const [name, ...parameters] = call(arena, p, n, q);
          const sequential = call(model, p, n, q)
            .slice(1)
            .map((each) => (typeof each === 'string' ? modelJobs[each] : each));
          expect(await outcome(() => workers[policy][name](...parameters))).toBe(
            await outcome(() => algorithms[name](...sequential)),
          );
          expect(
            Buffer.compare(bytesOf(arena).subarray(start, start + size), bytesOf(model).subarray(start, start + size)),
          ).toBe(0);
        },
      ),
      { seed: 5, numRuns: 500, endOnFailure: true },
    );
  });
});

test('the caller takes a share under par, none under task, and all under seq', async () => {
  const { ints, first, workers } = await setUp();
  const threadsOf = async (policy) => {
    await workers[policy].generateN(ints, first, 100, 'thread');
    return [...new Set(take(ints, first, 100))].sort((a, b) => a - b);
  };
  const ids = spawned.map((worker) => worker.threadId);
  expect([await threadsOf('par'), await threadsOf('task'), await threadsOf('seq')]).toEqual([
    [threadId, ...ids],
    ids,
    [threadId],
  ]);
});

test('tasks run in order, each with the numbers of its call, and a sentinel serves as last', async () => {
  const { ints, first, workers } = await setUp();
  const tasks = [1, 2, 3].map((number) => {
    workers.args[0] = number;
    return number === 1
      ? workers.task.forEachN(ints, first, 1, 'bump')
      : workers.task.forEach(ints, first, flat.untilNul, 'bump');
  });
  expectCode('INVALID_ARGUMENT', () => workers.par.fillN(ints, first, 1, 0), /busy/);
  await workers.close();
  expect([await Promise.all(tasks), take(ints, first, 2)]).toEqual([
    [first + 4, first + 4, first + 4],
    [18, 0],
  ]);
  expectCode('STALE_HANDLE', () => workers.par.fillN(ints, first, 1, 0), /closed/);
  expect((await rejection(workers.task.fillN(ints, first, 1, 0))).code).toBe('STALE_HANDLE');
});

test('errors in jobs arrive as one AggregateError, and the workers stay usable', async () => {
  const { ints, first, workers } = await setUp();
  for (const [error, count] of [
    [errorOf(() => workers.par.forEachN(ints, first, 100, 'fail')), 3],
    [await rejection(workers.task.forEachN(ints, first, 100, 'fail')), 2],
  ]) {
    expect([error instanceof AggregateError, error.errors.length]).toEqual([true, count]);
    for (const { name, message, stack } of error.errors)
      expect(`${name} ${message} ${stack}`).toMatch(/^RangeError bad element \d+.*jobs\.js/s);
  }
  for (const job of ['failOutside', 'text']) {
    const [inner] = (await rejection(workers.task.generateN(ints, first, 100, job))).errors;
    expect([inner instanceof flat.ArenaError, inner.code]).toEqual([
      true,
      job === 'text' ? 'INVALID_ARGUMENT' : 'OUT_OF_BOUNDS',
    ]);
  }
  expect(errorOf(() => workers.seq.forEachN(ints, first, 1, 'fail')).name).toBe('RangeError');
  workers.par.forEachN(ints, first, 100, 'bump');
  expect(ints.get(first + 99 * 4)).toBe(99);
});

test('bad arguments are refused before anything is written, and task rejects with them', async () => {
  const { ints, first, workers } = await setUp();
  for (const [code, name, ...parameters] of [
    ['INVALID_ARGUMENT', 'forEachN', ints, first, 1, 'toString'],
    ['INVALID_ARGUMENT', 'fillN', ints, first, 1, 'text'],
    ['INVALID_ARGUMENT', 'forEachN', i32, first, 1, 'bump'],
    ['OUT_OF_BOUNDS', 'generateN', ints, first, 1 << 20, 'ramp'],
    ['OUT_OF_BOUNDS', 'fillN', new Arena(64).view(i32), 64, 1, 1],
  ]) {
    expectRefused(ints.arena, code, () => workers.par[name](...parameters));
    expect((await rejection(workers.task[name](...parameters))).code).toBe(code);
  }
  expect((await rejection(open(new Arena(64)))).message).toMatch(/shared: true/);
});

test.each([
  ['throw', /broken file/],
  ['empty', /must call serve/],
  ['idle', /did not answer/],
  ['other jobs', /the job bump/],
])('a worker that does not come up (%s) is WORKER_FAILED', async (workerData, message) => {
  const error = await rejection(setUp({ workerData, timeoutMs: workerData === 'idle' ? 300 : 30_000 }));
  expect(`${error.code} ${error.message}`).toMatch(new RegExp(`^WORKER_FAILED.*${message.source}`));
});

const ENDINGS = {
  'exits under par': ({ ints, first, workers }) => workers.par.forEachN(ints, first, 100, 'exit'),
  'exits under task': ({ ints, first, workers }) => workers.task.forEachN(ints, first, 100, 'exit'),
  'runs out of memory under task': ({ ints, first, workers }) => workers.task.forEachN(ints, first, 100, 'hoard'),
  'is terminated in mid-job'({ ints, first, workers }) {
    setTimeout(() => spawned.map((worker) => worker.terminate()), 50);
    return workers.task.forEachN(ints, first, 100, 'hang');
  },
  'is terminated just before par'({ ints, first, workers }) {
    spawned[0].terminate();
    return workers.par.forEachN(ints, first, 100, 'bump');
  },
};

test.each(Object.keys(ENDINGS))('a worker that %s is WORKER_FAILED, with no time limit to help', async (ending) => {
  const crew = await setUp({ timeoutMs: Number.POSITIVE_INFINITY, resourceLimits: { maxOldGenerationSizeMb: 32 } });
  expect((await rejection(Promise.resolve(crew).then(ENDINGS[ending]))).code).toBe('WORKER_FAILED');
  expectCode('WORKER_FAILED', () => crew.workers.par.forEachN(crew.ints, crew.first, 100, 'bump'));
});

test('a process that awaits a task lives to see it, and ends after close', () => {
  const source = `(async () => {
    const { Worker } = require('node:worker_threads');
    const { Arena, i32, Workers } = await import('flatarena');
    const { jobs } = await import('./test/parallel/jobs.js');
    const ints = new Arena(4096, { shared: true }).view(i32);
    const workers = await Workers.start(ints.arena, jobs, { threads: 2, spawn: () => new Worker('./test/parallel/worker.js') });
    console.log(await workers.task.forEachN(ints, ints.alloc(4), 4, 'bump'));
    await workers.close();
  })()`;
  expect(run(process.execPath, ['-e', source], { timeout: 60_000 }).trim()).toBe('80');
});
