import { MAX_SMALL_INTEGER } from '../../support/limits.js';

/** The numbers of one entry. What A, B and C mean is up to the container. */
export const enum Entry {
  /** The container's offset, or a `Mark`. */
  Owner = 0,
  A = 1,
  B = 2,
  C = 3,
  /** Set by `firstOf`: the container's next entry, or `NO_ENTRY`. */
  Next = 4,
  Length = 5,
}

const enum Mark {
  /** A is its checksum. */
  Snapshot = -1,
  /** It has replaced the offsets from A up to B. C is the entry of its snapshot, or `NO_ENTRY`. */
  Restore = -2,
}

export const NO_ENTRY = -1;

/**
 * How callbacks have moved the elements of the containers that a `forEach` is visiting, so that it can find its place
 * again. One log serves an arena, whichever object makes the move.
 */
export class MoveLog {
  /** The first `length` of these are entries. The array never shrinks, so that it makes no garbage. */
  readonly numbers: number[] = [];
  length = 0;
  /** Changes whenever a `forEach` must look at its container again. */
  changes = 0;
  /** Set by `firstOf`: whether a restore has gone back to before the entries that it was asked for. */
  hasGoneBack = false;
  /** The containers of the `depth` calls of `forEach` that are under way, and some room for each to work in. */
  private readonly visited: number[] = [];
  private readonly scratch: Uint8Array[] = [];
  private depth = 0;

  /** Starts to log the moves of the container at `owner`, until `close`. Returns where they start. */
  open(owner: number): number {
    this.visited[this.depth++] = owner;
    return this.length;
  }

  close(): void {
    if (--this.depth === 0) this.length = 0;
  }

  note(owner: number, a: number, b: number, c: number): void {
    if (this.depth !== 0 && this.isVisited(owner, this.depth)) this.add(owner, a, b, c);
  }

  /** For elements that were dropped from the end, which needs no entry. */
  noteShrunk(owner: number): void {
    if (this.depth !== 0) this.interrupt(owner);
  }

  noteSnapshot(checksum: number): void {
    if (this.depth !== 0) this.add(Mark.Snapshot, checksum, 0, 0);
  }

  noteRestore(first: number, end: number, checksum: number): void {
    if (this.depth === 0) return;
    const { numbers } = this;
    let entry = this.length - Entry.Length;
    while (entry >= 0 && (numbers[entry + Entry.Owner] !== Mark.Snapshot || numbers[entry + Entry.A] !== checksum))
      entry -= Entry.Length;
    this.add(Mark.Restore, first, end, Math.max(entry, NO_ENTRY));
  }

  /** Links the entries of `owner` from `from` on that no restore has undone, and returns the first. */
  firstOf(owner: number, from: number): number {
    const { numbers } = this;
    let next = NO_ENTRY;
    this.hasGoneBack = false;
    for (let entry = this.length - Entry.Length; entry >= from; entry -= Entry.Length) {
      const kind = numbers[entry + Entry.Owner];
      if (kind === owner) {
        numbers[entry + Entry.Next] = next;
        next = entry;
      } else if (kind === Mark.Restore && owner >= numbers[entry + Entry.A] && owner < numbers[entry + Entry.B]) {
        entry = numbers[entry + Entry.C];
        this.hasGoneBack = entry < from;
      }
    }
    return next;
  }

  /** Drops the entries from `from` on, which the innermost `forEach` has read, unless another needs them. Returns the end. */
  dropRead(from: number): number {
    const outer = this.depth - 1;
    for (let entry = from; outer > 0 && entry < this.length; entry += Entry.Length) {
      const owner = this.numbers[entry + Entry.Owner];
      if (owner < 0 || this.isVisited(owner, outer)) return this.length;
    }
    return (this.length = from);
  }

  /** At least `size` bytes for the innermost `forEach`. They are made when first needed, and then kept. */
  scratchOf(size: number): Uint8Array {
    const { depth, scratch } = this;
    if (!(scratch[depth]?.length >= size)) scratch[depth] = new Uint8Array(size);
    return scratch[depth];
  }

  /** Whether one of the `count` outermost calls visits `owner`. */
  private isVisited(owner: number, count: number): boolean {
    return this.visited.lastIndexOf(owner, count - 1) >= 0;
  }

  private add(owner: number, a: number, b: number, c: number): void {
    const { length, numbers } = this;
    numbers[length + Entry.Owner] = owner;
    numbers[length + Entry.A] = a;
    numbers[length + Entry.B] = b;
    numbers[length + Entry.C] = c;
    numbers[length + Entry.Next] = NO_ENTRY;
    this.length += Entry.Length;
    this.noteChange();
  }

  private interrupt(owner: number): void {
    if (this.isVisited(owner, this.depth)) this.noteChange();
  }

  private noteChange(): void {
    this.changes = (this.changes + 1) & MAX_SMALL_INTEGER;
  }
}
