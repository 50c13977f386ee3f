// Finds the tags of an arena's containers, so that a release can clear them. A container has no room for a link to the one
// before it, so the arena knows the newest three, and zeroes the released bytes that hold the others. All of this state
// is in the arena's words: a replay, or another process, must clear the very same bytes.

import { fillBytes } from '../../kernels/fill.js';
import type { Memory } from '../../kernels/memory.js';
import { MAX_SMALL_INTEGER } from '../../support/limits.js';
import { ArenaWord } from '../arena-words.js';

const TAG_BYTES = 4;
/** Any number that keeps tags, and their complements, away from the small numbers that data is full of. */
export const UNSHARED_GENERATION = 0x2a5b;

/** Notes a new container, and returns its generation. */
export function addTag({ isShared }: Memory, state: Int32Array, offset: number): number {
  const dropped = state[ArenaWord.ThirdNewestTag];
  if (state[ArenaWord.OlderTagsEnd] === 0) state[ArenaWord.OlderTagsEnd] = offset;
  else if (dropped !== 0) state[ArenaWord.OlderTagsEnd] = dropped + TAG_BYTES;
  state.copyWithin(ArenaWord.NewestTag + 1, ArenaWord.NewestTag, ArenaWord.ThirdNewestTag);
  state[ArenaWord.NewestTag] = offset;
  if (!isShared) return UNSHARED_GENERATION;
  state[ArenaWord.ContainersMade] = (state[ArenaWord.ContainersMade] + 1) & MAX_SMALL_INTEGER;
  // With the stamp, a child does not repeat the generations of one that lay there before.
  return (state[ArenaWord.Stamp] >> 1) + state[ArenaWord.ContainersMade];
}

/** No tag lies at or past this. */
export function tagsEnd(state: Int32Array): number {
  return Math.max(state[ArenaWord.NewestTag] + 1, state[ArenaWord.OlderTagsEnd] || state[ArenaWord.End]);
}

/** Clears the tags of the containers in [first, top). */
export function clearTags(memory: Memory, state: Int32Array, first: number, top: number): void {
  while (state[ArenaWord.NewestTag] >= first) {
    if (state[ArenaWord.NewestTag] <= top - TAG_BYTES) memory.data.setInt32(state[ArenaWord.NewestTag], 0);
    for (let word = ArenaWord.NewestTag; word < ArenaWord.ThirdNewestTag; word++) state[word] = state[word + 1];
    state[ArenaWord.ThirdNewestTag] = 0;
  }
  const olderEnd = Math.min(state[ArenaWord.OlderTagsEnd] || top, top);
  if (olderEnd > first) fillBytes(memory, first, olderEnd - first, 0);
  state[ArenaWord.OlderTagsEnd] = Math.min(olderEnd, first);
}
