import { ArenaError } from '../../support/errors.js';
import { OffsetMap } from '../../support/offset-map.js';
import type { Type } from '../../types/type.js';
import { repeatedlyHolds } from '../../types/type-places.js';

/** An allocation, or a part of one. */
export interface Entry {
  readonly first: number;
  readonly end: number;
  /** What it is, such as "100 × f32". */
  readonly what: string;
  /** Where the entry that holds this one starts. */
  readonly within?: number;
  /** Later allocations have greater ones. There is none for the bytes of a snapshot from elsewhere. */
  readonly serial?: number;
  readonly label?: string;
  /** Of its elements. Without one, any type may be used in it. */
  readonly type?: Type;
  readonly stride?: number;
  /** Whether a container's element of this index is in use. */
  readonly isLive?: (index: number) => boolean;
  /** For bytes from `allocUnsafe` with an alignment of 1: the floor of their arena. */
  readonly chunkOf?: number;
  /** A child arena or a Heap's blocks, whose bytes are usable only where it has allocated them. */
  readonly isArena?: boolean;
  /** A container, whose bytes outside its elements are its own. */
  readonly isContainer?: boolean;
}

interface Released extends Entry {
  readonly by: string;
}

/** What released bytes are filled with. */
export const POISON = 0xde;

function describe({ end, first, label, what }: Entry): string {
  return `${label === undefined ? '' : `${JSON.stringify(label)}, `}${what} at ${first} to ${end}`;
}

function startingIn<Value>(map: OffsetMap<Value>, first: number, end: number): Value[] {
  const values = [];
  for (let node = map.atOrAfter(first); node && node.offset < end; node = map.atOrAfter(node.offset + 1)) {
    values.push(node.value);
  }
  return values;
}

/** The innermost entry that holds `p`. */
function holding(entries: OffsetMap<Entry>, p: number): Entry | undefined {
  let entry = entries.atOrBefore(p)?.value;
  while (entry !== undefined && entry.end <= p) entry = entries.get(entry.within ?? -1);
  return entry;
}

function isAlike(entry: Entry, other: Entry | undefined): other is Entry {
  return other?.first === entry.first && other.end === entry.end && other.what === entry.what;
}

/** Checks single elements only: a range may include a container's spare room, as for a typed array over all of it. */
function requireLive(operation: string, entry: Entry, first: number, size: number): void {
  const { isLive, stride = 1 } = entry;
  if (isLive === undefined || size > stride || isLive(Math.floor((first - entry.first) / stride))) return;
  throw new ArenaError(
    'STALE_HANDLE',
    `${operation}: the element at offset ${first} was removed, or never added; it lies in ${describe(entry)}`,
  );
}

function requireHeldType(operation: string, entry: Entry, first: number, size: number, type: Type): void {
  const { type: held, stride = held?.stride ?? 1 } = entry;
  if (held === undefined || repeatedlyHolds(held, stride, first - entry.first, type, size)) return;
  const past = (first - entry.first) % stride;
  const fault =
    past !== 0 && repeatedlyHolds(held, stride, 0, type, type.size)
      ? `is ${past} bytes past the start of an element`
      : `does not hold ${size / type.stride} × ${type.name}`;
  throw new ArenaError('INVALID_ARGUMENT', `${operation}: offset ${first} ${fault}; it lies in ${describe(entry)}`);
}

/** What a debug arena and its children have allocated, kept outside the buffer so that its bytes stay the same. */
export class AllocationTracker {
  private readonly entries = new OffsetMap<Entry>();
  private readonly released = new OffsetMap<Released>();
  private readonly saved = new WeakMap<object, { readonly checksum: number; readonly entries: readonly Entry[] }>();
  private serial = 0;

  /** In order of offset, with each part after what holds it. */
  between(first: number, end: number): Entry[] {
    return startingIn(this.entries, first, end);
  }

  addBytes(first: number, size: number, what = 'raw bytes'): void {
    this.add({ first, end: first + size, what, serial: ++this.serial });
  }

  /** Marks the bytes just allocated at `first` as a chunk, and merges it with an adjacent one of the same arena. */
  addChunk(floor: number, first: number): void {
    const [before, entry] = [this.entries.atOrBefore(first - 1)?.value, this.entries.get(first)];
    if (entry !== undefined && before?.chunkOf === floor && before.end === first) {
      this.amend(before.first, { end: entry.end });
      this.entries.delete(first);
    } else {
      this.amend(first, { chunkOf: floor });
    }
  }

  /** Adds details to the entry that starts at `first`, if there is one. */
  amend(first: number, details: Partial<Entry>): void {
    const entry = this.entries.get(first);
    if (entry !== undefined) this.entries.set(first, { ...entry, ...details });
  }

  /** Gives a type to the `count` elements at `first`, within the container at `container`. */
  addElements(container: number, first: number, count: number, type: Type, details: Partial<Entry> = {}): void {
    if (count === 0) return;
    const { serial, what } = this.entries.get(container) as Entry;
    const { stride = type.stride } = details;
    this.amend(container, { isContainer: true });
    const end = first + (count - 1) * stride + type.stride;
    this.add({ ...details, first, end, what: `${count} × ${type.name} in a ${what}`, serial, type, stride });
  }

