// Ends workers in every state, on any host, and reports whether they wrote afterwards.
import { Arena, u8, Workers } from 'flatarena';
import { A_WHILE, ENDING, FOR_EVER, jobs, partsOf, RELEASED, STALLS, WORD_BYTES, WRITTEN } from './closing-jobs.js';

const TIMEOUT_MS = 3000;
/** Longer than any of the jobs goes without a write. */
const WATCH_MS = 1500;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs a job on `count` elements, and lets the time limit end it. */
const timeOut = (job, count) => ({
  timeoutMs: TIMEOUT_MS,
  act: ({ run }) => run(job, count),
});

/** Terminates the worker in the middle of a job. */
const terminate = (job, sampleCount = 0) => ({
  sampleCount,
  async act({ run, words, worker }) {
    const task = run(job, 1);
    while (Atomics.load(words, WRITTEN) === 0) await sleep(1);
    worker.terminate();
    await task;
  },
});

const CASES = {
  idle: { act: ({ run }) => run('write', 1) },
  'idle, terminated': { act: ({ run, worker }) => run('write', 1).then(() => void worker.terminate()) },
  'async job': { act: ({ run }) => run('later', 1) },
  'long job, timed out': timeOut('linger', 1),
  'endless job, timed out': timeOut('endless', 1),
  // The first of 16 chunks takes four seconds.
  'slow elements, timed out': timeOut('slow', 16 * 160),
  'long job, terminated': terminate('linger'),
  'built-in, terminated': terminate('sort', 1 << 22),
  'loop of built-ins, terminated': terminate('fill', 1 << 22),
  'long factory, failed start': { stalls: A_WHILE },
  'endless factory, failed start': { stalls: FOR_EVER },
};

function newArena(sampleCount) {
  const arena = new Arena(WORD_BYTES + Math.max(sampleCount * 8, 4096), { shared: true });
  const first = arena.alloc(arena.capacity);
  const parts = partsOf(arena);
  for (let index = 0; index < sampleCount; index++) parts.samples[index] = 2 + Math.sin(index);
  return { arena, first, ...parts };
}

async function watch({ words, samples }) {
  Atomics.store(words, WRITTEN, 0);
  samples.fill(0);
  await sleep(WATCH_MS);
  return Atomics.load(words, WRITTEN) === 0 && samples.every((sample) => sample === 0) ? 'still' : 'written';
}

const describe = (error) => `${error.code}${/may still write/.test(error.message) ? ', may still write' : ''}`;

/** Starts the workers, and returns the rest of the case. */
async function prepare({ act, sampleCount = 0, timeoutMs }, spawn) {
  const { arena, first, words, samples } = newArena(sampleCount);
  const worker = spawn();
  const workers = await Workers.start(arena, jobs, { threads: 2, spawn: () => worker, timeoutMs });
  const run = (job, count) => workers.task.forEachN(arena.view(u8), first, count, job);
  return async () => {
    const call = await act({ run, words, worker }).then(() => 'done', describe);
    Atomics.store(words, ENDING, 1);
    const closing = await workers.close().then(() => watch({ words, samples }), describe);
    Atomics.store(words, RELEASED, 1);
    return `${call}; ${closing}`;
  };
}

async function failToStart({ stalls }, spawn) {
  const parts = newArena(0);
  parts.words[STALLS] = stalls;
  const call = await Workers.start(parts.arena, jobs, { threads: 3, spawn }).then(() => 'done', describe);
  const outcome = `${call}; ${await watch(parts)}`;
  Atomics.store(parts.words, RELEASED, 1);
  return outcome;
}

/** For each case, how its call ended, and then how `close` failed or what the arena did after it. */
export async function closingOutcomes(spawn, names = Object.keys(CASES)) {
  // They start in turn, since the time limit holds for that too, and then wait side by side.
  const rests = [];
  for (const each of names.map((name) => CASES[name]))
    rests.push(each.stalls ? () => failToStart(each, spawn) : await prepare(each, spawn));
  return Object.fromEntries(await Promise.all(rests.map(async (rest, index) => [names[index], await rest()])));
}
