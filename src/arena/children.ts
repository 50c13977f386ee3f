import { fillBytes } from '../kernels/fill.js';
import type { Memory } from '../kernels/memory.js';
import { ARENA_HEADER_BYTES, ArenaWord } from './arena-words.js';

export function wordOf({ data }: Memory, header: number, word: ArenaWord): number {
  return data.getInt32(header + word * 4, true);
}

/** `link`, if a child's header can lie there in [floor, end), and otherwise 0. */
export function childAt(link: number, floor: number, end: number): number {
  return link >= floor && link <= end - ARENA_HEADER_BYTES ? link : 0;
}

/** The live children of an arena: a list through their headers, newest first. A stray write can damage its links. */
export class ChildList {
  /** The stamp of each child that `has` has passed, by header. */
  private stamps: Map<number, number> | undefined = undefined;

  constructor(
    private readonly memory: Memory,
    private readonly state: Int32Array,
    private readonly floor: number,
    private readonly ceiling: number,
  ) {}

  endOf(header: number): number {
    return wordOf(this.memory, header, ArenaWord.End);
  }

  /** No child reaches past this. */
  get end(): number {
    const child = this.before(this.ceiling);
    return child === 0 ? 0 : Math.max(this.endOf(child), child + ARENA_HEADER_BYTES);
  }

  /** Whether a child is at `header`. Caches those it passes, so that attaching to many walks the list only once. */
  has(header: number): boolean {
    const stamps = (this.stamps ??= new Map());
    const isKnown = (child: number): boolean =>
      stamps.has(child) && stamps.get(child) === wordOf(this.memory, child, ArenaWord.Stamp);
    for (let child = this.before(this.ceiling); child !== 0; child = this.before(child)) {
      if (isKnown(child) && (isKnown(header) || child < header)) break;
      stamps.set(child, wordOf(this.memory, child, ArenaWord.Stamp));
    }
    return isKnown(header);
  }

  /** Whether `offset` lies inside a child, past its first byte. */
  splits(offset: number): boolean {
    let header = this.before(this.ceiling);
    while (header >= offset) header = this.before(header);
    return header !== 0 && offset < this.endOf(header);
  }

  /** Ends the children in [first, top). Zeroing a child's used bytes also ends all that it holds. */
  release(first: number, top: number): void {
    let header = this.before(this.ceiling);
    while (header >= first) {
      const ended = header;
      const end = Math.min(Math.max(wordOf(this.memory, ended, ArenaWord.Top), ended + ARENA_HEADER_BYTES), top);
      header = this.before(ended);
      if (end > ended) fillBytes(this.memory, ended, end - ended, 0);
    }
    this.state[ArenaWord.LastChild] = header;
  }

  /** The child before the one at `header`, the newest for `ceiling`, or 0. */
  private before(header: number): number {
    const link =
      header === this.ceiling
        ? this.state[ArenaWord.LastChild]
        : wordOf(this.memory, header, ArenaWord.PreviousSibling);
    return childAt(link, this.floor, header);
  }
}
