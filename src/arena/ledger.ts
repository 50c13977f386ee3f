import { ArenaError } from './errors.js';
import type { Type } from './type.js';
import { repeatedlyHolds } from './type-places.js';

/** An allocation, or a part of one. */
export interface Entry {
  readonly first: number;
  readonly end: number;
  /** What it is, such as "100 × f32". */
  readonly what: string;
  readonly label?: string;
  /** Of its elements. Without one, any type may be used in it. */
  readonly type?: Type;
  readonly stride?: number;
  /** A child arena, whose bytes are usable only where it has allocated them. */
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

/** What a debug arena and its children have allocated, kept outside the buffer so that its bytes stay the same. */
export class Ledger {
  /** In order of offset, with each part after what holds it. */
  entries: Entry[] = [];
  private released: Released[] = [];
  private readonly saved = new WeakMap<object, { readonly checksum: number; readonly entries: readonly Entry[] }>();

  add(entry: Entry): void {
    if (entry.end > entry.first) this.entries.splice(this.countUpTo(entry.first), 0, entry);
  }

  /** Says more of the newest entry that starts at `first`, if there is one. */
  amend(first: number, details: Partial<Entry>): void {
    const index = this.countUpTo(first) - 1;
    if (this.entries[index]?.first === first) this.entries[index] = { ...this.entries[index], ...details };
  }

  /** Gives a type to the `count` elements at `first`, within a container. */
  addElements(first: number, count: number, type: Type, stride = type.size): void {
    if (count === 0) return;
    const index = this.indexAt(first);
    const owner = { ...this.entries[index], isContainer: true };
    this.entries[index] = owner;
    const end = first + (count - 1) * stride + type.size;
    this.add({ first, end, what: `${count} × ${type.name} in a ${owner.what}`, type, stride });
  }

  /** Names the allocation that holds `p`, with its parts. Returns whether there is one. */
  label(p: number, label: string): boolean {
    const start = this.indexAt(p);
    const { entries } = this;
    if (start < 0) return false;
    const { end, isArena } = entries[start];
    for (let index = start; entries[index]?.first < end && (index === start || !isArena); index++) {
      entries[index] = { ...entries[index], label };
    }
    return true;
  }

  /** Ends what the arena that starts at `floor` holds in [first, end). */
  release(floor: number, first: number, end: number, by: string): void {
    if (first >= end) return;
    const start = this.countUpTo(first - 1);
    const gone = this.entries.splice(start, this.countUpTo(end - 1) - start).map((entry) => ({ ...entry, by }));
    this.released = [...this.released.filter((entry) => entry.end <= first || entry.first >= end), ...gone];
    const cut = this.indexAt(first);
    if (this.entries[cut]?.first >= floor) this.entries[cut] = { ...this.entries[cut], end: first };
  }

  /** Remembers the entries of [floor, top) for the snapshot in `bytes`. */
  save(bytes: object, checksum: number, floor: number, top: number): void {
    this.saved.set(bytes, {
      checksum,
      entries: this.entries.slice(this.countUpTo(floor - 1), this.countUpTo(top - 1)),
    });
  }

  /** A snapshot from elsewhere says nothing of its allocations, and so counts as one. */
  restore(bytes: object, checksum: number, floor: number, oldTop: number, top: number): void {
    const saved = this.saved.get(bytes);
    this.release(floor, floor, oldTop, 'restore');
    if (saved?.checksum === checksum) for (const entry of saved.entries) this.add(entry);
    else this.add({ first: floor, end: top, what: 'bytes from a snapshot' });
  }

  /** Requires `size` bytes at `first` to lie in one live allocation, as values of `type` if given. Returns its end. */
  check(operation: string, first: number, size: number, type?: Type): number {
    const entry = this.entries[this.indexAt(first)];
    if (entry === undefined || entry.isArena) throw this.unallocated(operation, first);
    if (entry.isContainer && type !== undefined) {
      const place = `offset ${first} is in the bookkeeping of ${describe(entry)}`;
      throw new ArenaError('OUT_OF_BOUNDS', `${operation}: ${place}; a handle or an index is not an offset`);
    }
    if (first + size > entry.end) {
      const next = this.entries[this.countUpTo(entry.end - 1)];
      const into = next?.first < first + size ? ` into ${describe(next)}` : '';
      throw new ArenaError(
        'OUT_OF_BOUNDS',
        `${operation}: ${size} bytes at offset ${first} run out of ${describe(entry)}${into}`,
      );
    }
    const { type: held, stride = held?.size ?? 1 } = entry;
    if (type === undefined || held === undefined || repeatedlyHolds(held, stride, first - entry.first, type, size))
      return entry.end;
    const past = (first - entry.first) % stride;
    const fault =
      past !== 0 && repeatedlyHolds(held, stride, 0, type, type.size)
        ? `is ${past} bytes past the start of an element`
        : `does not hold ${size / type.size} × ${type.name}`;
    throw new ArenaError('INVALID_ARGUMENT', `${operation}: offset ${first} ${fault}; it lies in ${describe(entry)}`);
  }

  private unallocated(operation: string, p: number): ArenaError {
    const gone = this.released.findLast(({ end, first, isArena }) => first <= p && p < end && !isArena);
    if (gone !== undefined) {
      return new ArenaError(
        'STALE_HANDLE',
        `${operation}: offset ${p} lay in ${describe(gone)}, which ${gone.by} has released`,
      );
    }
    const before = this.entries[this.countUpTo(p) - 1];
    const place = before === undefined ? '' : `; before it starts ${describe(before)}`;
    return new ArenaError('OUT_OF_BOUNDS', `${operation}: offset ${p} is not allocated${place}`);
  }

  /** The innermost entry that holds `p`, or -1. */
  private indexAt(p: number): number {
    let index = this.countUpTo(p) - 1;
    while (index >= 0 && this.entries[index].end <= p) index--;
    return index;
  }

  /** How many entries start at or before `p`. */
  private countUpTo(p: number): number {
    let low = 0;
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.entries[middle].first <= p) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
