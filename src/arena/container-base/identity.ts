import { ArenaError, detached } from '../../support/errors.js';

/** A container or an arena, as an `Identity` knows it. */
export interface TaggedBytes {
  readonly words: Int32Array;
  readonly offset: number;
  /** For messages. */
  readonly name: string;
  /** The tag that a container would have in an arena that is not shared. */
  readonly plainTag?: number;
  /** Whether the words now hold one of the same kind, type and size. */
  isAlike(): boolean;
}

/** Decides whether an object may go on when it finds another tag than its own. */
export interface IdentityRule {
  readmits(identity: Identity): boolean;
}

/** Ties a container's or arena's JS object to its bytes, whose first word is a tag. identity-table.ts has the rule. */
export class Identity {
  readonly words: Int32Array;
  /** What hot calls compare the first word with: `storedTag`, or its complement once this has ended. */
  tag: number;
  storedTag: number;
  /** The words that threads sleep on. */
  waitWords: readonly number[] = [];
  /** Later objects have greater ones. */
  serial = 0;
  /** The next identity that works on the same bytes. */
  next: Identity | undefined = undefined;

  constructor(
    readonly tagged: TaggedBytes,
    private readonly rule?: IdentityRule,
  ) {
    this.words = tagged.words;
    this.tag = tagged.words[0];
    this.storedTag = this.tag;
  }

  get hasEnded(): boolean {
    return this.tag !== this.storedTag;
  }

  /** The words, unless the bytes have been released or overwritten. */
  live(operation: string): Int32Array {
    const words = this.words;
    if (words[0] !== this.tag) this.requireReadmitted(operation);
    return words;
  }

  /** A count among the words. Checking it keeps damaged state from steering a write out of the container. */
  count(operation: string, word: number, most: number): number {
    const words = this.words;
    const count = words[word];
    if (words[0] !== this.tag) this.requireReadmitted(operation);
    if (!(count >= 0 && count <= most)) throw this.stale(operation);
    return count;
  }

  /** Takes on the tag that lies in the words now. */
  adopt(): void {
    this.tag = this.words[0];
    this.storedTag = this.tag;
  }

  end(): void {
    this.tag = ~this.storedTag;
    this.next = undefined;
  }

  stale(operation: string): ArenaError {
    if (this.words[0] === undefined) return detached(operation);
    const { name, offset } = this.tagged;
    return new ArenaError(
      'STALE_HANDLE',
      `${operation}: the ${name} at offset ${offset} is gone: its bytes were released or overwritten; make or attach a new one`,
    );
  }

  private requireReadmitted(operation: string): void {
    if (!this.rule?.readmits(this)) throw this.stale(operation);
  }
}
