import { fillBytes } from '../kernels/fill.js';
import type { Heap } from '../kernels/heap.js';
import { ArenaError, detached, invalid, notOwner, requireAlignment, requireInteger, requireSize } from './errors.js';
import { type Ledger, POISON } from './ledger.js';
import { digest } from './type.js';

/** The offset that no allocation has. */
export const NULL = 0;

/** An arena's bookkeeping lies just before its first byte. A whole cache line, so that the first byte is aligned. */
export const HEADER_BYTES = 64;

/** The 32-bit words of the bookkeeping. Snapshots hold those of child arenas: never renumber them. */
export const enum Word {
  /** Identifies the arena. A parent that releases a child clears it. */
  Stamp = 0,
  /** The first free offset. */
  Top = 1,
  /** The highest top before the latest rewind. */
  Peak = 2,
  /** Counts resets. */
  Epoch = 3,
  End = 4,
  /** The header of the newest live child, or 0. */
  LastChild = 5,
  PreviousSibling = 6,
  ChildrenMade = 7,
  Root = 8,
}

/** @internal Where an allocator lives. */
export interface Placement {
  readonly heap: Heap;
  /** The first offset that may be accessed. */
  readonly start: number;
  readonly end: number;
  /** The first offset that may be allocated. */
  readonly floor: number;
  readonly state: Int32Array;
  /** Set in the threads that did not make the arena. */
  readonly isGuest?: boolean;
  /** Set in debug mode. */
  readonly ledger?: Ledger | null;
}

export function headerAt(heap: Heap, header: number): Int32Array {
  return new Int32Array(heap.buffer, heap.byteOffset + header, HEADER_BYTES / 4);
}

/** @internal Sets up zeroed bookkeeping for the offsets from `floor` to `ceiling`. */
export function initialState(state: Int32Array, stamp: number, floor: number, ceiling: number): Int32Array {
  state[Word.Stamp] = stamp;
  state[Word.Top] = floor;
  state[Word.Peak] = floor;
  state[Word.End] = ceiling;
  return state;
}

/** @internal Sets up an arena whose zeroed bookkeeping is at `header`. */
export function placeAt(heap: Heap, header: number, capacity: number, stamp: number): Placement {
  const start = header + HEADER_BYTES;
  const end = start + capacity;
  return { heap, start, end, floor: start, state: initialState(headerAt(heap, header), stamp, start, end) };
}

function noteBytes(ledger: Ledger, first: number, size: number): void {
  ledger.add({ first, end: first + size, what: 'raw bytes' });
}

/** The bump allocator under `Arena`. No method allocates on the JS heap. */
export class Allocator {
  /** @internal */ readonly heap: Heap;
  /** @internal */ readonly start: number;
  /** @internal */ readonly end: number;
  /** @internal */ readonly floor: number;
  /** @internal */ readonly ceiling: number;
  /** @internal */ readonly state: Int32Array;
  /** @internal `end`, or -1 to send every access to the slow path, where the ledger checks it. */
  readonly fastEnd: number;
  /** @internal */ readonly ledger: Ledger | null;
  /** @internal */ readonly isGuest: boolean;
  /** @internal */ readonly stamp: number;
  /** Keeps allocations in foreign bytes at an odd address usable by typed arrays and Atomics. */
  private readonly skew: number;
  /** A mark is the top, with as much of the epoch above it as keeps it a small integer. */
  private readonly markShift: number;

  /** @internal */
  constructor({ heap, start, end, floor, state, isGuest = false, ledger = null }: Placement) {
    this.heap = heap;
    this.start = start;
    this.end = end;
    this.floor = floor;
    this.ceiling = state[Word.End];
    this.state = state;
    this.fastEnd = ledger === null ? end : -1;
    this.ledger = ledger;
    this.isGuest = isGuest;
    this.stamp = state[Word.Stamp];
    this.skew = heap.byteOffset & 7;
    this.markShift = 32 - Math.clz32(this.ceiling);
  }

  /** The bytes that can be allocated in all. */
  get capacity(): number {
    return this.ceiling - this.floor;
  }

  /** The bytes allocated now, alignment padding included. */
  get used(): number {
    return this.top('used') - this.floor;
  }

