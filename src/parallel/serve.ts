import { Arena } from '../arena/arena.js';
import type { SharedArena } from '../arena/sharing.js';
import { ArenaView } from '../arena/views/arena-view.js';
import type { View } from '../arena/views/view.js';
import { requireFunction } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { liveArray } from '../support/live-arrays.js';
import { ARG_COUNT, ControlBlock, Signal, SPIN_COUNT, Stage } from './control-block.js';
import { describeFailure } from './failures.js';
import { Action, isJob, Plan, PlanRunner } from './plan.js';
import { typeFromData } from './type-codec.js';

/** Makes a thread's jobs. `args` holds the numbers of the current call, as the caller left them in `workers.args`. */
export type JobFactory<Jobs> = (arena: Arena, args: Float64Array) => Jobs;

/** The caller's reply to a worker's `hello` message. */
export interface Setup {
  readonly flatarena: 'setup';
  readonly arena: SharedArena;
  readonly control: SharedArrayBuffer;
  readonly workers: number;
  readonly index: number;
  readonly names: readonly string[];
  /** A Web Lock for the worker to hold until it ends, or only while it serves if there is an `exitPort`. */
  readonly lock?: string;
  /** A port for the worker to keep until it ends. */
  readonly exitPort?: object;
}

export type WorkerMessage =
  { readonly flatarena: 'hello' | 'ready' } | { readonly flatarena: 'failed'; readonly failure: string };

interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: 'message', listener: (event: { readonly data?: Setup }) => void): void;
  removeEventListener?: Port['addEventListener'];
  close?(): void;
}

/** Keeps the ports from being collected: closing one tells the caller that this thread has ended. */
const exitPorts: unknown[] = [];

function nextRound({ signals }: ControlBlock, last: number): number {
  for (let spins = 0; ; spins++) {
    const round = Atomics.load(signals, Signal.Round);
    if (round !== last) return round;
    if (spins >= SPIN_COUNT) Atomics.wait(signals, Signal.Round, last);
  }
}

/** Readies a worker, and returns the loop that serves until the caller closes. */
function prepare(
  factory: JobFactory<object>,
  control: ControlBlock,
  { arena: shared, names, index }: Setup,
): () => void {
  const arena = Arena.attach(shared);
  const args = liveArray(ARG_COUNT);
  const made = factory(arena, args) as Record<string, unknown>;
  const jobs = names.map((name) => {
    const job = made?.[name];
    if (isJob(job)) return job;
    throw invalid('serve', `the job ${name}`, 'a function or a program, as it is for the caller', job);
  });
  const { plan, signals } = control;
  const runner = new PlanRunner(arena._memory, jobs, args);
  const viewsById: View[] = [];
  // The caller may be blocked, and then cannot receive the worker's exit event.
  (globalThis as { process?: { on?(event: string, listener: () => void): void } }).process?.on?.('exit', () =>
    control.reportDead(index),
  );

  function work(): void {
    if (index >= signals[Signal.Threads]) return;
    const own = runner.argsOf(plan);
    for (let arg = 0; arg < own.length; arg++) own[arg] = control.args[arg];
    const typeId = signals[Signal.TypeId];
    if (plan[Plan.Action] === Action.Transform)
      viewsById[typeId] ??= new ArenaView(arena, typeFromData(JSON.parse(control.readType())));
    const count = plan[Plan.Count];
    const size = signals[Signal.ChunkSize];
    for (let start = (index + signals[Signal.CallerShare]) * size; start < count; start = control.takeChunk(count)) {
      runner.run(plan, start, Math.min(size, count - start), viewsById[typeId], signals[Signal.TargetFieldOffset]);
    }
  }

  return () => {
    for (let round = nextRound(control, 0); signals[Signal.Closing] === 0; round = nextRound(control, round)) {
      try {
        work();
      } catch (thrown) {
        control.postFailure(index, thrown);
      }
      control.reportFinished(index, round);
    }
  };
}

/** Calls `run` once this thread holds the lock, or else without it. */
function withLock({ exitPort, lock }: Setup, run: (holdsLock: boolean) => void): void {
  if (lock === undefined || globalThis.navigator?.locks === undefined) {
    run(false);
    return;
  }
  let isGranted = false;
  const whileHeld = (): Promise<unknown> => {
    isGranted = true;
    run(true);
    // A held lock would keep a thread of Deno's worker_threads from ending by itself.
    return new Promise((release) => exitPort !== undefined && setTimeout(release));
  };
  // A browser refuses locks to a site that may store nothing.
  navigator.locks.request(lock, whileHeld).catch(() => isGranted || run(false));
}

/**
 * Makes this thread a worker of `Workers.start` until `close`. `jobs` is the same factory as the caller's, and `port`
 * leads to the caller. The thread does nothing else. Allocates to set up. @throws `INVALID_ARGUMENT` for a null `port`
 * @example
 * serve(jobs, parentPort ?? self);
 */
export function serve(jobs: JobFactory<object>, port: { postMessage(message: unknown): void } | null): void {
  requireFunction('serve', jobs);
  const caller = port as Port;
  if (typeof caller?.addEventListener !== 'function')
    throw invalid('serve', 'the port', "a worker's parentPort or self", port);
  const send = (message: WorkerMessage): void => caller.postMessage(message);
  const run = (setup: Setup, holdsLock: boolean): void => {
    const control = new ControlBlock(setup.workers, setup.control);
    try {
      if (control.enter(setup.index, holdsLock)) {
        const loop = prepare(jobs, control, setup);
        control.reportStage(setup.index, Stage.Serving);
        send({ flatarena: 'ready' });
        loop();
      }
    } catch (thrown) {
      send({ flatarena: 'failed', failure: describeFailure(thrown) });
    }
    control.reportStage(setup.index, Stage.Left);
    // On Deno a listener keeps the thread alive, even once its port is closed.
    caller.removeEventListener?.('message', onMessage);
    caller.close?.();
  };
  const onMessage = ({ data }: { readonly data?: Setup }): void => {
    if (data?.flatarena !== 'setup') return;
    exitPorts.push(data.exitPort);
    withLock(data, (holdsLock) => run(data, holdsLock));
  };
  caller.addEventListener('message', onMessage);
  // A browser drops a message that arrives before its listener, so the worker sends first.
  send({ flatarena: 'hello' });
}
