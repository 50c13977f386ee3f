import { outOfLine } from '../../engine/out-of-line.js';
import { copyForward } from '../../kernels/copy.js';
import { Kind, register, storeRegister } from '../../kernels/numbers.js';
import { requireInteger } from '../../support/checks.js';
import { ArenaError, invalid } from '../../support/errors.js';
import { checkSpanSlowly } from '../bounds.js';
import { ArenaView } from './arena-view.js';
import { stageFor } from './values.js';
import type { RawView } from './view.js';

export function requireView(operation: string, view: unknown): void {
  if (!(view instanceof ArenaView)) throw invalid(operation, 'the view', 'the result of arena.view(type)', view);
}

const checkUnusualRange = /* @__PURE__ */ outOfLine(
  (operation: string, view: RawView, first: number, count: number): number => {
    requireView(operation, view);
    requireInteger(operation, 'the count', count);
    requireInteger(operation, 'the offset', first);
    if (count <= 0) return 0;
    checkSpanSlowly(operation, view.arena, first, count * view.stride, view.record);
    return count;
  },
);

/** Whether `count` elements at `first`, one or more, lie in the arena. If not, `checkRange` has the last word. */
export function fits(view: RawView, first: number, count: number): boolean {
  if (typeof first !== 'number' || typeof count !== 'number' || first !== (first | 0) || count !== (count | 0))
    return false;
  return (
    count > 0 &&
    first >= view?.minOffset &&
    first + count * view.stride <= view.endOffset &&
    view.bytes[0] !== undefined
  );
}

/** Requires `count` elements at `first` to lie in the arena. Returns the count, or 0 for a negative one. */
export function checkRange(operation: string, view: RawView, first: number, count: number): number {
  return fits(view, first, count) ? count : checkUnusualRange(operation, view, first, count);
}

/** Whether `size` bytes at both `first` and `target` are whole elements that lie side by side in the arena. */
export function fitsTwice(view: RawView, first: number, target: number, size: number): boolean {
  if (typeof first !== 'number' || typeof target !== 'number') return false;
  if (first !== (first | 0) || target !== (target | 0) || size !== (size | 0)) return false;
  const start = view?.minOffset;
  const most = view?.endOffset - size;
  return (
    size > 0 &&
    first >= start &&
    target >= start &&
    first <= most &&
    target <= most &&
    view.size === view.stride &&
    view.bytes[0] !== undefined
  );
}

function divideByStride(operation: string, view: RawView, first: number, last: number): number {
  requireView(operation, view);
  requireInteger(operation, 'first', first);
  if (!Number.isInteger(last)) throw invalid(operation, 'last', 'an integer offset or a sentinel', last);
  if (last >= first && (last - first) % view.stride === 0) return (last - first) / view.stride;
  const fault =
    last < first
      ? `last (${last}) lies before first (${first})`
      : `the ${last - first} bytes from ${first} to ${last} are not a whole number of ${view.stride}-byte elements`;
  throw new ArenaError('INVALID_ARGUMENT', `${operation}: ${fault}; last is an offset, as from view.at(first, count)`);
}

/** The number of elements in [first, last), which need not lie in the arena. */
export function countBetween(operation: string, view: RawView, first: number, last: number): number {
  if (typeof first === 'number' && typeof last === 'number' && last >= first) {
    // Most strides are powers of two, for which a shift saves the division.
    const count = (last - first) >> view?.strideBits;
    if (first + count * view?.stride === last) return count;
  }
  return divideByStride(operation, view, first, last);
}

/**
 * The first half of a write that does not box a float: small enough to be inlined into the caller, it leaves a number
 * in the register. Pass what it returns to `stageHeld`.
 */
export function hold(value: unknown): unknown {
  if (typeof value !== 'number') return value;
  register[0] = value;
  return register;
}

/** The value that was given to `hold`. Boxes a float. */
export function unhold(held: unknown): unknown {
  return held === register ? register[0] : held;
}

/** Checks a held value before anything changes. Returns its bytes, or null for a number, which stays in the register. */
export function stageHeld(operation: string, view: RawView, held: unknown): DataView | null {
  return held === register && view.kind !== Kind.None
    ? null
    : stageFor(operation, view.memory, view.type, unhold(held));
}

/** Writes what `stageHeld` returned into the element at `p`, which the caller has checked. */
export function storeStaged(view: RawView, p: number, staged: DataView | null): void {
  if (staged === null) storeRegister(view.memory.data, p + view.fieldOffset, view.kind);
  else copyForward(view.memory.data, p + view.fieldOffset, staged, 0, view.size);
}
