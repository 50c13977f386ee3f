import { fillBytes } from '../kernels/fill.js';
import type { Heap } from '../kernels/heap.js';
import { COUNTER_MASK, HEADER_BYTES, Word } from './arena-words.js';
import { blockTagsEnd, endBlocks } from './block-tags.js';
import { ArenaError, detached, invalid, notOwner, requireAlignment, requireInteger, requireSize } from './errors.js';
import { Identity, type Occupant } from './identity.js';
import { IdentityTable } from './identity-table.js';
import { type Ledger, POISON } from './ledger.js';
import { digest } from './type.js';

/** The offset that no allocation has. */
export const NULL = 0;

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
  /** Set for a child. */
  readonly identity?: Identity;
  readonly identities?: IdentityTable;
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
  state[Word.OlderBlocksEnd] = floor;
  return state;
}

/** @internal Sets up an arena whose zeroed bookkeeping is at `header`. */
export function placeAt(heap: Heap, header: number, capacity: number, stamp: number): Placement {
  const start = header + HEADER_BYTES;
  const end = start + capacity;
  return { heap, start, end, floor: start, state: initialState(headerAt(heap, header), stamp, start, end) };
}

function staleMark(mark: number): ArenaError {
  return new ArenaError(
    'STALE_MARK',
    `rewind: ${mark} is not a live mark of this arena; a reset or an earlier rewind ends the marks made since`,
  );
}

function noteBytes({ floor, ledger }: Allocator, first: number, size: number, isChunk: boolean): void {
  ledger?.addBytes(first, size);
  if (isChunk && size > 0) ledger?.addChunk(floor, first);
}

