// What containers of one element type have in common.
import { type BlockKind, type BlockShape, readBlockHeader } from '../arena/block.js';
import { ArenaError, invalid, requireBetween } from '../arena/errors.js';
import { requireView } from '../arena/ranges.js';
import { MAX_CAPACITY } from '../arena/type.js';
import type { RawView } from '../arena/view.js';

/** Checks a constructor's view and capacity. */
export function checkElements(name: string, view: RawView, capacity: number, least = 0, most = MAX_CAPACITY): void {
  requireView(`new ${name}`, view);
  if (view.type !== view.record) throw invalid(`new ${name}`, 'the view', 'of a whole type', view.label);
  requireBetween(`new ${name}`, 'the capacity', capacity, least, most);
}

export function shapeOf(
  name: string,
  kind: BlockKind,
  view: RawView,
  capacity: number,
  option: number,
  size: number,
): BlockShape {
  return { name, kind, fingerprint: view.type.fingerprint, capacity, option, size, align: view.type.align };
}

/** The header of the container at `offset`, for `attach`. */
export function readHeader(
  name: string,
  kind: BlockKind,
  view: RawView,
  offset: number,
): { capacity: number; option: number } {
  requireView(`${name}.attach`, view);
  return readBlockHeader(name, kind, view.type.fingerprint, view.arena, offset);
}

export function full(operation: string, name: string, size: number, capacity: number, twin: string): ArenaError {
  return new ArenaError(
    'OUT_OF_MEMORY',
    `${operation}: no room, with ${size} of ${capacity} elements in the ${name}; raise its capacity or call ${twin}`,
  );
}
