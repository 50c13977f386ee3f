import { checkRange, requireView } from '../arena/views/ranges.js';
import type { Elements } from '../arena/views/view.js';
import { Kind } from '../kernels/numbers.js';
import { convertSamples } from '../kernels/pcm.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { checkTarget, Tolerance } from './overlap.js';

/**
 * Converts the `n` samples of `view` at `source` from i16 to f32 or back, and returns the end of those at `target`.
 * 32,768 is 1. Floats round to the nearest, ties to even, and saturate; NaN gives 0. No garbage.
 * @param targetView The target's view: f32 if `view` is i16, and the reverse.
 * @throws `OUT_OF_BOUNDS`, `OVERLAP` unless the ranges lie apart, `INVALID_ARGUMENT` for any other pair of types
 * @example
 * convertPcmN(arena.view(f32), mix, 128, out, arena.view(i16));
 */
export function convertPcmN<Of, TargetOf>(
  view: Elements<number, Of>,
  source: NoInfer<Offset<Of>>,
  n: number,
  target: NoInfer<Offset<TargetOf>>,
  targetView: Elements<number, TargetOf>,
): NoInfer<Offset<TargetOf>> {
  requireView('convertPcmN', view);
  requireView('convertPcmN', targetView);
  const floats = view.kind === Kind.I16 ? targetView : view;
  if (floats.kind !== Kind.F32 || (view.kind !== Kind.I16 && targetView.kind !== Kind.I16)) {
    throw invalid('convertPcmN', 'the pair of types', 'i16 and f32', `${view.type.name} and ${targetView.type.name}`);
  }
  const count = checkRange('convertPcmN', view, source, n);
  checkTarget('convertPcmN', view, source, count, target, targetView, Tolerance.None);
  convertSamples(view, source, count, target, targetView);
  return target + count * targetView.stride;
}