function occupantOf(state: Int32Array, start: number): Occupant {
  return { words: state, offset: Math.max(start - HEADER_BYTES, 0), name: 'arena', shapeWords: [Word.End] };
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
  /** @internal */ readonly identity: Identity;
  /** @internal Shared with its children. */ readonly identities: IdentityTable;
  private seenChanges = -1;
  private seenEnd = 0;
  /** The stamp of each child that `findChild` has passed, by header. */
  private childStamps: Map<number, number> | undefined = undefined;
  /** Keeps allocations in foreign bytes at an odd address usable by typed arrays and Atomics. */
  private readonly skew: number;
  /** A mark is the top, with as much of the epoch above it as keeps it a small integer. */
  private readonly markShift: number;

  /** @internal */
  constructor({ heap, start, end, floor, state, isGuest = false, ledger = null, identity, identities }: Placement) {
    this.heap = heap;
    this.start = start;
    this.end = end;
    this.floor = floor;
    this.ceiling = state[Word.End];
    this.state = state;
    this.fastEnd = ledger === null ? end : -1;
    this.ledger = ledger;
    this.isGuest = isGuest;
    this.identity = identity ?? new Identity(occupantOf(state, start), null);
    this.identities = identities ?? new IdentityTable();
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
    const p = this.bump('allocUnsafe', bytes, align, true);
    if (p === NULL) throw this.full('allocUnsafe', bytes, 'tryAllocUnsafe');
    return p;
  }

  /** As `allocUnsafe`, but returns `NULL` when the arena is full. */
  tryAllocUnsafe(bytes: number, align = 8): number {
    return this.bump('tryAllocUnsafe', bytes, align, true);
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
    const isCurrent = mark === (target | this.epochBits()) || (target === this.floor && mark === (mark & COUNTER_MASK));
    if (!isCurrent || target < this.floor || target > top) throw staleMark(mark);
    if (target < this.contentsEnd() && (this.splitsChild(target) || this.identities.splits(target)))
      throw staleMark(mark);
    this.release('rewind', top, target);
  }

  /** Releases everything, child arenas included. */
  reset(): void {
    this.release('reset', this.ownTop('reset'), this.floor);
    this.state[Word.Epoch] = (this.state[Word.Epoch] + 1) & COUNTER_MASK;
  }

  /** @internal The first free offset, once the arena is known to be alive. */
  top(operation: string): number {
    const state = this.state;
    const top = state[Word.Top];
    if (state[Word.Stamp] === this.identity.tag && top >= this.floor && top <= this.ceiling) {
      // Foreign bytes keep their bookkeeping elsewhere, where it outlives them.
      if (this.start !== 0 || !this.heap.isDetached) return top;
    }
    return this.revivedTop(operation);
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
    state[Word.ChildrenMade] = (state[Word.ChildrenMade] + 1) & COUNTER_MASK;
    const stamp = digest([this.identity.storedTag, header, capacity, state[Word.ChildrenMade]]);
    const child = placeAt(this.heap, header, capacity, stamp);
    child.state[Word.PreviousSibling] = state[Word.LastChild];
    state[Word.LastChild] = header;
    this.ledger?.amend(header, { what: 'child arena', isArena: true });
    return this.asChild(child, true);
  }

  /** @internal The live child whose bookkeeping is at `header`. */
  findChild(header: number): Placement {
    const start = header + HEADER_BYTES;
    const top = this.top('Arena.attach');
    const end = this.isChild(header) ? this.childWord(header, Word.End) : -1;
    if (end < start || end > top || (this.heap.byteOffset + header) % 4 !== 0) {
      throw invalid('Arena.attach', 'the offset', 'the offset property of a live child of this arena', header);
    }
    return this.asChild({ heap: this.heap, start, end, floor: start, state: headerAt(this.heap, header) }, false);
  }

  /** @internal */
  identify(occupant: Occupant, isNew: boolean): Identity {
    // A guest hears of no release, and so goes by the tag alone.
    return this.isGuest ? new Identity(occupant, null) : this.identities.identify(occupant, isNew);
  }

  /** @internal Allocates bytes as they are, or returns `NULL`. Debug mode takes chunks that follow each other as one. */
  bump(operation: string, bytes: number, align: number, isChunk: boolean): number {
    requireSize(operation, 'the size in bytes', bytes);
    requireAlignment(operation, align);
    const top = this.ownTop(operation);
    const p = top + (-(top + this.skew) & (align - 1));
    if (bytes > this.ceiling - p) return NULL;
    this.state[Word.Top] = p + bytes;
    if (this.ledger !== null) noteBytes(this, p, bytes, isChunk && align === 1);
    return p;
  }

  private revivedTop(operation: string): number {
    if (this.heap.isDetached) throw detached(operation);
    const top = this.identity.live(operation)[Word.Top];
    if (top >= this.floor && top <= this.ceiling) return top;
    throw this.identity.stale(operation);
  }

  private asChild(placement: Placement, isNew: boolean): Placement {
    const { identities, isGuest, ledger } = this;
    const identity = this.identify(occupantOf(placement.state, placement.start), isNew);
    return { ...placement, identity, identities, isGuest, ledger };
  }

  private allocZeroed(operation: string, bytes: number, align: number): number {
    const top = this.state[Word.Top];
    const p = this.bump(operation, bytes, align, false);
    // The padding too, so that the used bytes never depend on what was released before.
    if (p !== NULL) fillBytes(this.heap, top, p + bytes - top, 0);
    return p;
  }

  private epochBits(): number {
    return (this.state[Word.Epoch] << this.markShift) & COUNTER_MASK;
  }

  private release(operation: string, top: number, target: number): void {
    const state = this.state;
    if (top > state[Word.Peak]) state[Word.Peak] = top;
    state[Word.Top] = target;
    if (state[Word.Root] >= target) state[Word.Root] = NULL;
    if (target < this.contentsEnd()) this.endContents(target, top);
    if (this.ledger !== null) this.poison(operation, target, top);
  }

  /** No container or child reaches past this. It is kept, since most releases end none. */
  private contentsEnd(): number {
    return this.seenChanges === this.identities.changes ? this.seenEnd : this.findContentsEnd();
  }

  private findContentsEnd(): number {
    const { ceiling, identities } = this;
    const child = this.childBefore(ceiling);
    const childEnd = child === NULL ? 0 : Math.max(this.childWord(child, Word.End), child + HEADER_BYTES);
    this.seenChanges = identities.changes;
    this.seenEnd = Math.max(childEnd, blockTagsEnd(this.state), identities.endBelow(ceiling));
    return this.seenEnd;
  }

  private poison(operation: string, first: number, top: number): void {
    this.ledger?.release(this.floor, first, top, operation);
    fillBytes(this.heap, first, top - first, POISON);
  }

  private childWord(header: number, word: Word): number {
    return this.heap.data.getInt32(header + word * 4, true);
  }

  /** The child before the one at `header`, or the newest for `ceiling`. A stray write can damage these links. */
  private childBefore(header: number): number {
    const link = header === this.ceiling ? this.state[Word.LastChild] : this.childWord(header, Word.PreviousSibling);
    return link >= this.floor && link <= header - HEADER_BYTES ? link : NULL;
  }

  /** Remembers the children that it passes, so that attaching to each of many is one walk in all. */
  private isChild(header: number): boolean {
    const stamps = (this.childStamps ??= new Map());
    const isKnown = (child: number): boolean =>
      stamps.has(child) && stamps.get(child) === this.childWord(child, Word.Stamp);
    for (let child = this.childBefore(this.ceiling); child !== NULL; child = this.childBefore(child)) {
      if (isKnown(child) && (isKnown(header) || child < header)) break;
      stamps.set(child, this.childWord(child, Word.Stamp));
    }
    return isKnown(header);
  }

  private splitsChild(target: number): boolean {
    let header = this.childBefore(this.ceiling);
    while (header >= target) header = this.childBefore(header);
    return header !== NULL && target < this.childWord(header, Word.End);
  }

  /** Ends the blocks and children in [first, top). Zeroing a child's used bytes also ends all that it holds. */
  private endContents(first: number, top: number): void {
    let header = this.childBefore(this.ceiling);
    while (header >= first) {
      const ended = header;
      const end = Math.min(Math.max(this.childWord(ended, Word.Top), ended + HEADER_BYTES), top);
      header = this.childBefore(ended);
      if (end > ended) fillBytes(this.heap, ended, end - ended, 0);
    }
    this.state[Word.LastChild] = header;
    endBlocks(this.heap, this.state, first, top);
    this.identities.release(first, top);
  }
}
