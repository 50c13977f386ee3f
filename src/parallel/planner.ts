import { checkMove } from '../algorithms/move.js';
import { checkTarget, Tolerance } from '../algorithms/overlap.js';
import type { Arena } from '../arena/arena.js';
import { checkRange, requireSameType } from '../arena/views/ranges.js';
import { checkValue, writeValue } from '../arena/views/values.js';
import type { View } from '../arena/views/view.js';
import { type Passed, pass } from '../engine/floats.js';
import { type AnyLast, checkUntil } from '../sentinels/sentinel.js';
import { requireBetween, requireInteger } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { Action, isCompiled, isProgram, type Job, Plan } from './plan.js';

/** How a policy carries out what the planner has checked. */
export interface Executor {
  /** Throws if no call may start now. */
  admit(operation: string): void;
  /** `to` stores a job's results. With `isSerial`, the elements must go in order, in one thread. */
  run(operation: string, plan: Int32Array, to: View | undefined, isSerial: boolean): void;
}

/** @internal A policy's algorithms. Each checks its arguments as its sequential form does, and hands the executor a plan. */
export class Planner {
  private readonly plan = new Int32Array(Plan.Words);

  constructor(
    private readonly arena: Arena,
    private readonly jobNumbers: ReadonlyMap<string, number>,
    private readonly jobs: readonly Job[],
    private readonly executor: Executor,
  ) {}

  forEachN(view: View, first: number, n: number, job: string): number {
    return this.visit('forEachN', view, first, checkRange('forEachN', view, first, n), job);
  }

  forEach(view: View, first: number, last: AnyLast, job: string): number {
    return this.visit('forEach', view, first, checkUntil('forEach', view, first, last), job);
  }

  generateN(view: View, first: number, n: number, job: string): number {
    return this.convert('generateN', job, 0, 1, checkRange('generateN', view, first, n), first, view, false);
  }

  generate(view: View, first: number, last: AnyLast, job: string): number {
    return this.convert('generate', job, 0, 1, checkUntil('generate', view, first, last), first, view, false);
  }

  transform(view: View, first: number, last: AnyLast, target: number, job: string, to: View = view): number {
    const count = checkUntil('transform', view, first, last);
    checkTarget('transform', view, first, count, target, to, Tolerance.Behind);
    this.requireReach('transform', view, first, count);
    const isSerial = dependsOnOrder(view, first, count, target, to);
    return this.convert('transform', job, first, view.stride, count, target, to, isSerial);
  }

  fillN(view: View, first: number, n: number, value: unknown): number {
    return fillRange(this, 'fillN', view, first, n, pass(value));
  }

  fill(view: View, first: number, last: AnyLast, value: unknown): number {
    return fillRange(this, 'fill', view, first, last, pass(value));
  }

  copyN(view: View, first: number, n: number, target: number, to: View = view): number {
    const count = checkRange('copyN', view, first, n);
    requireSameType('copyN', view, to);
    checkRange('copyN', to, target, count);
    return this.copy('copyN', view, first, count, target, to);
  }

  move(view: View, first: number, last: AnyLast, target: number): number {
    return this.copy('move', view, first, checkMove(view, first, last, target), target, view);
  }

  run(job: string, first: number, n: number): number {
    const number = this.jobNumber('run', job);
    const program = this.jobs[number];
    const unit = isProgram(program) ? program.source.unit : 1;
    const count = isProgram(program) ? program.check(first, n) : checkIndexes(first, n);
    this.executor.admit('run');
    this.plan[Plan.Action] = Action.Run;
    this.plan[Plan.Count] = count;
    this.setSource(first, unit, number);
    if (count > 0) this.executor.run('run', this.plan, undefined, false);
    return first + count * unit;
  }

  fillElements(operation: string, view: View, first: number, count: number, value: Passed): number {
    // First, since a getter of the value may make a call of its own, with this same plan.
    const checked = count === 0 ? null : checkValue(operation, view, value);
    this.begin(operation, Action.Fill, count, first + view.fieldOffset, view);
    this.requireReach(operation, view, first, count);
    if (checked === null) return first;
    writeValue(view, first, checked);
    this.executor.run(operation, this.plan, undefined, false);
    return first + count * view.stride;
  }

