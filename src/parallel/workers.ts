import { type Arena, requireArena } from '../arena/arena.js';
import { describeShared } from '../arena/sharing.js';
import type { View } from '../arena/views/view.js';
import { requireBlocking } from '../containers/rings/waiting.js';
import { requireBetween, requireFunction, requireOptions } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { liveArray } from '../support/live-arrays.js';
import { ARG_COUNT, ControlBlock } from './control-block.js';
import { Dispatcher } from './dispatcher.js';
import { aggregate, workerFailed } from './failures.js';
import { Action, isJob, isProgram, type Job, Plan, PlanRunner } from './plan.js';
import { type Executor, Planner } from './planner.js';
import type { Policy, Programs } from './policy.js';
import type { JobFactory } from './serve.js';
import { Thread, type WorkerLike, within } from './thread.js';

/** The options of `Workers.start`. */
export interface WorkersOptions {
  /** How many threads share a `par` call, the caller included. */
  readonly threads: number;
  /** Makes a worker whose file calls `serve` with the same jobs. */
  readonly spawn: () => WorkerLike;
  /** How long workers may take to start, or go without progress, before they count as dead. 30,000 by default. */
  readonly timeoutMs?: number;
}

/** Below this a fill or copy is over before a worker has woken. */
const PARALLEL_MIN_BYTES = 1 << 19;
const MAX_THREADS = 256;
const ALGORITHMS = [
  'forEachN',
  'forEach',
  'generateN',
  'generate',
  'fillN',
  'fill',
  'copyN',
  'move',
  'transform',
  'run',
] as const;

/**
 * Threads that run algorithms on a shared arena.
 * @example
 * const workers = await Workers.start(arena, jobs, { threads: 4, spawn: () => new Worker(url) });
 * workers.args[0] = dt;
 * workers.par.forEachN(particles, first, count, 'step');
 */
export class Workers<Jobs = Record<never, never>> {
  /** Eight numbers for the jobs, such as `dt`. Each call hands them to every thread as they are at that moment. */
  readonly args: Float64Array;
  /** The jobs that are programs of `vectorize`. `run` hands a program's `args` to every thread as they are here. */
  readonly programs: Programs<Jobs>;
  /** On the caller alone. */
  readonly seq: Policy<Jobs>;
  /** On the caller and the workers. Blocks until all are done, and makes no garbage. */
  readonly par: Policy<Jobs>;
  /** On the workers, one call after another. Never throws: it rejects. */
  readonly task: Policy<Jobs, true>;
  private readonly dispatcher: Dispatcher;
  private readonly runner: PlanRunner;
  private isInPar = false;
  private openTasks = 0;
  private lastTask: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined = undefined;

  private constructor(arena: Arena, dispatcher: Dispatcher, jobs: ReadonlyMap<string, Job>, args: Float64Array) {
    const numbers = new Map([...jobs.keys()].map((name, number) => [name, number]));
    const list = [...jobs.values()];
    const policy = (executor: Executor): Planner => new Planner(arena, numbers, list, executor);
    this.args = args;
    this.dispatcher = dispatcher;
    this.runner = new PlanRunner(arena._memory, list, args);
    this.programs = Object.fromEntries([...jobs].filter(([, job]) => isProgram(job))) as Programs<Jobs>;
    this.seq = policy({ admit() {}, run: (_, plan, to) => this.runHere(plan, to) }) as unknown as Policy<Jobs>;
    this.par = policy({
      admit: (operation) => this.admitPar(operation),
      run: (operation, plan, to, isSerial) => this.runPar(operation, plan, to, isSerial),
    }) as unknown as Policy<Jobs>;
    const entries = ALGORITHMS.map((name) => [
      name,
      (...parameters: unknown[]) => this.enqueue(name, parameters, policy),
    ]);
    this.task = Object.fromEntries(entries);
  }

