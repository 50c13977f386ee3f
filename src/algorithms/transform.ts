import type { Elements, View } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import type { Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';
import { checkCall } from './callbacks.js';
import { checkTarget, Tolerance } from './overlap.js';

type Convert = (offset: number, index: number) => unknown;

function convertAll(
  first: number,
  stride: number,
  count: number,
  target: number,
  step: number,
  set: View['set'],
  convert: Convert,
  base: number,
): void {
  for (let index = 0, p = first | 0, t = target | 0; index < count; index++, p = (p + stride) | 0, t = (t + step) | 0) {
    set(t, convert(p, (base + index) | 0));
  }
}

/** By the target's kind. `convert` gets indices that count from `base`. */
export const transformLoops = /* @__PURE__ */ new LoopCopies(convertAll, loopTexts.convertAll);

/**
 * Sets each target element to `convert(offset, index)` of its source element, in order, and returns the end of the
 * target. `targetView` may be of any type. The target may overlap the source by starting at or before it. No garbage.
 *
 * @example
 * transform(particles, first, last, speeds, (p) => Math.abs(vx.get(p)), floats);
 */
export function transform<Value, Of, TargetValue = Value, TargetOf = Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<TargetOf>>,
  convert: (offset: NoInfer<Offset<Of>>, index: number) => NoInfer<TargetValue>,
  targetView?: Elements<TargetValue, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  const count = checkCall('transform', view, first, last, convert);
  const to = (targetView ?? view) as View;
  checkTarget('transform', view, first, count, target, to, Tolerance.Behind);
  transformLoops.pick(convert, count, to.kind)(
    first,
    view.stride,
    count,
    target,
    to.stride,
    to.set,
    convert as Convert,
    0,
  );
  return target + count * to.stride;
}
