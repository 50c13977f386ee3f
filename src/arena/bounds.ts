import type { Heap } from '../kernels/heap.js';
import { ArenaError, detached, invalid } from './errors.js';

/** The part of a heap that an arena may touch. */
export interface Bounds {
  readonly heap: Heap;
  readonly start: number;
  readonly end: number;
}

/** Says what is wrong with a span that failed its check. */
export function spanRefusal(operation: string, bounds: Bounds, first: number, size: number): ArenaError {
  if (bounds?.heap === undefined || bounds.end === undefined) {
    return invalid(operation, 'the first argument', 'an Arena', bounds);
  }
  if (!Number.isInteger(first)) return invalid(operation, 'the offset', 'an integer', first);
  const { start, end } = bounds;
  if (bounds.heap.bytes.length < end) return detached(operation);
  const place = first === 0 && start > 0 ? 'NULL' : `offset ${first}`;
  return new ArenaError(
    'OUT_OF_BOUNDS',
    `${operation}: ${size} bytes at ${place} do not lie within the arena, which spans offsets ${start} to ${end}`,
  );
}

/** Requires `size` bytes at `first` to lie in the arena. `size` is a whole number. */
export function checkSpan(operation: string, bounds: Bounds, first: number, size: number): void {
  if (typeof first === 'number' && first === (first | 0) && first >= bounds.start) {
    const end = first + size;
    if (end <= bounds.end && end <= bounds.heap.bytes.length) return;
  }
  throw spanRefusal(operation, bounds, first, size);
}
