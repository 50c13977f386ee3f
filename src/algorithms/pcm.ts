import { checkRange, requireView } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { Kind } from '../kernels/numbers.js';
import { convertSamples } from '../kernels/pcm.js';
import { invalid } from '../support/errors.js';
import { i24 } from '../types/i24.js';
import type { Offset } from '../types/offset.js';
import { checkTarget, Tolerance } from './overlap.js';

function isIntegerSample({ kind }: RawView): boolean {
  return kind === Kind.U8 || kind === Kind.I16 || kind === Kind.I32 || kind === i24.kind;
}

/**
 * Converts the `n` samples of `view` at `source` from u8, i16, i24 or i32 to f32 or back, and returns the end of those at
 * `target`. The least integer is −1, and 128 is silence in u8. Floats round to the nearest, ties to even, and saturate;
 * NaN gives silence. No garbage.
 * @param targetView The target's view: f32 if `view` is of integers, and the reverse.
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
  if (!(view.kind === Kind.F32 ? isIntegerSample(targetView) : targetView.kind === Kind.F32 && isIntegerSample(view))) {
    const given = `${view.type.name} and ${targetView.type.name}`;
    throw invalid('convertPcmN', 'the pair of types', 'f32 and one of u8, i16, i24 and i32', given);
  }
  const count = checkRange('convertPcmN', view, source, n);
  checkTarget('convertPcmN', view, source, count, target, targetView, Tolerance.None);
  convertSamples(view, source, count, target, targetView);
  return target + count * targetView.stride;
}
