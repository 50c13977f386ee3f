import type { Memory } from '../kernels/memory.js';

/** An arena's bookkeeping lies just before its first byte. A whole cache line, so that the first byte is aligned. */
export const ARENA_HEADER_BYTES = 64;

/** The 32-bit words of the bookkeeping. Snapshots hold those of child arenas: never renumber them. */
export const enum ArenaWord {
  /** Identifies the arena. A parent that releases a child clears it. */
  Stamp = 0,
  /** The first free offset. */
  Top = 1,
  /** The highest top before the latest rewind. */
  Peak = 2,
  /** Counts resets. */
  Epoch = 3,
  End = 4,
  /** The header of the newest live child, or 0. */
  LastChild = 5,
  PreviousSibling = 6,
  /** This and `ContainersMade` count only in shared memory. */
  ChildrenMade = 7,
  Root = 8,
  ContainersMade = 9,
  /** The tags of all but the three newest containers lie below this. 0, from format version 1, means anywhere. */
  OlderTagsEnd = 10,
  /** The offsets of the three newest containers, newest first, or 0. */
  NewestTag = 11,
  ThirdNewestTag = 13,
  /** In the outermost shared arena: the range that a restore has filled, and in which nothing has been made since. */
  RestoredFirst = 14,
  RestoredEnd = 15,
}

export function headerAt(memory: Memory, header: number): Int32Array {
  return new Int32Array(memory.buffer, memory.byteOffset + header, ARENA_HEADER_BYTES / 4);
}
