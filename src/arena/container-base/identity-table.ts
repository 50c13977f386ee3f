// The rule for the JS objects of containers and children:
//
// 1. An object works while its place holds one of its own kind, type and size, wherever those bytes came from.
// 2. It never works on its successor, which is one that was made in its place after it was released.
//
// A release clears the tags, which settles the first. The bytes cannot settle the second, since peers with different
// pasts must hold the same ones. So the owner's thread keeps this table of who made what, and a copy of that for each
// array that it writes a snapshot into. Any other snapshot says nothing of who made its containers.
//
// Other threads have no such table. For them, a shared arena gives a successor another tag, and notes the range in
// which a restore may have changed the tags of containers that go on.
import type { Memory } from '../../kernels/memory.js';
import { MAX_SMALL_INTEGER } from '../../support/limits.js';
import { OffsetMap } from '../../support/offset-map.js';
import { ArenaWord, headerAt } from '../arena-words.js';
import { Identity, type IdentityRule, type TaggedBytes } from './identity.js';

/** Where a container or child starts. */
interface Place {
  readonly offset: number;
  /** The serial of the object that made what lies here, or 0 if that is unknown. */
  maker: number;
  /** The objects that work here, linked by `next`. */
  first: Identity | undefined;
}

/** What the table held when it last wrote a snapshot into one array. */
interface Saved {
  checksum: number;
  /** Where the snapshot starts, and the table's `changes` then. */
  first: number;
  changes: number;
  /** The first `length` of these are each place's offset and maker, in turns. */
  readonly makers: number[];
  length: number;
}

/** Keeps state outside the arena that must follow its snapshots. */
export interface SnapshotWatcher {
  noteSnapshot(checksum: number): void;
  /** The snapshot has replaced the offsets from `first` up to `end`. */
  noteRestore(first: number, end: number, checksum: number): void;
}

/** The identities of an arena and its children, in one thread. */
export class IdentityTable implements IdentityRule {
  /** Changes whenever a container or child may have come or gone. */
  changes = 0;
  watcher: SnapshotWatcher | undefined = undefined;
  private readonly places = new OffsetMap<Place>();
  private readonly snapshots = new WeakMap<Uint8Array, Saved>();
  private serial = 0;
  /** The bookkeeping of the outermost arena, if other threads can attach to it. */
  private readonly sharedState: Int32Array | undefined;
  /** In shared bytes that were wrapped, any thread may be the one that releases them. */
  private readonly hasNoOwner: boolean;

  constructor(
    memory: Memory,
    private readonly isRemote: boolean,
  ) {
    this.sharedState = memory.isShared && !memory.isWrapped ? headerAt(memory, 0) : undefined;
    this.hasNoOwner = memory.isShared && memory.isWrapped;
  }

  /** The identity of a container or child that has just been made, or else attached to. */
  identify(tagged: TaggedBytes, isNew: boolean): Identity {
    if (this.isRemote) return new Identity(tagged, this);
    const place = this.placeAt(tagged.offset);
    const known = place.first;
    if (!isNew && known?.tag === tagged.words[0] && known.tagged.isAlike()) return known;
    const identity = new Identity(tagged, this);
    identity.serial = ++this.serial;
    if (isNew) {
      this.endAll(place);
      place.maker = identity.serial;
      const state = this.sharedState;
      if (state !== undefined && tagged.offset >= state[ArenaWord.RestoredFirst])
        state[ArenaWord.RestoredEnd] = Math.min(state[ArenaWord.RestoredEnd], tagged.offset);
    }
    this.join(place, identity);
    this.noteChange();
    return identity;
  }

  readmits(identity: Identity): boolean {
    const { isAlike, offset, words } = identity.tagged;
    if (!isAlike()) return false;
    if (this.isRemote) {
      const state = this.sharedState as Int32Array;
      if (offset < state[ArenaWord.RestoredFirst] || offset >= state[ArenaWord.RestoredEnd]) return false;
    } else {
      const place = this.placeAt(offset);
      if (identity.serial < place.maker) return false;
      if (this.hasNoOwner && identity.serial !== place.maker && words[0] !== identity.storedTag) return false;
      if (identity.hasEnded) this.join(place, identity);
      this.noteChange();
    }
    identity.adopt();
    return true;
  }

  /** Whether `offset` lies inside a container, past its first byte. */
  splits(offset: number): boolean {
    return offset < this.endBelow(offset);
  }

  /** The end of the last container or child header that starts below `offset`. */
  endBelow(offset: number): number {
    const place = this.places.atOrBefore(offset - 1)?.value;
    return place === undefined ? 0 : place.offset + 4 * (place.first?.words.length ?? 1);
  }