  /** Makes [first, end) of the container at `container` a region whose bytes are usable only where `addBytes` says so. */
  addRegion(container: number, first: number, end: number, what: string): void {
    const { serial, what: holder } = this.entries.get(container) as Entry;
    this.amend(container, { isContainer: true });
    this.add({ first, end, what: `the ${what} of a ${holder}`, serial, isArena: true });
  }

  /** Names the allocation that holds `p`, with its parts. Returns whether there is one. */
  label(p: number, label: string): boolean {
    const entry = holding(this.entries, p);
    if (entry === undefined) return false;
    for (const { first } of entry.isArena ? [entry] : this.between(entry.first, entry.end))
      this.amend(first, { label });
    return true;
  }

  /** Ends what the arena that starts at `floor` holds in [first, end). */
  release(floor: number, first: number, end: number, by: string): void {
    if (first >= end) return;
    for (const entry of startingIn(this.released, first, end)) this.released.delete(entry.first);
    for (const entry of this.between(first, end)) {
      this.entries.delete(entry.first);
      this.released.set(entry.first, { ...entry, by });
    }
    const cut = holding(this.entries, first);
    if (cut === undefined || cut.first < floor) return;
    this.amend(cut.first, { end: first });
    this.released.set(first, { ...cut, first, by });
  }

  /** Remembers the entries of [floor, top) for the snapshot in `bytes`. */
  save(bytes: object, checksum: number, floor: number, top: number): void {
    this.saved.set(bytes, { checksum, entries: this.between(floor, top) });
  }

  /** A snapshot from elsewhere says nothing of its allocations, and so counts as one. */
  restore(bytes: object, checksum: number, floor: number, oldTop: number, top: number): void {
    const saved = this.saved.get(bytes);
    const live = new Map(this.between(floor, oldTop).map((entry) => [entry.first, entry]));
    this.release(floor, floor, oldTop, 'restore');
    if (saved?.checksum !== checksum) this.add({ first: floor, end: top, what: 'bytes from a snapshot' });
    else {
      for (const entry of saved.entries) {
        // What was made for an allocation goes on in one of the same kind.
        const before = live.get(entry.first);
        const isOlder = isAlike(entry, before) && (before.serial ?? 0) < (entry.serial ?? 0);
        this.add(isOlder ? { ...entry, serial: before.serial } : entry);
      }
    }
  }

  /** A check that throws once the allocation that now holds `p` has been released, whatever has taken its place. */
  watch(p: number): (operation: string) => void {
    const before = holding(this.entries, p);
    return (operation) => {
      const now = holding(this.entries, p);
      if (before?.serial === undefined) return;
      const serial = now === undefined ? Number.NaN : (now.serial ?? before.serial);
      if (serial === before.serial || (serial < before.serial && isAlike(before, now))) return;
      throw new ArenaError(
        'STALE_HANDLE',
        `${operation}: it was made for ${describe(before)}, which has been released`,
      );
    };
  }

  /** Requires `size` bytes at `first` to lie in one live allocation, as values of `type` if given. Returns its end. */
  check(operation: string, first: number, size: number, type?: Type): number {
    const entry = holding(this.entries, first);
    if (entry === undefined || entry.isArena) throw this.unallocated(operation, first);
    if (entry.isContainer && type !== undefined) {
      const place = `offset ${first} is in the bookkeeping of ${describe(entry)}`;
      throw new ArenaError('OUT_OF_BOUNDS', `${operation}: ${place}; a handle or an index is not an offset`);
    }
    if (first + size > entry.end) {
      const next = this.entries.atOrAfter(entry.end)?.value;
      const into = next !== undefined && next.first < first + size ? ` into ${describe(next)}` : '';
      throw new ArenaError(
        'OUT_OF_BOUNDS',
        `${operation}: ${size} bytes at offset ${first} run out of ${describe(entry)}${into}`,
      );
    }
    if (type === undefined) return entry.end;
    requireHeldType(operation, entry, first, size, type);
    requireLive(operation, entry, first, size);
    return entry.end;
  }

  private add(entry: Entry): void {
    if (entry.end <= entry.first) return;
    const outer = holding(this.entries, entry.first);
    this.entries.set(entry.first, { ...entry, within: outer?.first === entry.first ? outer.within : outer?.first });
  }

  private unallocated(operation: string, p: number): ArenaError {
    let gone = this.released.atOrBefore(p)?.value;
    while (gone !== undefined && gone.end <= p) gone = this.released.atOrBefore(gone.first - 1)?.value;
    if (gone !== undefined && !gone.isArena) {
      return new ArenaError(
        'STALE_HANDLE',
        `${operation}: offset ${p} lay in ${describe(gone)}, which ${gone.by} has released`,
      );
    }
    const before = this.entries.atOrBefore(p)?.value;
    const place = before === undefined ? '' : `; before it starts ${describe(before)}`;
    return new ArenaError('OUT_OF_BOUNDS', `${operation}: offset ${p} is not allocated${place}`);
  }
}
