import { ArenaError, detached } from './errors.js';
import { OffsetMap } from './offset-map.js';

/**
 * Ties the JS object of a container or an arena to its bytes, whose first word is a tag. Releasing the bytes clears the
 * tag, and what takes their place has another.
 */
export class Identity {
  readonly words: Int32Array;
  /** What hot calls compare the first word with: `storedTag`, or its complement once this has expired. */
  tag: number;
  readonly storedTag: number;
  readonly offset: number;
  /** The words that threads sleep on. */
  waitWords: readonly number[] = [];
  /** Whether this was made, and not restored, where it now lies. */
  isNew = false;
  /** Another for the same bytes. */
  next: Identity | undefined = undefined;
  private readonly description: string;
  private readonly table: IdentityTable | null;

  constructor(words: Int32Array, offset: number, description: string, table: IdentityTable | null) {
    this.words = words;
    this.tag = words[0];
    this.storedTag = words[0];
    this.offset = offset;
    this.description = description;
    this.table = table;
  }

  /** The words, unless the bytes have been released or overwritten. */
  live(operation: string): Int32Array {
    const words = this.words;
    if (words[0] !== this.tag) this.revive(operation);
    return words;
  }

  /** A count among the words. Checking it keeps damaged state from steering a write out of the block. */
  count(operation: string, word: number, most: number): number {
    const words = this.words;
    const count = words[word];
    if (words[0] !== this.tag) this.revive(operation);
    if (count >= 0 && count <= most) return count;
    throw this.stale(operation);
  }

  /** Throws, unless a restore has brought the bytes back. */
  revive(operation: string): void {
    if (this.words[0] !== this.storedTag || !this.table?.readmit(this)) throw this.stale(operation);
  }

  stale(operation: string): ArenaError {
    if (this.words[0] === undefined) return detached(operation);
    return new ArenaError(
      'STALE_HANDLE',
      `${operation}: ${this.description} is gone: its bytes were released or overwritten; make a new one`,
    );
  }
}

function endOf(identity: Identity | undefined): number {
  return identity === undefined ? 0 : identity.offset + identity.words.length * 4;
}

/**
 * The identities of an arena and its children, in the thread that owns them. A tag alone cannot tell a container from the
 * one that a replay makes in its place, since the two must hold the same bytes.
 */
export class IdentityTable {
  private readonly identities = new OffsetMap<Identity>();
  /** No identity's words reach past this. */
  private end = 0;

  /** The identity of what lies in `words`: the same one for each `attach`. */
  identify(words: Int32Array, offset: number, description: string, isNew: boolean): Identity {
    const known = this.identities.get(offset);
    if (!isNew && known?.storedTag === words[0]) return known;
    const identity = new Identity(words, offset, description, this);
    identity.isNew = isNew;
    this.add(identity);
    return identity;
  }

  readmit(identity: Identity): boolean {
    const known = this.identities.get(identity.offset);
    if (known?.isNew) return false;
    identity.tag = identity.storedTag;
    identity.isNew = false;
    identity.next = known;
    this.add(identity);
    return true;
  }

  /** Whether `offset` lies inside a container, past its first byte. */
  splits(offset: number): boolean {
    return offset < this.end && offset < endOf(this.identities.atOrBefore(offset - 1)?.value);
  }

  /** After a release or a restore of [first, end): expires those whose tags have gone, and wakes all who wait there. */
  review(first: number, end: number): void {
    const { identities } = this;
    for (
      let node = identities.atOrAfter(first);
      node && node.offset < end;
      node = identities.atOrAfter(node.offset + 1)
    ) {
      const { storedTag, waitWords, words } = node.value;
      node.value.isNew = false;
      for (let index = 0; index < waitWords.length; index++) Atomics.notify(words, waitWords[index]);
      if (words[0] === storedTag) continue;
      for (let each: Identity | undefined = node.value; each; each = each.next) each.tag = ~each.storedTag;
      identities.delete(node.offset);
    }
    this.end = endOf(identities.atOrBefore(this.end)?.value);
  }

  private add(identity: Identity): void {
    this.identities.set(identity.offset, identity);
    this.end = Math.max(this.end, endOf(identity));
  }
}
