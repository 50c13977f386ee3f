import type { Arena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { findByte } from '../kernels/scan.js';
import { requireSize } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';

export function unterminated(operation: string, first: number, limit: number): ArenaError {
  return new ArenaError(
    'UNTERMINATED',
    `${operation}: the data at offset ${first} has no terminator before offset ${limit}, where the scan must stop`,
  );
}

/** How far a scan that starts at `p` may read. */
export function scanLimit(operation: string, arena: Arena, p: number): number {
  checkSpan(operation, arena, p, 1);
  return arena._tracker === null ? arena._end : Math.min(arena._tracker.check(operation, p, 1), arena._end);
}

/** The offset of the NUL that ends the string at `p`. */
export function stringEnd(operation: string, arena: Arena, p: number): number {
  const limit = scanLimit(operation, arena, p);
  const end = findByte(arena._memory, p, limit, 0);
  if (end < 0) throw unterminated(operation, p, limit);
  return end;
}

/** The end of the string at `p`: its NUL, or `maxBytes` on, whichever comes first. */
export function boundedStringEnd(operation: string, arena: Arena, p: number, maxBytes: number): number {
  requireSize(operation, 'maxBytes', maxBytes);
  if (maxBytes === 0) {
    checkSpan(operation, arena, p, 0);
    return p;
  }
  const limit = scanLimit(operation, arena, p);
  const reach = Math.min(maxBytes, limit - p);
  const end = findByte(arena._memory, p, p + reach, 0);
  if (end >= 0) return end;
  if (reach < maxBytes) throw unterminated(operation, p, limit);
  return p + reach;
}

export function textEnd(operation: string, arena: Arena, p: number, maxBytes: number | undefined): number {
  return maxBytes === undefined ? stringEnd(operation, arena, p) : boundedStringEnd(operation, arena, p, maxBytes);
}
