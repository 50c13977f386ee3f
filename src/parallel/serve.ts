import { Arena } from '../arena/arena.js';
import { invalid, requireFunction } from '../arena/errors.js';
import type { SharedArena } from '../arena/sharing.js';
import type { View } from '../arena/view.js';
import { ARG_COUNT, Board, describeFailure, Signal, SPINS, Stage } from './board.js';
import { Action, type Job, Plan, runPlan } from './plan.js';
import { typeFromData } from './type-codec.js';

/** Makes a thread's jobs. `args` holds the numbers of the current call, as the caller left them in `workers.args`. */
export type JobFactory<Jobs> = (arena: Arena, args: Float64Array) => Jobs;

/** From the caller to a worker that has said hello. */
export interface Setup {
  readonly flatarena: 'setup';
  readonly arena: SharedArena;
  readonly board: SharedArrayBuffer;
  readonly workers: number;
  readonly seat: number;
  readonly names: readonly string[];
  /** A Web Lock to hold: for life, unless there is a lifeline. */
  readonly lock?: string;
  /** A port to keep for life. */
  readonly lifeline?: object;
}

export type Greeting =
  { readonly flatarena: 'hello' | 'ready' } | { readonly flatarena: 'failed'; readonly failure: string };

interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: 'message', listener: (event: { readonly data?: Setup }) => void): void;
  removeEventListener?: Port['addEventListener'];
  close?(): void;
}

/** A port that was collected would close, and so tell the caller that this thread has ended. */
const lifelines: unknown[] = [];

function nextRound({ signals }: Board, last: number): number {
  for (let spins = 0; ; spins++) {
    const round = Atomics.load(signals, Signal.Round);
    if (round !== last) return round;
    if (spins >= SPINS) Atomics.wait(signals, Signal.Round, last);
  }
}

/** Readies a worker, and returns the loop that serves until the caller closes. */
function prepare(factory: JobFactory<object>, board: Board, { arena: shared, names, seat }: Setup): () => void {
  const arena = Arena.attach(shared);
  const args = new Float64Array(ARG_COUNT);
  const made = factory(arena, args) as Record<string, Job>;
  const jobs = names.map((name) => {
    if (typeof made?.[name] !== 'function')
      throw invalid('serve', `the job ${name}`, 'a function, as it is for the caller', made?.[name]);
    return made[name];
  });
  const { plan, signals } = board;
  const viewsById: View[] = [];
  // The caller may be blocked, and so cannot hear the worker's exit event.
  (globalThis as { process?: { on?(event: string, listener: () => void): void } }).process?.on?.('exit', () =>
    board.reportDead(seat),
  );

  function work(): void {
    if (seat >= signals[Signal.Takers]) return;
    for (let index = 0; index < ARG_COUNT; index++) args[index] = board.args[index];
    const typeId = signals[Signal.TypeId];
    if (plan[Plan.Action] === Action.Transform)
      viewsById[typeId] ??= arena.view(typeFromData(JSON.parse(board.readType())));
    const count = plan[Plan.Count];
    const size = signals[Signal.ChunkSize];
    for (let start = (seat + signals[Signal.CallerShare]) * size; start < count; start = board.takeChunk(count)) {
      runPlan(
        plan,
        arena.heap,
        jobs[plan[Plan.Job]],
        viewsById[typeId],
        signals[Signal.TargetShift],
        start,
        Math.min(size, count - start),
      );
    }
  }

  return () => {
    for (let round = nextRound(board, 0); signals[Signal.Closing] === 0; round = nextRound(board, round)) {
      try {
        work();
      } catch (thrown) {
        board.postFailure(seat, thrown);
      }
      board.reportFinished(seat, round);
    }
  };
}

/** Calls `run` once this thread holds the lock, or else without it. */
function withLock({ lifeline, lock }: Setup, run: (holdsLock: boolean) => void): void {
  if (lock === undefined || globalThis.navigator?.locks === undefined) {
    run(false);
    return;
  }
  let isGranted = false;
  const hold = (): Promise<unknown> => {
    isGranted = true;
    run(true);
    // A held lock would keep a thread of Deno's worker_threads from ending by itself.
    return new Promise((release) => lifeline !== undefined && setTimeout(release));
  };
  // A browser refuses locks to a site that may store nothing.
  navigator.locks.request(lock, hold).catch(() => isGranted || run(false));
}

/**
 * Makes this thread one of the workers of `Workers.start`. From then until `close`, it does nothing else.
 *
 * @example
 * serve(jobs, parentPort ?? self);
 */
export function serve(jobs: JobFactory<object>, port: { postMessage(message: unknown): void } | null): void {
  requireFunction('serve', jobs);
  const caller = port as Port;
  if (typeof caller?.addEventListener !== 'function')
    throw invalid('serve', 'the port', "a worker's parentPort or self", port);
  const say = (greeting: Greeting): void => caller.postMessage(greeting);
  const attend = (setup: Setup, holdsLock: boolean): void => {
    const board = new Board(setup.workers, setup.board);
    try {
      if (board.enter(setup.seat, holdsLock)) {
        const loop = prepare(jobs, board, setup);
        board.reportStage(setup.seat, Stage.Serving);
        say({ flatarena: 'ready' });
        loop();
      }
    } catch (thrown) {
      say({ flatarena: 'failed', failure: describeFailure(thrown) });
    }
    board.reportStage(setup.seat, Stage.Left);
    // On Deno a listener keeps the thread alive, even once its port is closed.
    caller.removeEventListener?.('message', hear);
    caller.close?.();
  };
  const hear = ({ data }: { readonly data?: Setup }): void => {
    if (data?.flatarena !== 'setup') return;
    lifelines.push(data.lifeline);
    withLock(data, (holdsLock) => attend(data, holdsLock));
  };
  caller.addEventListener('message', hear);
  // A browser drops a message that arrives before its listener, so the worker speaks first.
  say({ flatarena: 'hello' });
}