  /** An object that works at the first place in [first, end) which has one. */
  firstObjectIn(first: number, end: number): Identity | undefined {
    let place = this.firstIn(first, end);
    while (place !== undefined && place.first === undefined) place = this.firstIn(place.offset + 1, end);
    return place?.first;
  }

  /** Ends the objects in [first, end). */
  release(first: number, end: number): void {
    this.noteChange();
    for (let place = this.firstIn(first, end); place; place = this.firstIn(first, end)) {
      // The arena has cleared the tags of what it made, but not of a container that was copied or wrapped into it.
      if (place.first?.tagged.isAlike()) place.first.words[0] = 0;
      this.wake(place.first);
      this.endAll(place);
      this.places.delete(place.offset);
    }
  }

  /** Notes who made the containers in [first, end), which a snapshot has copied into `bytes`. */
  save(first: number, end: number, bytes: Uint8Array, checksum: number): void {
    let saved = this.snapshots.get(bytes);
    if (saved === undefined)
      this.snapshots.set(bytes, (saved = { checksum, first, changes: -1, makers: [], length: 0 }));
    saved.checksum = checksum;
    if (saved.changes === this.changes && saved.first === first) return;
    saved.changes = this.changes;
    saved.first = first;
    saved.length = 0;
    for (let place = this.firstIn(first, end); place; place = this.firstIn(place.offset + 1, end)) {
      saved.makers[saved.length++] = place.offset;
      saved.makers[saved.length++] = place.maker;
    }
  }

  /** Once the snapshot in `bytes` has replaced [first, end), ends the objects that it has no place for. */
  restore(first: number, end: number, bytes: Uint8Array, checksum: number): void {
    const known = this.snapshots.get(bytes);
    const saved = known?.checksum === checksum ? known : undefined;
    // In a rollback, usually nothing has come or gone.
    const isCurrent = saved?.changes === this.changes;
    if (isCurrent && this.sharedState === undefined) return;
    if (!isCurrent) this.restoreMakers(first, end, saved);
    for (let place = this.firstIn(first, end); place; place = this.firstIn(place.offset + 1, end)) {
      const oldFirst = place.first;
      if (!isCurrent) this.keepAlike(place, first, end);
      this.wake(oldFirst);
    }
  }

  private restoreMakers(first: number, end: number, saved: Saved | undefined): void {
    this.noteChange();
    for (let place = this.firstIn(first, end); place; place = this.firstIn(place.offset + 1, end)) place.maker = 0;
    if (saved === undefined) this.noteRestored(first, end);
    for (let index = 0; saved !== undefined && index < saved.length; index += 2)
      this.placeAt(saved.makers[index]).maker = saved.makers[index + 1];
  }

  /** Applies the rule to the objects at one place of the restored range [first, end). */
  private keepAlike(place: Place, first: number, end: number): void {
    let identity = place.first;
    place.first = undefined;
    while (identity !== undefined) {
      const { next } = identity;
      if (identity.serial >= place.maker && identity.tagged.isAlike()) {
        if (identity.words[0] !== identity.tag) this.noteRestored(first, end);
        identity.adopt();
        this.join(place, identity);
      } else identity.end();
      identity = next;
    }
    if (place.first === undefined && place.maker === 0) this.places.delete(place.offset);
  }

  noteChange(): void {
    this.changes = (this.changes + 1) & MAX_SMALL_INTEGER;
  }

  private noteRestored(first: number, end: number): void {
    if (this.sharedState === undefined) return;
    this.sharedState[ArenaWord.RestoredFirst] = first;
    this.sharedState[ArenaWord.RestoredEnd] = end;
  }

  private placeAt(offset: number): Place {
    let place = this.places.get(offset);
    if (place === undefined) this.places.set(offset, (place = { offset, maker: 0, first: undefined }));
    return place;
  }

  private firstIn(first: number, end: number): Place | undefined {
    const place = this.places.atOrAfter(first)?.value;
    return place !== undefined && place.offset < end ? place : undefined;
  }

  private join(place: Place, identity: Identity): void {
    identity.next = place.first;
    place.first = identity;
  }

  private endAll(place: Place): void {
    for (let identity = place.first; identity !== undefined; identity = place.first) {
      place.first = identity.next;
      identity.end();
    }
  }

  /** Wakes the threads that wait on a ring. */
  private wake(identity: Identity | undefined): void {
    if (identity === undefined || (this.sharedState === undefined && !this.hasNoOwner)) return;
    const { waitWords, words } = identity;
    for (let index = 0; index < waitWords.length; index++) Atomics.notify(words, waitWords[index]);
  }
}
