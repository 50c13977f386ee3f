import type { Elements, View } from '../arena/views/view.js';
import { convertLoops, type Visit } from '../kernels/visit.js';
import type { Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';
import { checkCall } from './callbacks.js';
import { checkTarget, Tolerance } from './overlap.js';

/**
 * Writes `convert(offset, index)` of each element in [`first`, `last`) of `view` to `target`, in order, and returns the
 * end of the target. No garbage.
 * @param targetView The target's view where that differs. It may be of any type.
 * @throws `OVERLAP` if the target overlaps the source and starts after it or has a larger stride, `OUT_OF_BOUNDS`,
 * `UNTERMINATED`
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
  convertLoops.pick(convert, count, to.kind)(first, count, view.stride, convert as Visit, 0, target, to.stride, to.set);
  return target + count * to.stride;
}