  get available(): number {
    return this.ceiling - this.top('available');
  }

  /** The most that `used` has ever been. */
  get peak(): number {
    return Math.max(this.top('peak'), this.state[Word.Peak]) - this.floor;
  }

  /** An offset of your choice, kept in snapshots, by which a program finds its data again. `NULL` once it is released. */
  get root(): number {
    this.top('root');
    return this.state[Word.Root];
  }

  set root(p: number) {
    const top = this.ownTop('root');
    requireInteger('root', 'the offset', p);
    if (p !== NULL && (p < this.floor || p >= top)) {
      throw new ArenaError(
        'OUT_OF_BOUNDS',
        `root: offset ${p} is not among the allocated ones, ${this.floor} to ${top}`,
      );
    }
    this.state[Word.Root] = p;
  }

  /** Allocates zeroed bytes and returns their offset. Throws `OUT_OF_MEMORY`. */
  alloc(bytes: number, align = 8): number {
    const p = this.allocZeroed('alloc', bytes, align);
    if (p === NULL) throw this.full('alloc', bytes, 'tryAlloc');
    return p;
  }

  /** As `alloc`, but returns `NULL` when the arena is full. */
  tryAlloc(bytes: number, align = 8): number {
    return this.allocZeroed('tryAlloc', bytes, align);
  }

  /** As `alloc`, but the bytes hold whatever was there before. */
  allocUnsafe(bytes: number, align = 8): number {
    const p = this.bump('allocUnsafe', bytes, align);
    if (p === NULL) throw this.full('allocUnsafe', bytes, 'tryAllocUnsafe');
    return p;
  }

  /** As `allocUnsafe`, but returns `NULL` when the arena is full. */
  tryAllocUnsafe(bytes: number, align = 8): number {
    return this.bump('tryAllocUnsafe', bytes, align);
  }

  /** An opaque number by which `rewind` comes back to this point. */
  mark(): number {
    return this.top('mark') | this.epochBits();
  }

  /** Releases everything allocated since `mark`. Throws `STALE_MARK` for a mark it can tell is not live. */
  rewind(mark: number): void {
    const top = this.ownTop('rewind');
    requireInteger('rewind', 'the mark', mark);
    const target = mark & ~(-1 << this.markShift);
    // The mark of an empty arena outlives a reset: nothing lies below it that could have changed.
    const isCurrent = mark === (target | this.epochBits()) || (target === this.floor && mark === (mark & 0x3fffffff));
    if (!isCurrent || target < this.floor || target > top || this.splitsChild(target)) {
      throw new ArenaError(
        'STALE_MARK',
        `rewind: ${mark} is not a live mark of this arena; a reset or an earlier rewind ends the marks made since`,
      );
    }
    this.release('rewind', top, target);
  }

  /** Releases everything, child arenas included. */
  reset(): void {
    this.release('reset', this.ownTop('reset'), this.floor);
    this.state[Word.Epoch] = (this.state[Word.Epoch] + 1) & 0x3fffffff;
  }

  /** @internal The first free offset, once the arena is known to be alive. */
  top(operation: string): number {
    const state = this.state;
    const top = state[Word.Top];
    if (state[Word.Stamp] === this.stamp && top >= this.floor && top <= this.ceiling) {
      // Foreign bytes keep their bookkeeping elsewhere, where it outlives them.
      if (this.start !== 0 || !this.heap.isDetached) return top;
    }
    throw this.dead(operation);
  }

  /** @internal `top`, for a call that will change it. */
  ownTop(operation: string): number {
    if (this.isGuest) throw notOwner(operation);
    return this.top(operation);
  }

