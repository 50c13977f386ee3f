// How a Vector's `forEach` follows the elements that its callback moves. Its `next` and `end` are indexes. Most moves
// only shift those two. An element that comes to lie on the wrong side of them gets a mark.
import { Mark, type Progress } from './visits.js';

const isAhead = ({ end, next }: Progress, index: number): boolean => index >= next && index < end;

function markAt({ marks }: Progress, index: number): Mark {
  return index < marks.length ? marks[index] : Mark.None;
}

function setMark(progress: Progress, index: number, mark: Mark, capacity: number): void {
  if (progress.marks.length < capacity) progress.marks = new Uint8Array(capacity);
  progress.marked += Number(mark !== Mark.None) - Number(progress.marks[index] !== Mark.None);
  progress.marks[index] = mark;
}

/** The marks from `source` on now start at `target`. */
function shiftMarks(progress: Progress, target: number, source: number): void {
  const { marks } = progress;
  marks.copyWithin(target, source);
  marks.fill(Mark.None, source, target).fill(Mark.None, marks.length + target - source);
  progress.marked = 0;
  for (let index = 0; index < marks.length; index++) if (marks[index] !== Mark.None) progress.marked++;
}

/** The index of a marked element, from `from` on if there is one there. */
function findMark({ marks }: Progress, from: number): number {
  let index = from < marks.length ? from : 0;
  while (marks[index] === Mark.None) index = index + 1 === marks.length ? 0 : index + 1;
  return index;
}

function isDue(progress: Progress, index: number): boolean {
  const mark = progress.marked > 0 ? markAt(progress, index) : Mark.None;
  return mark === Mark.None ? isAhead(progress, index) : mark === Mark.Due;
}

function setDue(progress: Progress, index: number, due: boolean, capacity: number): void {
  const mark = due === isAhead(progress, index) ? Mark.None : due ? Mark.Due : Mark.Skipped;
  if (mark !== Mark.None || progress.marked > 0) setMark(progress, index, mark, capacity);
}

/** The last element, at `source`, has replaced the one at `target`. */
export function followSwap(progress: Progress, target: number, source: number, capacity: number): void {
  const due = source !== target && isDue(progress, source);
  progress.end = Math.min(progress.end, source);
  if (due && target === progress.next - 1) progress.next = target;
  setDue(progress, source, false, capacity);
  setDue(progress, target, due, capacity);
}

/** The elements from `first` up to `end` are gone. */
export function followErase(progress: Progress, first: number, end: number): void {
  progress.next -= Math.max(Math.min(progress.next, end) - first, 0);
  progress.end -= Math.max(Math.min(progress.end, end) - first, 0);
  if (progress.marked > 0 && first < end) shiftMarks(progress, first, end);
}

export function followInsert(progress: Progress, index: number, capacity: number): void {
  if (index <= progress.next) progress.next++;
  if (index < progress.end) progress.end++;
  if (progress.marked > 0) shiftMarks(progress, index + 1, index);
  setDue(progress, index, false, capacity);
}

/** Moves `next` on to an element that is due, and returns the end of the run that starts there. */
export function nextRun(progress: Progress, length: number): number {
  progress.resume();
  progress.end = Math.min(progress.end, length);
  return progress.marked > 0 ? nextAmongMarks(progress, length) : progress.end;
}

/** Goes one element at a time. Those that were moved behind come last. */
function nextAmongMarks(progress: Progress, length: number): number {
  for (; progress.next < progress.end || progress.marked > 0; progress.next++) {
    const isLeftOver = progress.next >= progress.end;
    const index = isLeftOver ? findMark(progress, progress.next) : progress.next;
    const due = index < length && isDue(progress, index);
    setMark(progress, index, Mark.None, 0);
    if (isLeftOver) progress.end = progress.endIfLost = (progress.next = index) + 1;
    if (due) return index + 1;
  }
  return progress.end;
}