  private visit(operation: string, view: View, first: number, count: number, job: string): number {
    this.begin(operation, Action.Visit, count, first, view);
    this.requireReach(operation, view, first, count);
    this.setSource(first, view.stride, this.jobNumber(operation, job));
    if (count > 0) this.executor.run(operation, this.plan, undefined, false);
    return first + count * view.stride;
  }

  private convert(
    operation: string,
    job: string,
    source: number,
    stride: number,
    count: number,
    target: number,
    to: View,
    isSerial: boolean,
  ): number {
    this.begin(operation, Action.Transform, count, target, to);
    this.requireReach(operation, to, target, count);
    this.setSource(source, stride, this.jobNumber(operation, job));
    if (count > 0) this.executor.run(operation, this.plan, to, isSerial);
    return target + count * to.stride;
  }

  private copy(operation: string, view: View, first: number, count: number, target: number, to: View): number {
    this.begin(operation, Action.Copy, count, target + to.fieldOffset, to);
    this.requireReach(operation, view, first, count);
    this.requireReach(operation, to, target, count);
    this.setSource(first + view.fieldOffset, view.stride, 0);
    if (count > 0) this.executor.run(operation, this.plan, undefined, dependsOnOrder(view, first, count, target, to));
    return target + count * to.stride;
  }

  private begin(operation: string, action: Action, count: number, target: number, to: View): void {
    this.executor.admit(operation);
    const { plan } = this;
    plan[Plan.Action] = action;
    plan[Plan.Count] = count;
    plan[Plan.Target] = target;
    plan[Plan.TargetStride] = to.stride;
    plan[Plan.Size] = to.size;
    plan[Plan.Mask] = to.mask;
  }

  private setSource(source: number, stride: number, job: number): void {
    this.plan[Plan.Source] = source;
    this.plan[Plan.SourceStride] = stride;
    this.plan[Plan.Job] = job;
  }

  private jobNumber(operation: string, job: string): number {
    const number = this.jobNumbers.get(job);
    if (number === undefined)
      throw invalid(operation, 'the job', `the name of one of ${[...this.jobNumbers.keys()].join(', ')}`, job);
    if (isProgram(this.jobs[number]) === (operation === 'run') || isCompiled(this.jobs[number])) return number;
    throw invalid(
      operation,
      'the job',
      operation === 'run' ? 'a program of vectorize, or a function from compile' : 'a function (run takes programs)',
      job,
    );
  }

  private requireReach(operation: string, view: View, first: number, count: number): void {
    const { _end: end, _memory: memory, _start: start } = this.arena;
    if (view.memory === memory && (count === 0 || (first >= start && first + count * view.stride <= end))) return;
    throw new ArenaError(
      'OUT_OF_BOUNDS',
      `${operation}: the range at ${first} is not in the arena that Workers.start was given`,
    );
  }
}

/** Whether one element's target is another's source, so that order matters. */
function dependsOnOrder(from: View, source: number, count: number, target: number, to: View): boolean {
  const isInPlace = source === target && from.stride === to.stride;
  return !isInPlace && source < target + count * to.stride && target < source + count * from.stride;
}

function fillRange(planner: Planner, name: string, view: View, first: number, end: AnyLast, value: Passed): number {
  const count = name === 'fill' ? checkUntil(name, view, first, end) : checkRange(name, view, first, end as number);
  return planner.fillElements(name, view, first, count, value);
}

/** A compiled job's indexes mean what it says, but must fit a plan. */
function checkIndexes(first: number, n: number): number {
  requireBetween('run', 'first', first, 0, 2 ** 31 - 1);
  requireInteger('run', 'the count', n);
  if (n > 0) requireBetween('run', 'the count', n, 0, 2 ** 31 - 1 - first);
  return Math.max(n, 0);
}
