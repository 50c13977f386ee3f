// Finds the tags of an arena's blocks, so that a release can clear them. A block has no room for a link to the one
// before it, so the arena knows the newest three, and zeroes the released bytes that hold the others. All of this state
// is in the arena's words: a replay, or another process, must clear the very same bytes.

import { fillBytes } from '../../kernels/fill.js';
import type { Memory } from '../../kernels/memory.js';
import { MAX_SMALL_INTEGER } from '../../support/limits.js';
import { ArenaWord } from '../arena-words.js';

const TAG_BYTES = 4;
/** Any number that keeps tags, and their complements, away from the small numbers that data is full of. */
export const UNSHARED_GENERATION = 0x2a5b;

/** Notes a new block, and returns its generation. */
export function addBlock({ isShared }: Memory, state: Int32Array, offset: number): number {
  const dropped = state[ArenaWord.ThirdNewestBlock];
  if (state[ArenaWord.OlderBlocksEnd] === 0) state[ArenaWord.OlderBlocksEnd] = offset;
  else if (dropped !== 0) state[ArenaWord.OlderBlocksEnd] = dropped + TAG_BYTES;
  state.copyWithin(ArenaWord.NewestBlock + 1, ArenaWord.NewestBlock, ArenaWord.ThirdNewestBlock);
  state[ArenaWord.NewestBlock] = offset;
  if (!isShared) return UNSHARED_GENERATION;
  state[ArenaWord.BlocksMade] = (state[ArenaWord.BlocksMade] + 1) & MAX_SMALL_INTEGER;
  // With the stamp, a child does not repeat the generations of one that lay there before.
  return (state[ArenaWord.Stamp] >> 1) + state[ArenaWord.BlocksMade];
}

/** No tag lies at or past this. */
export function blockTagsEnd(state: Int32Array): number {
  return Math.max(state[ArenaWord.NewestBlock] + 1, state[ArenaWord.OlderBlocksEnd] || state[ArenaWord.End]);
}

/** Clears the tags of the blocks in [first, top). */
export function endBlocks(memory: Memory, state: Int32Array, first: number, top: number): void {
  while (state[ArenaWord.NewestBlock] >= first) {
    if (state[ArenaWord.NewestBlock] <= top - TAG_BYTES) memory.data.setInt32(state[ArenaWord.NewestBlock], 0);
    for (let word = ArenaWord.NewestBlock; word < ArenaWord.ThirdNewestBlock; word++) state[word] = state[word + 1];
    state[ArenaWord.ThirdNewestBlock] = 0;
  }
  const olderEnd = Math.min(state[ArenaWord.OlderBlocksEnd] || top, top);
  if (olderEnd > first) fillBytes(memory, first, olderEnd - first, 0);
  state[ArenaWord.OlderBlocksEnd] = Math.min(olderEnd, first);
}
