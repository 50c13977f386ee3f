import { Worker } from 'node:worker_threads';
import { Arena, Workers } from 'flatarena';
import { expect, test } from 'vitest';
import { BACKENDS, expectRefused, range, take } from '../helpers/arenas.js';
import { jobs, Row } from './jobs.js';

const spawn = () => new Worker(new URL('./worker.js', import.meta.url));

test.each(BACKENDS.flatMap((backend) => [1, 3].map((threads) => [backend, threads])))(
  'a program runs under each policy, with the arguments of its call (%s, %i threads)',
  async (backend, threads) => {
    const count = 10_003;
    const arena = new Arena(1 << 20, { backend, shared: true });
    const rows = arena.view(Row);
    const first = rows.alloc(count + 1);
    const last = rows.at(first, count);
    const workers = await Workers.start(arena, jobs, { threads, spawn });
    const { args } = workers.programs.weigh;
    expect(Object.keys(workers.programs)).toEqual(['weigh']);
    expect(workers.seq.run('weigh', first, count)).toBe(last);
    args.gain = 2;
    expect(workers.par.run('weigh', first, count)).toBe(last);
    const tasks = [3, 0.5].map((gain) => {
      args.gain = gain;
      return workers.task.run('weigh', first, count);
    });
    args.gain = 100;
    expect([await Promise.all(tasks), args.gain]).toEqual([[last, last], 100]);
    expect(take(rows.fields.mass, first, count + 1)).toEqual([...range(0, count).map((index) => 6 * index), 0]);
    expectRefused(arena, 'OUT_OF_BOUNDS', () => workers.par.run('weigh', first, 10 * count));
    expectRefused(arena, 'INVALID_ARGUMENT', () => workers.par.forEachN(rows, first, 1, 'weigh'), /run takes programs/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => workers.par.run('bump', first, 1), /a program/);
    await workers.close();
  },
);

test('a program on another arena is refused, since each thread would write its own', async () => {
  const start = Workers.start(new Arena(64, { shared: true }), () => jobs(new Arena(64)), { threads: 2, spawn });
  await expect(start).rejects.toThrow(/each program must be on the arena that the jobs are given, but is "weigh"/);
});
