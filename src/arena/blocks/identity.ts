import { ArenaError, detached } from '../../support/errors.js';

/** A container or an arena, as an `Identity` knows it. */
export interface TaggedBytes {
  readonly words: Int32Array;
  readonly offset: number;
  /** For messages. */
  readonly name: string;
  /** The words that give its size and settings, and never change. */
  readonly shapeWords: readonly number[];
  /** Whether the words now hold one of the same kind and shape, of any generation. May allocate. */
  readonly isAlike?: () => boolean;
}

/** Decides whether an expired identity is valid again after a restore. */
export interface IdentityRegistry {
  reinstate(identity: Identity): boolean;
}

/** Ties a container's or arena's JS object to its bytes, whose first word is a tag that a release clears. */
export class Identity {
  readonly words: Int32Array;
  /** What hot calls compare the first word with: `storedTag`, or its complement once this has expired. */
  tag: number;
  storedTag: number;
  /** The words that threads sleep on. */
  waitWords: readonly number[] = [];
  /** Whether this was made, and not restored, where it now lies. */
  isNew = false;
  /** The next identity that refers to the same bytes. */
  next: Identity | undefined = undefined;
  private readonly shape: Int32Array;

  constructor(
    readonly tagged: TaggedBytes,
    private readonly table: IdentityRegistry | null,
  ) {
    const { shapeWords, words } = tagged;
    this.words = words;
    this.tag = words[0];
    this.storedTag = words[0];
    this.shape = Int32Array.from(shapeWords, (word) => words[word]);
  }

  /** The words, unless the bytes have been released or overwritten. */
  live(operation: string): Int32Array {
    const words = this.words;
    if (words[0] !== this.tag) this.requireRestored(operation);
    return words;
  }

  /** A count among the words. Checking it keeps damaged state from steering a write out of the block. */
  count(operation: string, word: number, most: number): number {
    const words = this.words;
    const count = words[word];
    if (words[0] !== this.tag) this.requireRestored(operation);
    if (count >= 0 && count <= most) return count;
    throw this.stale(operation);
  }

  /** Throws, unless a restore has brought the bytes back. */
  requireRestored(operation: string): void {
    // Other threads are not told of a restore. But only a restore brings a positive tag, which is of format version 1.
    const isBack =
      this.table === null ? this.words[0] > 0 && this.adopt() : this.isIntact() && this.table.reinstate(this);
    if (!isBack) throw this.stale(operation);
  }

  isIntact(): boolean {
    const { shape, words } = this;
    for (let index = 0; index < shape.length; index++) {
      if (words[this.tagged.shapeWords[index]] !== shape[index]) return false;
    }
    return words[0] === this.storedTag;
  }

  /** Takes on the header that now lies in the words, if that is of the same kind and shape. */
  adopt(): boolean {
    const { tagged, words } = this;
    if (!tagged.isAlike?.()) return false;
    this.tag = words[0];
    this.storedTag = words[0];
    this.shape.set(tagged.shapeWords.map((word) => words[word]));
    return true;
  }

  stale(operation: string): ArenaError {
    if (this.words[0] === undefined) return detached(operation);
    const { name, offset } = this.tagged;
    return new ArenaError(
      'STALE_HANDLE',
      `${operation}: the ${name} at offset ${offset} is gone: its bytes were released or overwritten; make or attach a new one`,
    );
  }
}
