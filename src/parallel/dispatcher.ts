import type { View } from '../arena/views/view.js';
import { sleepAsync } from '../containers/rings/waiting.js';
import { ArenaError } from '../support/errors.js';
import { alignUp } from '../types/struct.js';
import type { Type } from '../types/type.js';
import { type ControlBlock, MAX_TYPE_UNITS, Signal, SPIN_COUNT } from './control-block.js';
import { aggregate, workerFailed } from './failures.js';
import { Action, Plan, type PlanRunner } from './plan.js';
import { STOP_MS, type Thread } from './thread.js';
import { typeToData } from './type-codec.js';

/** Enough chunks that a thread which starts late or runs slowly holds up little. */
const CHUNKS_PER_THREAD = 16;
/** The chunks of a program are multiples of this, so that all run whole vectors, and columns split between cache lines. */
const PROGRAM_CHUNK = 64;
/** A waiting caller wakes this often to see whether anything still moves. */
const WATCH_MS = 100;

/** @internal Hands plans to the workers, and waits for them. */
export class Dispatcher {
  readonly threads: Thread[] = [];
  private readonly typeTexts: string[] = [''];
  private readonly typeIds = new WeakMap<Type, number>();
  private round = 0;
  private lastProgress = 0;
  private stillMs = 0;
  private hasTimedOut = false;

  constructor(
    readonly control: ControlBlock,
    private readonly timeoutMs: number,
  ) {}

  requireAlive(operation: string): void {
    for (let worker = 0; worker < this.threads.length; worker++) {
      if (!this.control.isDead(worker)) continue;
      const what = this.hasTimedOut
        ? `no worker made progress for ${this.timeoutMs} ms, so all were ended; raise timeoutMs if one chunk takes that long`
        : 'a worker has exited or was terminated; close these workers and start new ones';
      throw workerFailed(operation, what);
    }
  }

  /** Starts the workers. With `isSerial`, the first of them does it all. `to` stores a job's results. */
  start(plan: Int32Array, args: Float64Array, to: View | undefined, callerShare: number, isSerial: boolean): void {
    const { control } = this;
    const { signals } = control;
    if (to !== undefined) {
      const id = this.typeIds.get(to.type) ?? this.addType(to.type);
      control.postType(id, this.typeTexts[id]);
      signals[Signal.TargetFieldOffset] = to.fieldOffset;
    }
    for (let word = 0; word < Plan.Words; word++) control.plan[word] = plan[word];
    for (let index = 0; index < args.length; index++) control.args[index] = args[index];
    const threadCount = isSerial ? 1 : this.threads.length + callerShare;
    // An overlapping copy may have to run backwards, and so cannot be cut.
    const isWhole = isSerial && plan[Plan.Action] === Action.Copy;
    signals[Signal.Threads] = threadCount;
    const size = Math.ceil(plan[Plan.Count] / (isWhole ? 1 : threadCount * CHUNKS_PER_THREAD));
    signals[Signal.ChunkSize] = plan[Plan.Action] === Action.Run ? alignUp(size, PROGRAM_CHUNK) : size;
    signals[Signal.CallerShare] = callerShare;
    signals[Signal.NextChunk] = threadCount;
    signals[Signal.Failed] = 0;
    this.stillMs = 0;
    this.round = control.announce();
  }

  /** Does the caller's share, and blocks until the workers have done theirs. */
  join(operation: string, runner: PlanRunner, to: View | undefined): void {
    const { control } = this;
    const { plan, signals } = control;
    const count = plan[Plan.Count];
    const size = signals[Signal.ChunkSize];
    let ownFailure: unknown[] | undefined;
    try {
      for (let start = 0; start < count; start = control.takeChunk(count)) {
        runner.run(plan, start, Math.min(size, count - start), to);
      }
    } catch (thrown) {
      Atomics.store(signals, Signal.Failed, 1);
      ownFailure = [thrown];
    }
    for (let spins = 0; ; spins++) {
      const reports = Atomics.load(signals, Signal.Reports);
      if (this.isOver()) break;
      if (spins >= SPIN_COUNT && Atomics.wait(signals, Signal.Reports, reports, WATCH_MS) === 'timed-out')
        this.watch(WATCH_MS);
    }
    this.conclude(operation, ownFailure);
  }

  async finished(operation: string): Promise<void> {
    const { signals } = this.control;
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
    this.control.close();
    const haveStopped = await Promise.all(this.threads.map((thread) => thread.stop(isGraceful, this.round)));
    if (haveStopped.every(Boolean)) return;
    const what = `a worker has not stopped ${STOP_MS} ms after it was terminated, and may still write; use this arena no more`;
    throw workerFailed(operation, what, cause);
  }

  private addType(type: Type): number {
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
    for (let worker = 0; worker < this.threads.length; worker++) {
      if (!this.control.hasFinished(worker, this.round) && !this.control.isDead(worker)) return false;
    }
    return true;
  }

  /** Ends all workers after `timeoutMs` without progress, since one may hang or be killed without any signal. */
  private watch(elapsedMs: number): void {
    const { signals } = this.control;
    const progress = Atomics.load(signals, Signal.NextChunk) + Atomics.load(signals, Signal.Reports);
    this.stillMs = progress === this.lastProgress ? this.stillMs + elapsedMs : 0;
    this.lastProgress = progress;
    if (this.stillMs < this.timeoutMs) return;
    this.hasTimedOut = true;
    this.control.close();
    for (const thread of this.threads) thread.terminate();
  }

  private conclude(operation: string, ownFailure: unknown[] | undefined): void {
    this.requireAlive(operation);
    if (this.control.signals[Signal.Failed] === 0) return;
    const failures = this.threads
      .map((_, worker) => this.control.takeFailure(worker))
      .filter((failure) => failure !== undefined);
    throw aggregate(operation, [...(ownFailure ?? []), ...failures]);
  }
}
