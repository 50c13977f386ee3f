import { RunningChecksum } from '../kernels/checksum.js';
import type { Memory } from '../kernels/memory.js';
import type { Allocator } from './allocator.js';
import { ARENA_HEADER_BYTES, ArenaWord } from './arena-words.js';
import { childAt, wordOf } from './children.js';

const sums = /* @__PURE__ */ new WeakMap<Memory, RunningChecksum>();

/** Adds bytes that hold no child, and then their number. */
function addRun(sum: RunningChecksum, { _identities: identities }: Allocator, first: number, end: number): void {
  let done = first;
  for (
    let at = first, identity = identities.firstObjectIn(at, end);
    identity;
    identity = identities.firstObjectIn(at, end)
  ) {
    const { offset, plainTag } = identity.tagged;
    at = offset + 4;
    // A tag of format version 1 is positive.
    if (plainTag === undefined || identity.words[0] >= 0 || identity.words[0] === plainTag || at > end) continue;
    sum.addBytes(first, done, offset);
    sum.addWord(offset - first, plainTag);
    done = at;
  }
  sum.addBytes(first, done, end);
  sum.addWord(0, end - first);
}

/** Adds the used bytes [floor, top) of an arena, from its newest child down. */
function addUsed(sum: RunningChecksum, arena: Allocator, floor: number, top: number, lastChild: number): void {
  const { _memory: memory } = arena;
  let end = top;
  for (let child = childAt(lastChild, floor, end); child !== 0; ) {
    const start = child + ARENA_HEADER_BYTES;
    const childEnd = Math.min(Math.max(wordOf(memory, child, ArenaWord.End), start), end);
    const childTop = Math.min(Math.max(wordOf(memory, child, ArenaWord.Top), start), childEnd);
    addRun(sum, arena, childEnd, end);
    addUsed(sum, arena, start, childTop, wordOf(memory, child, ArenaWord.LastChild));
    end = child;
    child = childAt(wordOf(memory, child, ArenaWord.PreviousSibling), floor, end);
  }
  addRun(sum, arena, floor, end);
}

/** Returns an array whose first word is the checksum. */
export function checksumOf(arena: Allocator): Int32Array {
  const top = arena._ownTop('checksum');
  let sum = sums.get(arena._memory);
  if (sum === undefined) sums.set(arena._memory, (sum = new RunningChecksum(arena._memory)));
  sum.start();
  addUsed(sum, arena, arena._floor, top, arena._state[ArenaWord.LastChild]);
  sum.finish();
  return sum.result;
}
