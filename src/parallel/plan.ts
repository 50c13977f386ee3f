import type { View } from '../arena/views/view.js';
import { copyElements } from '../kernels/copy.js';
import { repeatElement } from '../kernels/fill.js';
import type { ElementLayout, Memory } from '../kernels/memory.js';
import { Kind } from '../kernels/numbers.js';
import { convertLoops, type Visit, visitElements } from '../kernels/visit.js';
import type { CompiledProgram } from '../simd/vectorize.js';

export const enum Action {
  Visit = 0,
  /** Also for `generate`, whose source is the indices: offset 0, stride 1. */
  Transform = 1,
  /** A program of `vectorize`. */
  Run = 2,
  /** The first target element holds the value already. */
  Fill = 3,
  Copy = 4,
}

/** The words of a checked call. For `Fill` and `Copy`, the offsets are those of the values, not of their records. */
export const enum Plan {
  Action = 0,
  Job = 1,
  Count = 2,
  Source = 3,
  SourceStride = 4,
  Target = 5,
  TargetStride = 6,
  /** Of one value. */
  Size = 7,
  Mask = 8,
  Words = 9,
}

/** @internal */
export type Job = Visit | CompiledProgram;

/** @internal */
export function isProgram(job: unknown): job is CompiledProgram {
  return (job as CompiledProgram | undefined)?.flatarena === 'program';
}

/** @internal */
/** The result of `compile`, whichever back end it has. */
export function isCompiled(job: unknown): boolean {
  return typeof job === 'function' && 'hostCalls' in job;
}

export function isJob(job: unknown): job is Job {
  return typeof job === 'function' || isProgram(job);
}

/** Stands in for a view of a plan's source or target, which a worker does not have. */
class PlannedLayout implements ElementLayout {
  readonly fieldOffset = 0;
  readonly kind = Kind.None;
  size = 0;
  mask = 0;
  stride = 0;

  constructor(readonly memory: Memory) {}
}

/** @internal Carries out plans, or parts of them, in one thread. */
export class PlanRunner {
  private readonly from: PlannedLayout;
  private readonly to: PlannedLayout;

  constructor(
    memory: Memory,
    private readonly jobs: readonly Job[],
    private readonly args: Float64Array,
  ) {
    this.from = new PlannedLayout(memory);
    this.to = new PlannedLayout(memory);
  }

  /** Where this thread keeps the numbers that a plan's job reads. */
  argsOf(plan: Int32Array): Float64Array {
    const job = this.jobs[plan[Plan.Job]];
    return plan[Plan.Action] === Action.Run && isProgram(job) ? job.values : this.args;
  }

  /** Runs `count` elements from index `start`. `results` stores what a job returns, `extra` bytes past each target. */
  run(plan: Int32Array, start: number, count: number, results: View | undefined, extra = 0): void {
    const { from, to } = this;
    from.size = to.size = plan[Plan.Size];
    from.mask = to.mask = plan[Plan.Mask];
    from.stride = plan[Plan.SourceStride];
    to.stride = plan[Plan.TargetStride];
    const action = plan[Plan.Action];
    const job = this.jobs[plan[Plan.Job]];
    const source = plan[Plan.Source] + start * from.stride;
    const target = plan[Plan.Target] + start * to.stride;
    if (action === Action.Run) {
      if (isProgram(job)) job.runFrom(source, count, start);
      else job(source, count);
    } else if (action === Action.Visit) {
      visitElements(source, count, from.stride, job as Visit, start);
    } else if (action === Action.Fill) {
      if (start > 0) copyElements(to, plan[Plan.Target], 1, target, to);
      repeatElement(to, target, count);
    } else if (action === Action.Copy) {
      copyElements(from, source, count, target, to);
    } else if (results !== undefined) {
      const loop = convertLoops.pick(job, count, results.kind);
      loop(source, count, from.stride, job as Visit, start, target + extra, to.stride, results.set);
    }
  }
}
