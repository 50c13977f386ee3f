import { transformLoops } from '../algorithms/transform.js';
import type { View } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { copyBytes, copyForward, copyItems } from '../kernels/copy.js';
import { repeatItem } from '../kernels/fill.js';
import type { Memory } from '../kernels/memory.js';

export const enum Action {
  Visit = 0,
  /** Also for `generate`, whose source is the indices: offset 0, stride 1. */
  Transform = 1,
  /** The first target element holds the value already. */
  Fill = 2,
  Copy = 3,
}

/** The words of a checked call. For `Fill` and `Copy`, the two offsets are those of the values, not their records. */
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
  Words = 8,
}

export type Job = (offsetOrIndex: number, index: number) => unknown;

function visitFrom(first: number, count: number, stride: number, visit: Job, base: number): void {
  const end = (base + count) | 0;
  for (let index = base | 0, p = first | 0; index < end; index = (index + 1) | 0, p = (p + stride) | 0) visit(p, index);
}

const visitLoops = /* @__PURE__ */ new LoopCopies(visitFrom, loopTexts.visitFrom);

/**
 * Carries out `count` elements of a plan, from index `start`. `to` stores the results of `job`, at `fieldOffset` past the
 * plan's target offsets.
 */
export function runPlan(
  plan: Int32Array,
  memory: Memory,
  job: Job,
  to: View | undefined,
  fieldOffset: number,
  start: number,
  count: number,
): void {
  const action = plan[Plan.Action];
  const size = plan[Plan.Size];
  const sourceStride = plan[Plan.SourceStride];
  const targetStride = plan[Plan.TargetStride];
  const source = plan[Plan.Source] + start * sourceStride;
  const target = plan[Plan.Target] + start * targetStride;
  if (action === Action.Visit) {
    visitLoops.pick(job, count, 0)(source, count, sourceStride, job, start);
  } else if (action === Action.Fill) {
    if (start > 0) copyForward(memory.data, target, memory.data, plan[Plan.Target], size);
    repeatItem(memory, target, count, size, targetStride);
  } else if (action === Action.Copy) {
    if (size === sourceStride && size === targetStride) copyBytes(memory, target, source, count * size);
    else copyItems(memory, target, targetStride, memory, source, sourceStride, size, count);
  } else if (to !== undefined) {
    transformLoops.pick(job, count, to.kind)(
      source,
      sourceStride,
      count,
      target + fieldOffset,
      targetStride,
      to.set,
      job,
      start,
    );
  }
}