  /**
   * Starts `options.threads - 1` workers on `arena`. Each thread calls `jobs` to make its jobs. Allocates.
   * @throws `WORKER_FAILED` if one fails to start (all are stopped), `INVALID_ARGUMENT` for an unshared arena,
   * `STALE_HANDLE`
   */
  static async start<Jobs extends object>(
    arena: Arena,
    jobs: JobFactory<Jobs>,
    options: WorkersOptions,
  ): Promise<Workers<Jobs>> {
    requireArena('Workers.start', arena);
    requireFunction('Workers.start', jobs);
    requireOptions('Workers.start', options, ['threads', 'spawn', 'timeoutMs']);
    const { spawn, threads, timeoutMs = 30_000 } = options;
    requireBetween('Workers.start', 'threads', threads, 1, MAX_THREADS);
    if (typeof spawn !== 'function') throw invalid('Workers.start', 'spawn', 'a function that makes a Worker', spawn);
    if (typeof timeoutMs !== 'number' || !(timeoutMs > 0))
      throw invalid('Workers.start', 'timeoutMs', 'more than 0', timeoutMs);
    const shared = describeShared('Workers.start', arena);
    const args = liveArray(ARG_COUNT);
    const made = new Map(Object.entries(jobs(arena, args) ?? {}).filter(([, job]) => isJob(job)));
    for (const [name, job] of made) {
      if (isProgram(job) && job.source.memory !== arena._memory)
        throw invalid('Workers.start', 'each program', 'on the arena that the jobs are given', name);
    }

    const workers = threads - 1;
    const control = new ControlBlock(workers);
    const dispatcher = new Dispatcher(control, timeoutMs);
    try {
      const setup = {
        flatarena: 'setup',
        arena: shared,
        control: control.buffer,
        workers,
        names: [...made.keys()],
      } as const;
      for (let index = 0; index < workers; index++)
        dispatcher.threads.push(new Thread(spawn(), control, { ...setup, index }));
      if (!(await within(timeoutMs, Promise.all(dispatcher.threads.map((thread) => thread.ready))))) {
        throw workerFailed('Workers.start', `a worker did not answer in ${timeoutMs} ms; its file must call serve`);
      }
    } catch (cause) {
      const error = cause instanceof ArenaError ? cause : workerFailed('Workers.start', `spawn threw ${cause}`, cause);
      await dispatcher.stop('Workers.start', false, error);
      throw error;
    }
    return new Workers(arena, dispatcher, made, args);
  }

  /**
   * Waits for the tasks that were asked for, then ends the workers. Once it resolves, none of them writes to the arena.
   * Allocates. @throws `WORKER_FAILED`, as a rejection, if the host does not stop one
   */
  close(): Promise<void> {
    this.closing ??= this.lastTask.then(() => this.dispatcher.stop('close', true));
    return this.closing;
  }

  private requireOpen(operation: string): void {
    if (this.closing !== undefined)
      throw new ArenaError('STALE_HANDLE', `${operation}: these workers were closed; start new ones`);
  }

  private admitPar(operation: string): void {
    requireBlocking(operation, this.dispatcher.control.signals, 'use workers.task in place of workers.par');
    this.requireOpen(operation);
    if (this.isInPar || this.openTasks > 0) {
      throw new ArenaError(
        'INVALID_ARGUMENT',
        `${operation}: the workers are busy; await their tasks first, and inside a job use no par`,
      );
    }
    this.dispatcher.requireAlive(operation);
  }

  private staysHere(plan: Int32Array): boolean {
    const isSmall = plan[Plan.Action] >= Action.Fill && plan[Plan.Count] * plan[Plan.Size] < PARALLEL_MIN_BYTES;
    return isSmall || this.dispatcher.threads.length === 0;
  }

  private runHere(plan: Int32Array, to: View | undefined): void {
    this.runner.run(plan, 0, plan[Plan.Count], to);
  }

  private runHereAggregating(operation: string, plan: Int32Array, to: View | undefined): void {
    try {
      this.runHere(plan, to);
    } catch (thrown) {
      throw aggregate(operation, [thrown]);
    }
  }

  private runPar(operation: string, plan: Int32Array, to: View | undefined, isSerial: boolean): void {
    this.isInPar = true;
    try {
      if (isSerial || this.staysHere(plan)) {
        this.runHereAggregating(operation, plan, to);
      } else {
        this.dispatcher.start(plan, this.runner.argsOf(plan), to, 1, false);
        this.dispatcher.join(operation, this.runner, to);
      }
    } finally {
      this.isInPar = false;
    }
  }

  private async enqueue(
    name: (typeof ALGORITHMS)[number],
    parameters: unknown[],
    policy: (executor: Executor) => Planner,
  ): Promise<number> {
    this.requireOpen(name);
    const program = name === 'run' ? (this.programs as Record<string, unknown>)[parameters[0] as string] : undefined;
    const args = (isProgram(program) ? program.values : this.args).slice();
    const turn = this.openTasks > 0 || this.isInPar ? this.lastTask : undefined;
    const perform = async (): Promise<number> => {
      let finished: Promise<void> | undefined;
      const planner = policy({
        admit: (operation) => this.dispatcher.requireAlive(operation),
        run: (operation, plan, to, isSerial) => {
          if (this.staysHere(plan))
            return withArgs(this.runner.argsOf(plan), args, () => this.runHereAggregating(operation, plan, to));
          this.dispatcher.start(plan, args, to, 0, isSerial);
          finished = this.dispatcher.finished(operation);
        },
      });
      const end: number = Reflect.apply(planner[name], planner, parameters);
      await finished;
      return end;
    };
    this.openTasks++;
    const result = (turn === undefined ? perform() : turn.then(perform)).finally(() => this.openTasks--);
    this.lastTask = result.catch(() => {});
    return result;
  }
}

/** Runs a task on the caller with the numbers that it was asked for with. */
function withArgs(own: Float64Array, args: Float64Array, action: () => void): void {
  const current = own.slice();
  own.set(args);
  try {
    action();
  } finally {
    own.set(current);
  }
}
