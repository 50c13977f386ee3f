import type { Elements } from '../arena/views/view.js';
import type { Last } from '../sentinels/sentinel.js';
import type { Program } from '../simd/vectorize.js';
import type { Offset } from '../types/offset.js';

/** The names of the jobs that can stand for a callback of this type. */
type JobName<Jobs, Callback> = {
  [Name in keyof Jobs & string]: Jobs[Name] extends Callback ? Name : never;
}[keyof Jobs & string];

/** The jobs that are programs. */
export type Programs<Jobs> = { readonly [Name in keyof Jobs as Jobs[Name] extends Program ? Name : never]: Jobs[Name] };
type CompiledJob = ((first: number, count: number) => unknown) & { readonly hostCalls: unknown };
type RunName<Jobs> = (keyof Programs<Jobs> & string) | JobName<Jobs, CompiledJob>;
type FirstOf<Job> = Job extends Program<unknown, infer First> ? First : number;

type Visit<Of, Result = unknown> = (offset: Offset<Of>, index: number) => Result;
type End<Of, IsAsync> = IsAsync extends true ? Promise<Offset<Of>> : Offset<Of>;

/**
 * The algorithms under an execution policy. Each takes a job's name where its sequential form takes a callback, and
 * returns the same. Each range must lie in the workers' arena. `par` and `task` can also fail with an `AggregateError`
 * of what jobs threw, `WORKER_FAILED`, or `STALE_HANDLE` after `close`. `par` throws `UNSUPPORTED` in a thread that may
 * not block, and `INVALID_ARGUMENT` while the workers are busy.
 */
export interface Policy<Jobs, IsAsync extends boolean = false> {
  /**
   * Runs `job` for the `n` elements of `view` at `first`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, and what `Policy` lists
   */
  forEachN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    job: NoInfer<JobName<Jobs, Visit<Of>>>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Runs `job` for [`first`, `last`) of `view`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, and what `Policy` lists
   */
  forEach<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    job: NoInfer<JobName<Jobs, Visit<Of>>>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Sets the `n` elements of `view` at `first` to the results of `job`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, and what `Policy` lists
   */
  generateN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    job: NoInfer<JobName<Jobs, (index: number) => Value>>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Sets [`first`, `last`) of `view` to the results of `job`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, and what `Policy` lists
   */
  generate<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    job: NoInfer<JobName<Jobs, (index: number) => Value>>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Sets the `n` elements of `view` at `first` to `value`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, and what `Policy` lists
   */
  fillN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    value: NoInfer<Value>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Sets [`first`, `last`) of `view` to `value`. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, `UNTERMINATED`, and what `Policy` lists
   */
  fill<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    value: NoInfer<Value>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Copies `n` elements of `view` from `first` to `target`. Any overlap is safe. Allocates only under `task`.
   * @param targetView The target's view where that differs.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if the views differ in type, and what `Policy` lists
   */
  copyN<Value, Of, TargetOf = Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    target: NoInfer<Offset<TargetOf>>,
    targetView?: Elements<NoInfer<Value>, TargetOf>,
  ): NoInfer<End<TargetOf, IsAsync>>;
  /**
   * Moves [`first`, `last`) of `view` so that it starts at `target`. Allocates only under `task`.
   * @throws `OVERLAP` if `target` lies inside the source, `OUT_OF_BOUNDS`, `UNTERMINATED`, and what `Policy` lists
   */
  move<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    target: NoInfer<Offset<Of>>,
  ): NoInfer<End<Of, IsAsync>>;
  /**
   * Writes the result of `job` for each element in [`first`, `last`) of `view` to `target`. Allocates only under
   * `task`.
   * @param targetView The target's view where that differs.
   * @throws `OVERLAP` as the sequential form does, `OUT_OF_BOUNDS`, `UNTERMINATED`, and what `Policy` lists
   */
  transform<Value, Of, TargetValue = Value, TargetOf = Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    target: NoInfer<Offset<TargetOf>>,
    job: NoInfer<JobName<Jobs, Visit<Of, TargetValue>>>,
    targetView?: Elements<TargetValue, TargetOf>,
  ): NoInfer<End<TargetOf, IsAsync>>;
  /**
   * Runs `job` on `n` elements from `first`. It is a program of `vectorize`, or a function of `(first, count)` from
   * `compile`, which gets a run of the indexes at a time. Allocates only under `task`.
   * @throws `OUT_OF_BOUNDS`, and what `Policy` lists
   */
  run<Name extends RunName<Jobs>>(
    job: Name,
    first: FirstOf<Jobs[Name & keyof Jobs]>,
    n: number,
  ): IsAsync extends true ? Promise<FirstOf<Jobs[Name & keyof Jobs]>> : FirstOf<Jobs[Name & keyof Jobs]>;
}
