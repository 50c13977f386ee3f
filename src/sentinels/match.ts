import { checkRange } from '../arena/views/ranges.js';
import type { RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { Kind } from '../kernels/numbers.js';
import { findByte } from '../kernels/scan.js';
import type { Visit } from '../kernels/visit.js';

/** Whether the element at `p` equals the value encoded in `wanted`, as C's `==` has it. */
export function matchesAt({ fieldOffset, memory, type }: RawView, p: number, wanted: DataView): boolean {
  return type.equal(memory.data, p + fieldOffset, wanted, 0);
}

/** The first of `count` checked elements that equals the value encoded in `wanted`, or -1. */
export function findMatch(view: RawView, first: number, count: number, wanted: DataView): number {
  const { stride } = view;
  const end = first + count * stride;
  if (stride === 1 && (view.kind === Kind.U8 || view.kind === Kind.I8))
    return findByte(view.memory, first, end, wanted.getUint8(0));
  for (let p = first; p < end; p += stride) if (matchesAt(view, p, wanted)) return p;
  return -1;
}

function endsAt(view: RawView, p: number, wanted: DataView): boolean {
  // The callback may have detached the memory.
  if (view.arena._isGuarded) checkRange('forEach', view, p, 1);
  return matchesAt(view, p, wanted);
}

function visitUntil(view: RawView, first: number, count: number, wanted: DataView, visit: Visit, isEnd: typeof endsAt) {
  const step = view.stride | 0;
  for (let index = 0, p = first | 0; index < count; index++, p = (p + step) | 0) {
    if (isEnd(view, p, wanted)) return p;
    visit(p, index);
  }
  return -1;
}

const loops = /* @__PURE__ */ new LoopCopies(visitUntil, loopTexts.visitUntil);
/** A guess, since a scan's length is not known beforehand. */
const TYPICAL_SCAN = 64;

/** As `findMatch`, and calls `visit(offset, index)` for each element before the match. */
export function visitUntilMatch(view: RawView, first: number, count: number, wanted: DataView, visit: Visit): number {
  return loops.pick(visit, TYPICAL_SCAN)(view, first, count, wanted, visit, endsAt);
}
