// Finds the tags of an arena's blocks, so that a release can clear them. A block has no room for a link to the one before
// it, so the arena knows the newest three, and zeroes the released bytes that hold the others. All of this state is in
// the arena's words: a replay, or another process, must clear the very same bytes.
import { fillBytes } from '../kernels/fill.js';
import type { Heap } from '../kernels/heap.js';
import { COUNTER_MASK, Word } from './arena-words.js';

const TAG_BYTES = 4;

/** Notes a new block, and returns its generation. */
export function addBlock(state: Int32Array, offset: number): number {
  const dropped = state[Word.ThirdNewestBlock];
  if (state[Word.OlderBlocksEnd] === 0) state[Word.OlderBlocksEnd] = offset;
  else if (dropped !== 0) state[Word.OlderBlocksEnd] = dropped + TAG_BYTES;
  state.copyWithin(Word.NewestBlock + 1, Word.NewestBlock, Word.ThirdNewestBlock);
  state[Word.NewestBlock] = offset;
  state[Word.BlocksMade] = (state[Word.BlocksMade] + 1) & COUNTER_MASK;
  // With the stamp, a child does not repeat the generations of one that lay there before.
  return (state[Word.Stamp] >> 1) + state[Word.BlocksMade];
}

/** No tag lies at or past this. */
export function blockTagsEnd(state: Int32Array): number {
  return Math.max(state[Word.NewestBlock] + 1, state[Word.OlderBlocksEnd] || state[Word.End]);
}

/** Clears the tags of the blocks in [first, top). */
export function endBlocks(heap: Heap, state: Int32Array, first: number, top: number): void {
  while (state[Word.NewestBlock] >= first) {
    if (state[Word.NewestBlock] <= top - TAG_BYTES) heap.data.setInt32(state[Word.NewestBlock], 0);
    for (let word = Word.NewestBlock; word < Word.ThirdNewestBlock; word++) state[word] = state[word + 1];
    state[Word.ThirdNewestBlock] = 0;
  }
  const olderEnd = Math.min(state[Word.OlderBlocksEnd] || top, top);
  if (olderEnd > first) fillBytes(heap, first, olderEnd - first, 0);
  state[Word.OlderBlocksEnd] = Math.min(olderEnd, first);
}
