import { MAX_ARGUMENTS, MAX_SMALL_INTEGER } from '../support/limits.js';
import { describeFailure, FAILURE_UNITS, reviveFailure } from './failures.js';
import { Plan } from './plan.js';

export const ARG_COUNT = 8;

/** The words that threads signal through, each group on cache lines of its own. */
export const enum Signal {
  /** Changes with each call. Workers sleep on it. */
  Round = 0,
  Closing = 1,
  /** Elements in a chunk. Thread `t` starts with chunk `t`. */
  ChunkSize = 2,
  /** 1 if the caller takes the first chunk. */
  CallerShare = 3,
  TypeId = 4,
  TargetFieldOffset = 5,
  /** How many threads take chunks. */
  Threads = 6,
  NextChunk = 32,
  /** Set once a callback has thrown. */
  Failed = 33,
  /** Changes when a worker finishes or dies. The caller sleeps on it. */
  Reports = 64,
  Words = 96,
}

/** The words of each worker. */
const enum WorkerWord {
  FinishedRound = 0,
  IsDead = 1,
  HasFailure = 2,
  Stage = 3,
  HoldsLock = 4,
  Words = 32,
}

export const enum Stage {
  /** Has not touched the arena. */
  Outside = 0,
  InFactory = 1,
  Serving = 2,
  Left = 3,
}

/** How many times a thread polls before it sleeps. At some 5 ns each, that takes less time than waking it would. */
export const SPIN_COUNT = 3000;
export const MAX_TYPE_UNITS = 32_767;

function writeText(units: Uint16Array, text: string): void {
  units[0] = text.length;
  for (let index = 0; index < text.length; index++) units[index + 1] = text.charCodeAt(index);
}

function readText(units: Uint16Array): string {
  return Array.from(units.subarray(1, 1 + units[0]), (unit) => String.fromCharCode(unit)).join('');
}

/** The shared memory through which a caller and its workers talk. */
export class ControlBlock {
  readonly buffer: SharedArrayBuffer;
  readonly signals: Int32Array;
  readonly plan: Int32Array;
  readonly args: Float64Array;
  private readonly workerWords: Int32Array;
  private readonly typeText: Uint16Array;
  private readonly failures: Uint16Array;

  constructor(workers: number, existing?: SharedArrayBuffer) {
    const sizes = [
      Signal.Words * 4,
      workers * WorkerWord.Words * 4,
      MAX_ARGUMENTS * 8,
      Plan.Words * 4,
      (MAX_TYPE_UNITS + 1) * 2,
      workers * FAILURE_UNITS * 2,
    ];
    const startOf = (part: number): number => sizes.slice(0, part).reduce((sum, size) => sum + size, 0);
    this.buffer = existing ?? new SharedArrayBuffer(startOf(sizes.length));
    this.signals = new Int32Array(this.buffer, 0, Signal.Words);
    this.workerWords = new Int32Array(this.buffer, startOf(1), workers * WorkerWord.Words);
    this.args = new Float64Array(this.buffer, startOf(2), MAX_ARGUMENTS);
    this.plan = new Int32Array(this.buffer, startOf(3), Plan.Words);
    this.typeText = new Uint16Array(this.buffer, startOf(4), MAX_TYPE_UNITS + 1);
    this.failures = new Uint16Array(this.buffer, startOf(5));
  }

  /** Starts the workers on the plan that has been written, and returns the round. */
  announce(): number {
    const round = (this.signals[Signal.Round] + 1) & MAX_SMALL_INTEGER;
    Atomics.store(this.signals, Signal.Round, round);
    Atomics.notify(this.signals, Signal.Round);
    return round;
  }

  /** Tells the workers to stop: none starts up, or starts another round or chunk. */
  close(): void {
    Atomics.store(this.signals, Signal.Closing, 1);
    Atomics.store(this.signals, Signal.Failed, 1);
    this.announce();
  }

  /** False if the caller is closing. Each side writes before it reads, so a caller that closes sees every worker. */
  enter(worker: number, holdsLock: boolean): boolean {
    Atomics.store(this.workerWords, worker * WorkerWord.Words + WorkerWord.HoldsLock, holdsLock ? 1 : 0);
    this.reportStage(worker, Stage.InFactory);
    return Atomics.load(this.signals, Signal.Closing) === 0;
  }

  reportStage(worker: number, stage: Stage): void {
    Atomics.store(this.workerWords, worker * WorkerWord.Words + WorkerWord.Stage, stage);
  }

  stageOf(worker: number): Stage {
    return Atomics.load(this.workerWords, worker * WorkerWord.Words + WorkerWord.Stage);
  }

  holdsLock(worker: number): boolean {
    return Atomics.load(this.workerWords, worker * WorkerWord.Words + WorkerWord.HoldsLock) !== 0;
  }

  /** The first element of the next chunk that nobody has taken, or `count` if the work is over. */
  takeChunk(count: number): number {
    const { signals } = this;
    if (Atomics.load(signals, Signal.Failed) !== 0) return count;
    const chunk = Atomics.add(signals, Signal.NextChunk, 1);
    const size = signals[Signal.ChunkSize];
    return chunk > count / size ? count : chunk * size;
  }

  reportFinished(worker: number, round: number): void {
    this.report(worker * WorkerWord.Words + WorkerWord.FinishedRound, round);
  }

  reportDead(worker: number): void {
    Atomics.store(this.signals, Signal.Failed, 1);
    this.report(worker * WorkerWord.Words + WorkerWord.IsDead, 1);
  }

  hasFinished(worker: number, round: number): boolean {
    return Atomics.load(this.workerWords, worker * WorkerWord.Words + WorkerWord.FinishedRound) === round;
  }

  isDead(worker: number): boolean {
    return Atomics.load(this.workerWords, worker * WorkerWord.Words + WorkerWord.IsDead) !== 0;
  }

  postType(id: number, text: string): void {
    if (this.signals[Signal.TypeId] !== id) writeText(this.typeText, text);
    this.signals[Signal.TypeId] = id;
  }

  readType(): string {
    return readText(this.typeText);
  }

  postFailure(worker: number, thrown: unknown): void {
    Atomics.store(this.signals, Signal.Failed, 1);
    writeText(this.failures.subarray(worker * FAILURE_UNITS), describeFailure(thrown));
    this.workerWords[worker * WorkerWord.Words + WorkerWord.HasFailure] = 1;
  }

  takeFailure(worker: number): Error | undefined {
    const flag = worker * WorkerWord.Words + WorkerWord.HasFailure;
    if (this.workerWords[flag] === 0) return undefined;
    this.workerWords[flag] = 0;
    return reviveFailure(readText(this.failures.subarray(worker * FAILURE_UNITS)));
  }

  private report(workerWord: number, value: number): void {
    Atomics.store(this.workerWords, workerWord, value);
    // Kept small, since Chrome would box a large count.
    if (Atomics.add(this.signals, Signal.Reports, 1) > MAX_SMALL_INTEGER / 2)
      Atomics.and(this.signals, Signal.Reports, 0xffff);
    Atomics.notify(this.signals, Signal.Reports);
  }
}
