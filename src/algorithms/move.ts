import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { copyElements } from '../kernels/copy.js';
import { type AnyLast, checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireInteger } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import type { Offset } from '../types/offset.js';

function overlap(
  operation: string,
  what: string,
  p: number,
  first: number,
  last: number,
  alternative: string,
): ArenaError {
  return new ArenaError(
    'OVERLAP',
    `${operation}: ${what} ${p} lies inside the source, ${first} to ${last}; use ${alternative}`,
  );
}

export function checkMove(view: RawView, first: number, last: AnyLast, target: number): number {
  const count = checkUntil('move', view, first, last);
  checkRange('move', view, target, count);
  const end = first + count * view.stride;
  if (target > first && target < end) throw overlap('move', 'target', target, first, end, 'moveBackward');
  return count;
}

/**
 * Moves [`first`, `last`) of `view` to `target`, and returns its new end. The source is not cleared. No garbage.
 * @throws `OVERLAP` if `target` lies inside the source (use `moveBackward`), `OUT_OF_BOUNDS`, `UNTERMINATED`
 * @example
 * move(items, items.at(first, 1), last, first); // drops the first item
 */
export function move<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<Of>>,
): Offset<Of> {
  const count = checkMove(view, first, last, target);
  if (count > 0) copyElements(view, first, count, target, view);
  return target + count * view.stride;
}

/**
 * Moves [`first`, `last`) of `view` so that it ends at `targetEnd`, and returns its new start. No garbage.
 * @throws `OVERLAP` if `targetEnd` lies inside the source (use `move`), `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function moveBackward<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  targetEnd: NoInfer<Offset<Of>>,
): Offset<Of> {
  const count = checkUntil('moveBackward', view, first, last);
  requireInteger('moveBackward', 'targetEnd', targetEnd);
  const size = count * view.stride;
  if (targetEnd > first && targetEnd < first + size) {
    throw overlap('moveBackward', 'targetEnd', targetEnd, first, first + size, 'move');
  }
  const target = targetEnd - size;
  checkRange('moveBackward', view, target, count);
  if (count > 0) copyElements(view, first, count, target, view);
  return target;
}
