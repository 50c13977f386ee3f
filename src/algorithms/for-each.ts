import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { type Visit, visitElements } from '../kernels/visit.js';
import { visitUntilMatch } from '../sentinels/match.js';
import { checkUntil, type Last, Sentinel, scanCount, untilNul } from '../sentinels/sentinel.js';
import { unterminated } from '../sentinels/terminator.js';
import { requireFunction, requireInteger } from '../support/checks.js';
import type { Offset } from '../types/offset.js';

type Callback<Of> = (offset: Offset<Of>, index: number) => unknown;

function visitRange(operation: string, view: RawView, first: number, count: number, visit: Visit): number {
  requireFunction(operation, visit);
  visitElements(first, count, view.stride, visit, 0);
  return first + count * view.stride;
}

function visitToSentinel(
  operation: string,
  view: RawView,
  first: number,
  sentinel: Sentinel<unknown>,
  visit: Visit,
  maxCount?: number,
): number {
  const room = scanCount(operation, view, first);
  requireFunction(operation, visit);
  if (maxCount !== undefined) requireInteger(operation, 'maxCount', maxCount);
  const count = Math.max(Math.min(room, maxCount ?? room), 0);
  const last = visitUntilMatch(view, first, count, sentinel.encodedFor(operation, view), visit);
  if (last < 0) throw unterminated(operation, first, first + count * view.stride);
  return last;
}

/**
 * Calls `visit(offset, index)` for the `n` elements of `view` at `first`, in order, and returns their end. No garbage.
 * A callback that is made once and reused gets a loop of its own, into which it is inlined. @throws `OUT_OF_BOUNDS`
 * @example
 * function step(p: number): void {
 *   particle.seek(p);
 *   particle.x += particle.vx / 60;
 * }
 * forEachN(particles, first, 1000, step);
 */
export function forEachN<_Value, Of>(
  view: Elements<unknown, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  visit: NoInfer<Callback<Of>>,
): Offset<Of> {
  return visitRange('forEachN', view, first, checkRange('forEachN', view, first, n), visit as Visit);
}

/**
 * Calls `visit(offset, index)` for [`first`, `last`) of `view`, in order, and returns its end. With a sentinel it makes
 * one pass, as `forEachUntilNul` does. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED`
 */
export function forEach<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  visit: NoInfer<Callback<Of>>,
): Offset<Of> {
  if (last instanceof Sentinel) return visitToSentinel('forEach', view, first, last, visit as Visit);
  return visitRange('forEach', view, first, checkUntil('forEach', view, first, last), visit as Visit);
}

/**
 * Calls `visit(offset, index)` for each element of `view` from `first` up to the first zero one, in one pass, and
 * returns that one's offset. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` at the arena's end or after `maxCount`
 * elements, which have been visited by then
 * @example
 * forEachUntilNul(arena.view(ptr), names.pointers, (p) => { … });
 */
export function forEachUntilNul<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  visit: NoInfer<Callback<Of>>,
  maxCount?: number,
): Offset<Of> {
  return visitToSentinel('forEachUntilNul', view, first, untilNul, visit as Visit, maxCount);
}
