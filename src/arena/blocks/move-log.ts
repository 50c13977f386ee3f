/** The numbers of one entry. What the last three mean is up to the container. */
export const enum Entry {
  /** The container's offset, or 0 once a restore has undone the move. */
  Owner = 0,
  A = 1,
  B = 2,
  C = 3,
  Length = 4,
}

/**
 * How callbacks have moved the elements of the containers that a `forEach` is visiting, so that it can find its place
 * again. One log serves an arena, whichever object makes the move.
 */
export class MoveLog {
  /** The first `length` of these are entries. The array never shrinks, so that it makes no garbage. */
  readonly numbers: number[] = [];
  length = 0;
  /** How many calls of `forEach` are under way. */
  depth = 0;
  private readonly visited: number[] = [];
  /** How many numbers came before the first that is still held. */
  private dropped = 0;

  /** A place in the log that outlives its entries. */
  get end(): number {
    return this.dropped + this.length;
  }

  /** Starts to log the moves of the container at `owner`, until `close`. Returns where they start. */
  open(owner: number): number {
    this.visited[this.depth++] = owner;
    return this.length;
  }

  close(): void {
    this.caughtUp();
    this.depth--;
  }

  /** For a `forEach` that has read every entry. Returns where the next will start. */
  caughtUp(): number {
    if (this.depth === 1) {
      this.dropped += this.length;
      this.length = 0;
    }
    return this.length;
  }

  note(owner: number, a: number, b: number, c: number): void {
    if (this.depth !== 0) this.add(owner, a, b, c);
  }

  /** Cancels the moves in [first, last) that came after the log had this `end`. */
  undo(first: number, last: number, end: number): void {
    const { numbers } = this;
    for (let entry = Math.max(end - this.dropped, 0); entry < this.length; entry += Entry.Length) {
      if (numbers[entry + Entry.Owner] >= first && numbers[entry + Entry.Owner] < last)
        numbers[entry + Entry.Owner] = 0;
    }
  }

  private add(owner: number, a: number, b: number, c: number): void {
    const { length, numbers } = this;
    if (this.visited.lastIndexOf(owner, this.depth - 1) < 0) return;
    numbers[length + Entry.Owner] = owner;
    numbers[length + Entry.A] = a;
    numbers[length + Entry.B] = b;
    numbers[length + Entry.C] = c;
    this.length += Entry.Length;
  }
}
