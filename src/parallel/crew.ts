import { ArenaError } from '../arena/errors.js';
import type { Type } from '../arena/type.js';
import type { View } from '../arena/view.js';
import { sleepAsync } from '../containers/waiting.js';
import type { Heap } from '../kernels/heap.js';
import { ARG_COUNT, type Board, MAX_TYPE_UNITS, Signal, SPINS } from './board.js';
import { Action, type Job, Plan, runPlan } from './plan.js';
import { STOP_MS, type Thread, workerFailed } from './thread.js';
import { typeToData } from './type-codec.js';

/** Enough chunks that a thread which starts late or runs slowly holds up little. */
const CHUNKS_PER_THREAD = 16;
/** A waiting caller wakes this often to see whether anything still moves. */
const WATCH_MS = 100;

/** Hands plans to the workers, and waits for them. */
export class Crew {
  readonly threads: Thread[] = [];
  readonly board: Board;
  private readonly heap: Heap;
  private readonly timeoutMs: number;
  private readonly typeTexts: string[] = [''];
  private readonly typeIds = new WeakMap<Type, number>();
  private round = 0;
  private lastProgress = 0;
  private stillMs = 0;
  private hasTimedOut = false;

  constructor(board: Board, heap: Heap, timeoutMs: number) {
    this.board = board;
    this.heap = heap;
    this.timeoutMs = timeoutMs;
  }

  /** Throws if a worker has died. */
  requireWhole(operation: string): void {
    for (let seat = 0; seat < this.threads.length; seat++) {
      if (!this.board.isDead(seat)) continue;
      const what = this.hasTimedOut
        ? `no worker made progress for ${this.timeoutMs} ms, so all were ended; raise timeoutMs if one chunk takes that long`
        : 'a worker has exited or was terminated; close these workers and start new ones';
      throw workerFailed(operation, what);
    }
  }

  /** Sets the workers going. With `isSerial`, the first of them does it all. `to` stores a job's results. */
  start(plan: Int32Array, args: Float64Array, to: View | undefined, callerShare: number, isSerial: boolean): void {
    const { board } = this;
    const { signals } = board;
    if (to !== undefined) {
      const id = this.typeIds.get(to.type) ?? this.register(to.type);
      board.postType(id, this.typeTexts[id]);
      signals[Signal.TargetShift] = to.shift;
    }
    for (let word = 0; word < Plan.Words; word++) board.plan[word] = plan[word];
    for (let index = 0; index < ARG_COUNT; index++) board.args[index] = args[index];
    const takers = isSerial ? 1 : this.threads.length + callerShare;
    // An overlapping copy may have to run backwards, and so cannot be cut.
    const isWhole = isSerial && plan[Plan.Action] === Action.Copy;
    signals[Signal.Takers] = takers;
    signals[Signal.ChunkSize] = Math.ceil(plan[Plan.Count] / (isWhole ? 1 : takers * CHUNKS_PER_THREAD));
    signals[Signal.CallerShare] = callerShare;
    signals[Signal.NextChunk] = takers;
    signals[Signal.Failed] = 0;
    this.stillMs = 0;
    this.round = board.announce();
  }

  /** Does the caller's share, and blocks until the workers have done theirs. */
  join(operation: string, job: Job, to: View | undefined): void {
    const { board } = this;
    const { plan, signals } = board;
    const count = plan[Plan.Count];
    const size = signals[Signal.ChunkSize];
    let ownFailure: unknown[] | undefined;
    try {
      for (let start = 0; start < count; start = board.takeChunk(count)) {
        runPlan(plan, this.heap, job, to, 0, start, Math.min(size, count - start));
      }
    } catch (thrown) {
      Atomics.store(signals, Signal.Failed, 1);
      ownFailure = [thrown];
    }
    for (let spins = 0; ; spins++) {
      const reports = Atomics.load(signals, Signal.Reports);
      if (this.isOver()) break;
      if (spins >= SPINS && Atomics.wait(signals, Signal.Reports, reports, WATCH_MS) === 'timed-out')
        this.watch(WATCH_MS);
    }
    this.conclude(operation, ownFailure);
  }

  /** Resolves when the workers have finished. */
  async finished(operation: string): Promise<void> {
    const { signals } = this.board;
    for (
      let reports = Atomics.load(signals, Signal.Reports);
      !this.isOver();
      reports = Atomics.load(signals, Signal.Reports)
    ) {
      this.watch(await sleepAsync(signals, Signal.Reports, reports, WATCH_MS));
    }
    this.conclude(operation, undefined);
  }

  /** Ends the workers, and rejects unless every one is known to have stopped. `cause` is why they had to. */
  async stop(operation: string, isGraceful: boolean, cause?: Error): Promise<void> {
    this.board.close();
    const haveStopped = await Promise.all(this.threads.map((thread) => thread.stop(isGraceful, this.round)));
    if (haveStopped.every(Boolean)) return;
    const what = `a worker has not stopped ${STOP_MS} ms after it was terminated, and may still write; use this arena no more`;
    throw workerFailed(operation, what, cause);
  }

  private register(type: Type): number {
    const text = JSON.stringify(typeToData(type));
    if (text.length > MAX_TYPE_UNITS) {
      throw new ArenaError(
        'INVALID_ARGUMENT',
        "Workers: the target's type has too many fields to describe to a worker; use forEachN and set",
      );
    }
    if (!this.typeTexts.includes(text)) this.typeTexts.push(text);
    const id = this.typeTexts.indexOf(text);
    this.typeIds.set(type, id);
    return id;
  }

  private isOver(): boolean {
    for (let seat = 0; seat < this.threads.length; seat++) {
      if (!this.board.hasFinished(seat, this.round) && !this.board.isDead(seat)) return false;
    }
    return true;
  }

  /** The last resort, for a worker that hangs or is killed without a sign. */
  private watch(elapsedMs: number): void {
    const { signals } = this.board;
    const progress = Atomics.load(signals, Signal.NextChunk) + Atomics.load(signals, Signal.Reports);
    this.stillMs = progress === this.lastProgress ? this.stillMs + elapsedMs : 0;
    this.lastProgress = progress;
    if (this.stillMs < this.timeoutMs) return;
    this.hasTimedOut = true;
    this.board.close();
    for (const thread of this.threads) thread.terminate();
  }

  private conclude(operation: string, ownFailure: unknown[] | undefined): void {
    this.requireWhole(operation);
    if (this.board.signals[Signal.Failed] === 0) return;
    const failures = this.threads
      .map((_, seat) => this.board.takeFailure(seat))
      .filter((failure) => failure !== undefined);
    throw aggregate(operation, [...(ownFailure ?? []), ...failures]);
  }
}

export function aggregate(operation: string, errors: readonly unknown[]): AggregateError {
  const message = (errors[0] as Error | undefined)?.message ?? 'a value that is not an Error';
  return new AggregateError(
    errors,
    `${operation}: the job threw in ${errors.length} of the threads, first with: ${message}`,
  );
}
