import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';

export type Visit = (offset: number, index: number) => unknown;

// Each `| 0` tells the engine that a value is an int32, which lets it fold the checks of inlined accessors into one.
function visitAll(first: number, count: number, stride: number, visit: Visit, firstIndex: number): void {
  const step = stride | 0;
  const end = (firstIndex + count) | 0;
  for (let index = firstIndex | 0, p = first | 0; index < end; index = (index + 1) | 0, p = (p + step) | 0)
    visit(p, index);
}

const visitLoops = /* @__PURE__ */ new LoopCopies(visitAll, loopTexts.visitAll);

/** Calls `visit(offset, index)` for `count` elements, whose indices start at `firstIndex`. */
export function visitElements(first: number, count: number, stride: number, visit: Visit, firstIndex: number): void {
  const ownLoop = visitLoops.find(visit, count);
  // A direct call lets the engine inline the shared loop, and a fresh closure with it, into a hot caller.
  if (ownLoop === undefined) visitAll(first, count, stride, visit, firstIndex);
  else ownLoop(first, count, stride, visit, firstIndex);
}

type Setter = (p: number, value: unknown) => void;

function convertAll(
  first: number,
  count: number,
  stride: number,
  convert: Visit,
  firstIndex: number,
  target: number,
  step: number,
  set: Setter,
): void {
  for (let index = 0, p = first | 0, t = target | 0; index < count; index++, p = (p + stride) | 0, t = (t + step) | 0) {
    set(t, convert(p, (firstIndex + index) | 0));
  }
}

/** As `visitElements`, and `set` stores each result, from `target` on. The variant is the kind of the results. */
export const convertLoops = /* @__PURE__ */ new LoopCopies(convertAll, loopTexts.convertAll);
