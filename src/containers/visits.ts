// A Vector's elements and a StringMap's order can change under a `forEach`. So each call that is under way keeps its
// progress here, and the calls that move elements put that right, through whichever object they are made.
import type { Arena } from '../arena/arena.js';
import type { SnapshotWatcher } from '../arena/container-base/identity-table.js';

/** What an element of a Vector is, in spite of where it lies. */
export const enum Mark {
  None = 0,
  Due = 1,
  Skipped = 2,
}

interface Saved {
  checksum: number;
  next: number;
  end: number;
  marks: Uint8Array | undefined;
}

const NO_MARKS = /* @__PURE__ */ new Uint8Array(0);

/** What one `forEach` has left to visit. */
export class Progress {
  /** The offset of its container. */
  owner = 0;
  /** The elements from `next` to `end` are due. The container says what these numbers are. */
  next = 0;
  end = 0;
  /** What they become when a restore goes back to before the callback, which nothing describes. */
  nextIfLost = 0;
  endIfLost = 0;
  /** Whether the callback that is running may have changed any of this. */
  isInterrupted = false;
  /** How many elements have a mark. */
  marked = 0;
  marks = NO_MARKS;
  /** The first `savedCount` are the progress at each snapshot that the callback has taken. */
  private readonly saved: Saved[] = [];
  private savedCount = 0;

  constructor(
    /** Its place among the `levels`. */
    readonly depth: number,
  ) {}

  interrupt(): void {
    if (!this.isInterrupted) this.nextIfLost = this.next;
    this.isInterrupted = true;
  }

  resume(): void {
    this.isInterrupted = false;
    this.savedCount = 0;
  }

  setMarks(marks: Uint8Array | undefined): void {
    if (this.marked > 0) this.marks.fill(Mark.None);
    this.marked = 0;
    for (let index = 0; marks !== undefined && index < marks.length; index++)
      if ((this.marks[index] = marks[index]) !== Mark.None) this.marked++;
  }

  save(checksum: number): void {
    this.interrupt();
    const saved = (this.saved[this.savedCount++] ??= { checksum, next: 0, end: 0, marks: undefined });
    saved.checksum = checksum;
    saved.next = this.next;
    saved.end = this.end;
    saved.marks = this.marked > 0 ? this.marks.slice() : undefined;
  }

  restore(checksum: number): void {
    this.interrupt();
    let at = this.savedCount - 1;
    while (at >= 0 && this.saved[at].checksum !== checksum) at--;
    const saved = at < 0 ? undefined : this.saved[at];
    this.next = saved?.next ?? this.nextIfLost;
    this.end = saved?.end ?? this.endIfLost;
    this.setMarks(saved?.marks);
  }
}

/** The calls of `forEach` that are under way in an arena and its children, outermost first. */
export class Visits implements SnapshotWatcher {
  depth = 0;
  /** Each is made when first needed, and then kept. */
  readonly levels: Progress[] = [];

  open(owner: number, end: number): Progress {
    const progress = this.level(this.depth++);
    progress.owner = owner;
    progress.next = 0;
    progress.end = end;
    progress.endIfLost = end;
    progress.resume();
    return progress;
  }

  close(): void {
    const progress = this.level(this.depth - 1);
    if (progress.marked > 0) progress.setMarks(undefined);
    this.depth--;
  }

  level(depth: number): Progress {
    return (this.levels[depth] ??= new Progress(depth));
  }

  /** Calls `follow` for each `forEach` of the container at `owner`. */
  note(
    owner: number,
    follow: (progress: Progress, a: number, b: number, c: number) => void,
    a: number,
    b: number,
    c: number,
  ): void {
    for (let depth = 0; depth < this.depth; depth++) {
      const progress = this.level(depth);
      if (progress.owner !== owner) continue;
      progress.interrupt();
      follow(progress, a, b, c);
    }
  }

  noteSnapshot(checksum: number): void {
    for (let depth = 0; depth < this.depth; depth++) this.levels[depth].save(checksum);
  }

  noteRestore(first: number, end: number, checksum: number): void {
    for (let depth = 0; depth < this.depth; depth++) {
      const progress = this.levels[depth];
      if (progress.owner >= first && progress.owner < end) progress.restore(checksum);
    }
  }
}

export function visitsIn(arena: Arena): Visits {
  return (arena._identities.watcher ??= new Visits()) as Visits;
}
