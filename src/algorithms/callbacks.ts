import type { RawView } from '../arena/views/view.js';
import { type AnyLast, checkUntil } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';

/** Takes an element's offset and index. Its result counts as true or false. */
export type Predicate<Of = unknown> = (offset: Offset<Of>, index: number) => unknown;

export function checkCall(operation: string, view: RawView, first: number, last: AnyLast, callback: unknown): number {
  const count = checkUntil(operation, view, first, last);
  requireFunction(operation, callback);
  return count;
}
