import type { Elements, View } from '../arena/views/view.js';
import { convertLoops, type Visit } from '../kernels/visit.js';
import type { Last } from '../sentinels/sentinel.js';
import type { Offset } from '../types/offset.js';
import { checkCall } from './callbacks.js';
import { checkTarget, Tolerance } from './overlap.js';

/**
 * Sets each target element to `convert(offset, index)` of its source element, in order, and returns the end of the
 * target. `targetView` may be of any type. The target may overlap the source by starting at or before it. No garbage.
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
