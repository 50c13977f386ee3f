import { requireInteger } from '../../support/checks.js';
import { ArenaError, invalid } from '../../support/errors.js';
import { checkSpanSlowly, fits } from '../bounds.js';
import { ArenaView } from './arena-view.js';
import type { RawView } from './view.js';

export function requireView(operation: string, view: unknown): void {
  if (!(view instanceof ArenaView)) throw invalid(operation, 'the view', 'the result of arena.view(type)', view);
}

/** Requires `other` to be a view of the same layout as `view`, which has been checked. */
export function requireSameType(operation: string, view: RawView, other: RawView): void {
  requireView(operation, other);
  if (view.type.natural.fingerprint === other.type.natural.fingerprint) return;
  const types = `${view.type.name} and ${other.type.name}`;
  throw new ArenaError(
    'INVALID_ARGUMENT',
    `${operation}: the views hold different types, ${types}; transform converts`,
  );
}

/** For a range that `fits` has refused: one that is wrong, empty, or in a debug arena. */
function checkRangeSlowly(operation: string, view: RawView, first: number, count: number): number {
  requireView(operation, view);
  requireInteger(operation, 'the count', count);
  requireInteger(operation, 'the offset', first);
  if (count <= 0) return 0;
  checkSpanSlowly(operation, view.arena, first, count * view.stride, view.record);
  return count;
}

/** Requires `count` elements at `first` to lie in the arena. Returns the count, or 0 for a negative one. */
export function checkRange(operation: string, view: RawView, first: number, count: number): number {
  const isValid = Number.isInteger(count) && count > 0 && fits(view?.arena, first, count * view?.stride);
  return isValid ? count : checkRangeSlowly(operation, view, first, count);
}

/** The number of elements in [first, last), which need not lie in the arena. */
export function countBetween(operation: string, view: RawView, first: number, last: number): number {
  requireView(operation, view);
  requireInteger(operation, 'first', first);
  if (!Number.isInteger(last)) throw invalid(operation, 'last', 'an integer offset or a sentinel', last);
  const count = (last - first) / view.stride;
  if (count >= 0 && Number.isInteger(count)) return count;
  const fault =
    last < first
      ? `last (${last}) lies before first (${first})`
      : `the ${last - first} bytes from ${first} to ${last} are not a whole number of ${view.stride}-byte elements`;
  throw new ArenaError('INVALID_ARGUMENT', `${operation}: ${fault}; last is an offset, as from view.at(first, count)`);
}

/** The index of `p` among `count` checked elements. It may be their end. */
export function indexIn(
  operation: string,
  what: string,
  { stride }: RawView,
  first: number,
  count: number,
  p: number,
): number {
  const end = first + count * stride;
  if (Number.isInteger(p) && p >= first && p <= end && (p - first) % stride === 0) return (p - first) / stride;
  throw invalid(operation, what, `the offset of an element from ${first} to ${end}`, p);
}
