import { checkRange } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { matchesAt } from '../sentinels/match.js';
import { checkUntil, type Last, Sentinel, scanCount, untilNul } from '../sentinels/sentinel.js';
import { unterminated } from '../sentinels/terminator.js';
import { requireFunction, requireInteger } from '../support/checks.js';
import type { Offset } from '../types/offset.js';

type Visit<Of = unknown> = (offset: Offset<Of>, index: number) => unknown;

// Each `| 0` tells the engine that a value is an int32, which lets it fold the checks of inlined accessors into one.
function visitAll(first: number, count: number, stride: number, visit: Visit): void {
  const step = stride | 0;
  const end = count | 0;
  for (let index = 0, p = first | 0; index < end; index = (index + 1) | 0, p = (p + step) | 0) visit(p, index);
}

function visitUntil(
  view: RawView,
  first: number,
  count: number,
  visit: Visit,
  wanted: DataView,
  isEnd: typeof endsAt,
): number {
  const step = view.stride | 0;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + step) | 0) {
    if (isEnd(view, p, wanted)) return p;
    visit(p, index);
  }
  return -1;
}

const countedLoops = /* @__PURE__ */ new LoopCopies(visitAll, loopTexts.visitAll);
const sentinelLoops = /* @__PURE__ */ new LoopCopies(visitUntil, loopTexts.visitUntil);
/** A guess, since a scan's length is not known beforehand. */
const TYPICAL_SCAN = 64;

function endsAt(view: RawView, p: number, wanted: DataView): boolean {
  // The callback may have detached the memory.
  if (view.arena.isGuarded) checkRange('forEach', view, p, 1);
  return matchesAt(view, p, wanted);
}

const findOwnLoop = /* @__PURE__ */ outOfLine((operation: string, visit: Visit, count: number) => {
  requireFunction(operation, visit);
  return countedLoops.find(visit, count, 0);
});

function visitCounted(operation: string, view: RawView, first: number, count: number, visit: Visit): number {
  const ownLoop = findOwnLoop(operation, visit, count);
  // A direct call lets the engine inline the shared loop, and a fresh closure with it, into a hot caller.
  if (ownLoop === undefined) visitAll(first, count, view.stride, visit);
  else ownLoop(first, count, view.stride, visit);
  return first + count * view.stride;
}

function visitToSentinel(
  operation: string,
  view: RawView,
  first: number,
  sentinel: Sentinel<unknown>,
  visit: Visit,
  maxCount: number | undefined,
): number {
  let count = scanCount(operation, view, first);
  requireFunction(operation, visit);
  if (maxCount !== undefined) {
    requireInteger(operation, 'maxCount', maxCount);
    count = Math.max(Math.min(count, maxCount), 0);
  }
  const wanted = sentinel.encodedFor(operation, view);
  const last = sentinelLoops.pick(visit, TYPICAL_SCAN, 0)(view, first, count, visit, wanted, endsAt);
  if (last < 0) throw unterminated(operation, first, first + count * view.stride);
  return last;
}

/**
 * Calls `visit(offset, index)` for `n` elements in order, and returns their end. No garbage. A callback that is made
 * once and reused gets a loop of its own, into which it is inlined.
 *
 * @example
 * function step(p: number): void {
 *   particle.seek(p);
 *   particle.x += particle.vx / 60;
 * }
 * forEachN(particles, first, 1000, step);
 */
export function forEachN<_Value, Of>(
  view: Elements<unknown, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  visit: NoInfer<Visit<Of>>,
): Offset<Of> {
  return visitCounted('forEachN', view, first, checkRange('forEachN', view, first, n), visit as Visit);
}

/** As `forEachN`, for the range [first, last). With a sentinel it makes one pass, as `forEachUntilNul` does. */
export function forEach<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  visit: NoInfer<Visit<Of>>,
): Offset<Of> {
  if (last instanceof Sentinel) return visitToSentinel('forEach', view, first, last, visit as Visit, undefined);
  return visitCounted('forEach', view, first, checkUntil('forEach', view, first, last), visit as Visit);
}

/**
 * Calls `visit(offset, index)` for each element before the first zero one, in one pass, and returns that one's offset.
 * Throws `UNTERMINATED` at the arena's end or after `maxCount` elements; the calls before that have run. No garbage.
 *
 * @example
 * forEachUntilNul(arena.view(ptr), names.pointers, (p) => { … });
 */
export function forEachUntilNul<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  visit: NoInfer<Visit<Of>>,
  maxCount?: number,
): Offset<Of> {
  return visitToSentinel('forEachUntilNul', view, first, untilNul, visit as Visit, maxCount);
}
