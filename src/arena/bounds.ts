import type { Memory } from '../kernels/memory.js';
import { ArenaError, detached, invalid } from '../support/errors.js';
import type { Type } from '../types/type.js';
import type { Identity } from './container-base/identity.js';
import type { AllocationTracker } from './debug/allocation-tracker.js';

/** The part of a memory that an arena may touch. */
export interface Bounds {
  readonly _memory: Memory;
  readonly _start: number;
  readonly _end: number;
  /** `_end`, or -1 in debug mode, where every access must take the slow path. */
  readonly _fastEnd: number;
  readonly _tracker: AllocationTracker | null;
  readonly _identity?: Identity;
}

/** Says what is wrong with a span that failed its check. */
function spanRefusal(operation: string, bounds: Bounds, first: number, size: number): ArenaError {
  if (bounds?._memory === undefined) return invalid(operation, 'the first argument', 'an Arena', bounds);
  if (!Number.isInteger(first)) return invalid(operation, 'the offset', 'an integer', first);
  const { _start: start, _end: end } = bounds;
  if (bounds._memory.isDetached) return detached(operation);
  const place = first === 0 && start > 0 ? 'NULL' : `offset ${first}`;
  return new ArenaError(
    'OUT_OF_BOUNDS',
    `${operation}: ${size} bytes at ${place} do not lie within the arena, which spans offsets ${start} to ${end}`,
  );
}

/** The one bounds check: whether `size` bytes at `first` lie in the arena. Always false in debug mode. */
export function fits(bounds: Bounds, first: number, size: number): boolean {
  return (
    Number.isInteger(first) &&
    first >= bounds?._start &&
    first + size <= bounds._fastEnd &&
    bounds._memory.bytes[0] !== undefined
  );
}

/** Requires a span to lie in the arena, allocated or not, in any mode. */
export function requireWithin(operation: string, bounds: Bounds, first: number, size: number): void {
  const isWithin = Number.isInteger(first) && first >= bounds?._start && first + size <= bounds._end;
  if (!isWithin || bounds._memory.isDetached) throw spanRefusal(operation, bounds, first, size);
}

/** For a span that `fits` has refused: reports the error, or in debug mode checks it against the allocations. */
export function checkSpanSlowly(operation: string, bounds: Bounds, first: number, size: number, type?: Type): void {
  requireWithin(operation, bounds, first, size);
  if (size > 0) bounds._tracker?.check(operation, first, size, type);
  bounds._identity?.live(operation);
}

/** Requires `size` bytes at `first` to lie in the arena. `size` is a whole number. Debug mode checks `type` too. */
export function checkSpan(operation: string, bounds: Bounds, first: number, size: number, type?: Type): void {
  if (!fits(bounds, first, size)) checkSpanSlowly(operation, bounds, first, size, type);
}
