import { Arena } from '../arena/arena.js';
import { invalid, requireFunction } from '../arena/errors.js';
import type { SharedArena } from '../arena/sharing.js';
import type { View } from '../arena/view.js';
import { ARG_COUNT, Board, describeFailure, Signal, SPINS } from './board.js';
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
}

export type Greeting =
  { readonly flatarena: 'hello' | 'ready' } | { readonly flatarena: 'failed'; readonly failure: string };

interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: 'message', listener: (event: { readonly data?: Setup }) => void): void;
  close?(): void;
}

function nextRound({ signals }: Board, last: number): number {
  for (let spins = 0; ; spins++) {
    const round = Atomics.load(signals, Signal.Round);
    if (round !== last) return round;
    if (spins >= SPINS) Atomics.wait(signals, Signal.Round, last);
  }
}

/** Readies a worker, and returns the loop that serves until the caller closes. */
function prepare(
  factory: JobFactory<object>,
  { arena: shared, board: buffer, names, seat, workers }: Setup,
): () => void {
  const arena = Arena.attach(shared);
  const board = new Board(workers, buffer);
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
  caller.addEventListener('message', ({ data }) => {
    if (data?.flatarena !== 'setup') return;
    try {
      const loop = prepare(jobs, data);
      say({ flatarena: 'ready' });
      loop();
    } catch (thrown) {
      say({ flatarena: 'failed', failure: describeFailure(thrown) });
    }
    caller.close?.();
  });
  // A browser drops a message that arrives before its listener, so the worker speaks first.
  say({ flatarena: 'hello' });
}
