import { checkRange, fitsTwice } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import { copyBytes } from '../kernels/copy.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireInteger } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { copyElements } from './copy.js';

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

/** Checks the arguments of `move`, and returns the number of elements. */
export function checkMove(view: RawView, first: number, last: Last<unknown, unknown>, target: number): number {
  const count = checkUntil('move', view, first, last);
  checkRange('move', view, target, count);
  const end = first + count * view.stride;
  if (target > first && target < end) throw overlap('move', 'target', target, first, end, 'moveBackward');
  return count;
}

const moveChecked = /* @__PURE__ */ outOfLine(
  (view: RawView, first: number, last: Last<unknown, unknown>, target: number) => {
    const count = checkMove(view, first, last, target);
    if (target !== first) copyElements(view, first, count, target, view);
    return target + count * view.stride;
  },
);

function isWhole(view: RawView, size: number): boolean {
  return (size >> view.strideBits) * view.stride === size;
}

/**
 * Moves [first, last) so that it starts at `target`, and returns its new end. The source is not cleared. Throws
 * `OVERLAP` if `target` lies inside the source: `moveBackward` shifts that way. No garbage.
 *
 * @example
 * move(items, items.at(first, 1), last, first); // drops the first item
 */
export function move<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  target: NoInfer<Offset<Of>>,
): Offset<Of> {
  if (typeof first === 'number' && typeof last === 'number') {
    const size = last - first;
    if (fitsTwice(view, first, target, size) && (target <= first || target >= last) && isWhole(view, size)) {
      copyBytes(view.memory, target, first, size);
      return target + size;
    }
  }
  return moveChecked(view, first, last, target);
}

/**
 * Moves [first, last) so that it ends at `targetEnd`, and returns its new start. Throws `OVERLAP` if `targetEnd` lies
 * inside the source: `move` shifts that way. No garbage.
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
  if (target !== first) copyElements(view, first, count, target, view);
  return target;
}
