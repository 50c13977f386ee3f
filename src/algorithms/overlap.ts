import { checkRange } from '../arena/views/ranges.js';
import type { RawView } from '../arena/views/view.js';
import { isSameMemory } from '../kernels/same-memory.js';
import { ArenaError } from '../support/errors.js';

/** Which overlap of a source and a target an algorithm can take. */
export const enum Tolerance {
  None = 0,
  /** Each element may be its own target. */
  InPlace = 1,
  /** The target may also start before the source, since elements go in order. */
  Behind = 2,
}

function isTolerated(from: RawView, to: RawView, distance: number, tolerance: Tolerance): boolean {
  const { stride } = from;
  if (tolerance === Tolerance.Behind && distance <= 0 && to.stride <= stride) return true;
  if (to.stride !== stride) return false;
  if (distance === 0) return tolerance !== Tolerance.None;
  // Different fields of the same records interleave without touching.
  const lane = distance > 0 ? distance % stride : stride - (-distance % stride);
  return lane >= from.size && lane + to.size <= stride;
}

/** Checks the target of `count` checked source elements: its view, its bounds and how it overlaps them. */
export function checkTarget(
  operation: string,
  from: RawView,
  source: number,
  count: number,
  target: number,
  to: RawView,
  tolerance: Tolerance,
): void {
  if (checkRange(operation, to, target, count) === 0) return;
  const distance =
    to.memory.byteOffset + target + to.fieldOffset - (from.memory.byteOffset + source + from.fieldOffset);
  const isApart =
    distance >= (count - 1) * from.stride + from.size || distance + (count - 1) * to.stride + to.size <= 0;
  if (isApart || isTolerated(from, to, distance, tolerance) || !isSameMemory(from.memory.buffer, to.memory.buffer))
    return;
  throw new ArenaError(
    'OVERLAP',
    `${operation}: the ${count} elements at ${target} overlap the ${count} at ${source}; use ranges that lie apart`,
  );
}
