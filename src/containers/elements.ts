import type { ContainerFormat, ContainerKind } from '../arena/container-base/header.js';
import { requireView } from '../arena/views/ranges.js';
import { checkValue, writeValue } from '../arena/views/values.js';
import type { RawView } from '../arena/views/view.js';
import type { Passed } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { requireBetween } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';

interface Indexed {
  readonly view: RawView;
  _offsetAt(operation: string, index: number): number;
}

function requireWholeView(operation: string, view: RawView): void {
  requireView(operation, view);
  if (view.type !== view.record) throw invalid(operation, 'the view', 'of a whole type', view.label);
}

export function checkElements(name: string, view: RawView, capacity: number, least = 0, most = MAX_CAPACITY): void {
  requireWholeView(`new ${name}`, view);
  requireBetween(`new ${name}`, 'the capacity', capacity, least, most);
}

export function formatOf(name: string, kind: ContainerKind, view: RawView, leastAlign: number): ContainerFormat {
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
export function requireFirst(what: string, first: number, given: unknown, wayOut = ''): void {
  if (typeof given !== 'number' || given === first || given === 1) return;
  throw new ArenaError(
    'INVALID_ARGUMENT',
    `release: it takes no argument, and can remove only the ${what}, at ${first}, but was given ${given}${wayOut}`,
  );
}

/** For `set` by index. The value may be a float, so the method stays short and this does the work. */
export const setElement = /* @__PURE__ */ outOfLine((list: Indexed, index: number, value: Passed): void => {
  const checked = checkValue('set', list.view, value);
  writeValue(list.view, list._offsetAt('set', index), checked);
});