  /** @internal */
  full(operation: string, bytes: number, twin?: string): ArenaError {
    const remedy =
      this.start === 0 && this.capacity === 0 ? 'give Arena.wrap a window' : 'rewind, reset or use a larger arena';
    return new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: ${bytes} bytes do not fit, with ${this.available} of ${this.capacity} free before alignment; ` +
        `${remedy}${twin === undefined ? '' : `, or call ${twin}`}`,
    );
  }

  /** @internal Allocates a child's bookkeeping and bytes. */
  protected placeChild(operation: string, capacity: number): Placement | null {
    requireSize(operation, 'the capacity', capacity);
    const header = this.allocZeroed(operation, HEADER_BYTES + capacity, HEADER_BYTES);
    if (header === NULL) return null;
    const { state } = this;
    const child = placeAt(
      this.heap,
      header,
      capacity,
      digest([this.stamp, header, capacity, ++state[Word.ChildrenMade]]),
    );
    child.state[Word.PreviousSibling] = state[Word.LastChild];
    state[Word.LastChild] = header;
    this.ledger?.amend(header, { what: 'child arena', isArena: true });
    return { ...child, ledger: this.ledger };
  }

  /** @internal The live child whose bookkeeping is at `header`. */
  findChild(header: number): Placement {
    const start = header + HEADER_BYTES;
    const top = this.top('Arena.attach');
    const end = this.newestChildBelow(header + 1) === header && header !== NULL ? this.childWord(header, Word.End) : 0;
    if (end < start || end > top || (this.heap.byteOffset + header) % 4 !== 0) {
      throw invalid('Arena.attach', 'the offset', 'the offset property of a live child of this arena', header);
    }
    return {
      heap: this.heap,
      start,
      end,
      floor: start,
      state: headerAt(this.heap, header),
      isGuest: this.isGuest,
      ledger: this.ledger,
    };
  }

  private dead(operation: string): ArenaError {
    if (this.heap.isDetached) return detached(operation);
    return new ArenaError(
      'STALE_HANDLE',
      `${operation}: this arena was released by its parent, or its bookkeeping was overwritten; make a new one`,
    );
  }

  private bump(operation: string, bytes: number, align: number): number {
    requireSize(operation, 'the size in bytes', bytes);
    requireAlignment(operation, align);
    const top = this.ownTop(operation);
    const p = top + (-(top + this.skew) & (align - 1));
    if (bytes > this.ceiling - p) return NULL;
    this.state[Word.Top] = p + bytes;
    if (this.ledger !== null) noteBytes(this.ledger, p, bytes);
    return p;
  }

  private allocZeroed(operation: string, bytes: number, align: number): number {
    const top = this.state[Word.Top];
    const p = this.bump(operation, bytes, align);
    // The padding too, so that the used bytes never depend on what was released before.
    if (p !== NULL) fillBytes(this.heap, top, p + bytes - top, 0);
    return p;
  }

  private epochBits(): number {
    return (this.state[Word.Epoch] << this.markShift) & 0x3fffffff;
  }

  private release(operation: string, top: number, target: number): void {
    const state = this.state;
    if (top > state[Word.Peak]) state[Word.Peak] = top;
    state[Word.Top] = target;
    if (state[Word.Root] >= target) state[Word.Root] = NULL;
    if (state[Word.LastChild] >= target) state[Word.LastChild] = this.endChildren(state[Word.LastChild], target, top);
    if (this.ledger === null) return;
    this.ledger.release(this.floor, target, top, operation);
    fillBytes(this.heap, target, top - target, POISON);
  }

  private childWord(header: number, word: Word): number {
    return this.heap.data.getInt32(header + word * 4, true);
  }

  // A stray write through the parent can damage these links, so each walk only moves down and stays within bounds.
  private newestChildBelow(offset: number): number {
    let limit = this.ceiling;
    for (let header = this.state[Word.LastChild]; header >= this.floor && header <= limit - HEADER_BYTES; ) {
      if (header < offset) return header;
      limit = header;
      header = this.childWord(header, Word.PreviousSibling);
    }
    return NULL;
  }

  private splitsChild(target: number): boolean {
    const header = this.newestChildBelow(target);
    return header !== NULL && target < this.childWord(header, Word.End);
  }

  /** Ends the children from `newest` down to `floor`, and theirs. Returns the newest one left. */
  private endChildren(newest: number, floor: number, ceiling: number): number {
    let header = newest;
    for (let limit = ceiling; header >= floor && header <= limit - HEADER_BYTES; ) {
      this.heap.data.setInt32(header + Word.Stamp * 4, 0, true);
      this.endChildren(this.childWord(header, Word.LastChild), header + HEADER_BYTES, limit);
      limit = header;
      header = this.childWord(header, Word.PreviousSibling);
    }
    return header < floor ? header : 0;
  }
}
