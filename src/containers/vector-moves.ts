// The rest of a Vector's `forEach`, once its callback has moved elements. Each entry of the log says that the elements
// from offset B up to C now start at A. After `swapRemove`, C is `NULL`, and only the element at B has moved.
import { NULL } from '../arena/allocator.js';
import { Entry, type MoveLog, NO_ENTRY } from '../arena/blocks/move-log.js';
import type { Visit } from '../kernels/visit.js';

interface List {
  readonly offset: number;
  readonly first: number;
  readonly length: number;
  readonly capacity: number;
  readonly view: { readonly stride: number };
}

/** Visits the elements that lay from index `done` up to `count` before the entries of the log from `logged` on. */
export function visitMoved(
  list: List,
  moves: MoveLog,
  logged: number,
  done: number,
  count: number,
  visit: Visit,
): void {
  const { first, offset } = list;
  const { stride } = list.view;
  const { numbers } = moves;
  // A flag for each element, which is 1 until it is visited. Those from `end` on mean nothing.
  const flags = moves.scratchOf(list.capacity).fill(0, 0, done).fill(1, done, count);
  let end = count;
  let index = done - 1;
  let hasPassedSome = false;
  for (let from = logged; ; ) {
    let entry = moves.firstOf(offset, from);
    // Nothing says where the elements of an older snapshot came from, so go on by index.
    if (moves.hasGoneBack) flags.fill(0, 0, index + 1).fill(1, index + 1, (end = count));
    // Move the flags as the elements have moved.
    for (; entry !== NO_ENTRY; entry = numbers[entry + Entry.Next]) {
      const target = (numbers[entry + Entry.A] - first) / stride;
      const source = (numbers[entry + Entry.B] - first) / stride;
      if (numbers[entry + Entry.C] === NULL) {
        flags[target] = source < end ? flags[source] : 0;
        end = Math.min(end, source);
        hasPassedSome ||= target < index && flags[target] === 1;
      } else {
        const length = (numbers[entry + Entry.C] - first) / stride;
        flags.fill(0, end, length).copyWithin(target, source, length).fill(0, source, target);
        end = target + length - source;
        index = Math.min(index, target);
      }
    }
    from = moves.dropRead(from);
    // Go on to the next element that is due, and at the end go round again for those that were moved behind.
    end = Math.min(end, list.length);
    while (index < end && flags[index] === 0) index++;
    if (index >= end && hasPassedSome) {
      hasPassedSome = false;
      for (index = 0; index < end && flags[index] === 0; ) index++;
    }
    if (index >= end) return;
    flags[index] = 0;
    visit(first + index * stride, index);
  }
}
