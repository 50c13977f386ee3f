import type { BlockFormat, BlockKind } from '../arena/blocks/block-header.js';
import { requireView } from '../arena/views/ranges.js';
import type { RawView } from '../arena/views/view.js';
import { outOfLine } from '../engine/out-of-line.js';
import type { Visit } from '../kernels/visit.js';
import { requireBetween } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';

function requireWholeView(operation: string, view: RawView): void {
  requireView(operation, view);
  if (view.type !== view.record) throw invalid(operation, 'the view', 'of a whole type', view.label);
}

export function checkElements(name: string, view: RawView, capacity: number, least = 0, most = MAX_CAPACITY): void {
  requireWholeView(`new ${name}`, view);
  requireBetween(`new ${name}`, 'the capacity', capacity, least, most);
}

export function formatOf(name: string, kind: BlockKind, view: RawView, leastAlign: number): BlockFormat {
  requireWholeView(`${name}.attach`, view);
  return { name, kind, type: view.type, align: Math.max(view.type.align, leastAlign) };
}

/** `alternative` is the try variant, which returns `NULL` instead. */
export function full(operation: string, name: string, size: number, capacity: number, alternative: string): ArenaError {
  return new ArenaError(
    'OUT_OF_MEMORY',
    `${operation}: no room, with ${size} of ${capacity} elements in the ${name}; raise its capacity or call ${alternative}`,
  );
}

/** `release` takes no argument, but plain JavaScript may pass an offset, or a count as for a `Ring`. */
export function requireFirst(what: string, first: number, given: unknown): void {
  if (typeof given !== 'number' || given === first || given === 1) return;
  throw new ArenaError(
    'INVALID_ARGUMENT',
    `release: it takes no argument, and can remove only the ${what}, at ${first}, but was given ${given}`,
  );
}

/** Inlined, a container's `forEach` would take half of the room in which its caller's floats stay unboxed. */
export const forEachOutOfLine = /* @__PURE__ */ outOfLine(
  (container: { _visitAll(visit: Visit): void }, visit: Visit) => container._visitAll(visit),
);
