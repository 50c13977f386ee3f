import { MAX_SMALL_INTEGER } from '../../support/limits.js';
import { OffsetMap } from '../../support/offset-map.js';
import { Identity, type TaggedBytes } from './identity.js';

/** An arena remembers this many checksums, to tell its own snapshots from those made elsewhere. */
const REMEMBERED_SNAPSHOTS = 256;

function expire(first: Identity | undefined): void {
  for (let each = first; each !== undefined; each = each.next) each.tag = ~each.storedTag;
}

function wake({ waitWords, words }: Identity): void {
  // After `rewrap`, the words of an old object may be detached.
  if (words[0] === undefined) return;
  for (let index = 0; index < waitWords.length; index++) Atomics.notify(words, waitWords[index]);
}

// The identities of an arena and its children, in the thread that owns them. A tag alone cannot tell a container from
// the one that a replay makes in its place, since the two must hold the same bytes.
export class IdentityTable {
  /** Changes whenever a container or child may have come or gone. */
  changes = 0;
  private readonly identities = new OffsetMap<Identity>();
  private checksums: Int32Array | undefined = undefined;
  private nextChecksum = 0;

  /** Returns the known identity when the same bytes are attached again, and otherwise a new one. */
  identify(tagged: TaggedBytes, isNew: boolean): Identity {
    const known = this.identities.get(tagged.offset);
    if (!isNew && known?.isIntact()) return known;
    expire(known);
    const identity = new Identity(tagged, this);
    identity.isNew = isNew;
    this.add(identity);
    return identity;
  }

  reinstate(identity: Identity): boolean {
    const known = this.identities.get(identity.tagged.offset);
    if (known?.isNew) return false;
    identity.tag = identity.storedTag;
    identity.isNew = false;
    identity.next = known;
    this.add(identity);
    return true;
  }

  /** Whether `offset` lies inside a container, past its first byte. */
  splits(offset: number): boolean {
    return offset < this.endBelow(offset);
  }

  /** The end of the last container or child header that starts below `offset`. */
  endBelow(offset: number): number {
    const identity = this.identities.atOrBefore(offset - 1)?.value;
    return identity === undefined ? 0 : identity.tagged.offset + identity.words.length * 4;
  }

  /** Expires the identities in [first, end), and wakes the threads that wait on them. */
  release(first: number, end: number): void {
    this.noteChange();
    for (let identity = this.firstIn(first, end); identity; identity = this.firstIn(first, end)) {
      // The arena has cleared the tags of what it made, but not of a container that was copied or wrapped into it.
      if (identity.isIntact()) identity.words[0] = 0;
      this.remove(identity);
      wake(identity);
    }
  }

  noteSnapshot(checksum: number): void {
    this.checksums ??= new Int32Array(REMEMBERED_SNAPSHOTS);
    this.checksums[this.nextChecksum] = checksum;
    this.nextChecksum = (this.nextChecksum + 1) % REMEMBERED_SNAPSHOTS;
  }

  // Expires the identities in [first, end) that a snapshot does not hold, and wakes waiting threads. A program may run
  // its set-up and then load a save from elsewhere, whose generations mean nothing here: then the same shape is enough.
  restore(first: number, end: number, checksum: number): void {
    this.noteChange();
    for (let identity = this.firstIn(first, end); identity; identity = this.firstIn(identity.tagged.offset + 1, end)) {
      identity.isNew = false;
      if (!identity.isIntact()) {
        if (this.checksums?.includes(checksum) || !identity.adopt()) this.remove(identity);
        else for (let each = identity.next; each; each = each.next) each.adopt();
      }
      wake(identity);
    }
  }

  private firstIn(first: number, end: number): Identity | undefined {
    const node = this.identities.atOrAfter(first);
    return node !== undefined && node.offset < end ? node.value : undefined;
  }

  private add(identity: Identity): void {
    this.identities.set(identity.tagged.offset, identity);
    this.noteChange();
  }

  private remove(identity: Identity): void {
    expire(identity);
    this.identities.delete(identity.tagged.offset);
  }

  noteChange(): void {
    this.changes = (this.changes + 1) & MAX_SMALL_INTEGER;
  }
}
