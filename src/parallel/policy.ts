import type { Elements } from '../arena/views/view.js';
import type { Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';

/** The names of the jobs that can stand for a callback of this type. */
type JobName<Jobs, Callback> = {
  [Name in keyof Jobs & string]: Jobs[Name] extends Callback ? Name : never;
}[keyof Jobs & string];

type Visit<Of, Result = unknown> = (offset: Offset<Of>, index: number) => Result;
type End<Of, IsAsync> = IsAsync extends true ? Promise<Offset<Of>> : Offset<Of>;

/** The algorithms under an execution policy. Each takes a job's name where its sequential form takes a callback. */
export interface Policy<Jobs, IsAsync extends boolean = false> {
  forEachN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    job: NoInfer<JobName<Jobs, Visit<Of>>>,
  ): NoInfer<End<Of, IsAsync>>;
  forEach<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    job: NoInfer<JobName<Jobs, Visit<Of>>>,
  ): NoInfer<End<Of, IsAsync>>;
  generateN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    job: NoInfer<JobName<Jobs, (index: number) => Value>>,
  ): NoInfer<End<Of, IsAsync>>;
  generate<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    job: NoInfer<JobName<Jobs, (index: number) => Value>>,
  ): NoInfer<End<Of, IsAsync>>;
  fillN<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    value: NoInfer<Value>,
  ): NoInfer<End<Of, IsAsync>>;
  fill<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    value: NoInfer<Value>,
  ): NoInfer<End<Of, IsAsync>>;
  copyN<Value, Of, TargetOf = Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    n: number,
    target: NoInfer<Offset<TargetOf>>,
    targetView?: Elements<NoInfer<Value>, TargetOf>,
  ): NoInfer<End<TargetOf, IsAsync>>;
  move<Value, Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    target: NoInfer<Offset<Of>>,
  ): NoInfer<End<Of, IsAsync>>;
  transform<Value, Of, TargetValue = Value, TargetOf = Of>(
    view: Elements<Value, Of>,
    first: NoInfer<Offset<Of>>,
    last: NoInfer<Last<Value, Of>>,
    target: NoInfer<Offset<TargetOf>>,
    job: NoInfer<JobName<Jobs, Visit<Of, TargetValue>>>,
    targetView?: Elements<TargetValue, TargetOf>,
  ): NoInfer<End<TargetOf, IsAsync>>;
}
