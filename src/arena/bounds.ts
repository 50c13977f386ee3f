import { outOfLine } from '../engine/out-of-line.js';
import type { Memory } from '../kernels/memory.js';
import { ArenaError, detached, invalid } from '../support/errors.js';
import type { Type } from '../types/type.js';
import type { Identity } from './blocks/identity.js';
import type { AllocationTracker } from './debug/allocation-tracker.js';

/** The part of a memory that an arena may touch. */
export interface Bounds {
  readonly memory: Memory;
  readonly start: number;
  readonly end: number;
  /** @internal */ readonly fastEnd: number;
  /** @internal */ readonly tracker: AllocationTracker | null;
  /** @internal */ readonly identity?: Identity;
}

/** Says what is wrong with a span that failed its check. */
export function spanRefusal(operation: string, bounds: Bounds, first: number, size: number): ArenaError {
  if (bounds?.memory === undefined || bounds.end === undefined) {
    return invalid(operation, 'the first argument', 'an Arena', bounds);
  }
  if (!Number.isInteger(first)) return invalid(operation, 'the offset', 'an integer', first);
  const { start, end } = bounds;
  if (bounds.memory.isDetached) return detached(operation);
  const place = first === 0 && start > 0 ? 'NULL' : `offset ${first}`;
  return new ArenaError(
    'OUT_OF_BOUNDS',
    `${operation}: ${size} bytes at ${place} do not lie within the arena, which spans offsets ${start} to ${end}`,
  );
}

/** Whether a span lies in the arena, whatever its tracker says. */
export function liesWithin({ end, memory, start }: Bounds, first: number, size: number): boolean {
  return Number.isInteger(first) && first >= start && first + size <= end && !memory.isDetached;
}

/** The last word on a span that is wrong, or in a debug arena. It returns only for a good one of those. */
export const checkSpanSlowly = /* @__PURE__ */ outOfLine(
  (operation: string, bounds: Bounds, first: number, size: number, type?: Type): void => {
    if (!bounds?.tracker || !liesWithin(bounds, first, size)) throw spanRefusal(operation, bounds, first, size);
    if (size > 0) bounds.tracker.check(operation, first, size, type);
    bounds.identity?.live(operation);
  },
);

/** Requires `size` bytes at `first` to lie in the arena. `size` is a whole number. A debug arena checks `type` too. */
export function checkSpan(operation: string, bounds: Bounds, first: number, size: number, type?: Type): void {
  if (typeof first === 'number' && first === (first | 0) && first >= bounds?.start) {
    const end = first + size;
    if (end <= bounds.fastEnd && (bounds.memory.bytes[0] !== undefined || end === 0)) return;
  }
  checkSpanSlowly(operation, bounds, first, size, type);
}
