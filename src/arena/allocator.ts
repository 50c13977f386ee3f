import { fillBytes } from '../kernels/fill.js';
import type { Memory } from '../kernels/memory.js';
import { requireAlignment, requireInteger, requireSize } from '../support/checks.js';
import { digest } from '../support/digest.js';
import { ArenaError, detached, invalid, notOwner } from '../support/errors.js';
import { MAX_SMALL_INTEGER } from '../support/limits.js';
import { ARENA_HEADER_BYTES, ArenaWord } from './arena-words.js';
import type { Wrappable } from './backing.js';
import { blockTagsEnd, endBlocks } from './blocks/block-tags.js';
import { Identity, type TaggedBytes } from './blocks/identity.js';
import { IdentityTable } from './blocks/identity-table.js';
import { ChildList } from './children.js';
import { type AllocationTracker, POISON } from './debug/allocation-tracker.js';

/** The offset that no allocation has. */
export const NULL = 0;

/** @internal Where an allocator lives. */
export interface Placement {
  readonly memory: Memory;
  /** The first offset that may be accessed. */
  readonly start: number;
  readonly end: number;
  /** The first offset that may be allocated. */
  readonly floor: number;
  readonly state: Int32Array;
  /** Set in the threads that did not make the arena, which may not allocate in it. */
  readonly isRemote?: boolean;
  /** Set in debug mode. */
  readonly tracker?: AllocationTracker | null;
  /** Set for a child. */
  readonly identity?: Identity;
  readonly identities?: IdentityTable;
  /** Set for the arena that `Arena.wrap` makes. */
  readonly source?: Wrappable;
}

export function headerAt(memory: Memory, header: number): Int32Array {
  return new Int32Array(memory.buffer, memory.byteOffset + header, ARENA_HEADER_BYTES / 4);
}

/** @internal Sets up zeroed bookkeeping for the offsets from `floor` to `ceiling`. */
export function initialState(state: Int32Array, stamp: number, floor: number, ceiling: number): Int32Array {
  state[ArenaWord.Stamp] = stamp;
  state[ArenaWord.Top] = floor;
  state[ArenaWord.Peak] = floor;
  state[ArenaWord.End] = ceiling;
  state[ArenaWord.OlderBlocksEnd] = floor;
  return state;
}

/** @internal Sets up an arena whose zeroed bookkeeping is at `header`. */
export function placeAt(memory: Memory, header: number, capacity: number, stamp: number): Placement {
  const start = header + ARENA_HEADER_BYTES;
  const end = start + capacity;
  return { memory, start, end, floor: start, state: initialState(headerAt(memory, header), stamp, start, end) };
}

function staleMark(mark: number): ArenaError {
  return new ArenaError(
    'STALE_MARK',
    `rewind: ${mark} is not a live mark of this arena; a reset or an earlier rewind ends the marks made since`,
  );
}

function noteBytes({ floor, tracker }: Allocator, first: number, size: number, isChunk: boolean): void {
  tracker?.addBytes(first, size);
  if (isChunk && size > 0) tracker?.addChunk(floor, first);
}

function taggedBytesOf(state: Int32Array, start: number): TaggedBytes {
  return { words: state, offset: Math.max(start - ARENA_HEADER_BYTES, 0), name: 'arena', shapeWords: [ArenaWord.End] };
}

/** The bump allocator under `Arena`. Its calls throw `STALE_HANDLE` in a child arena that has been released. */
export class Allocator {
  /** @internal */ readonly memory: Memory;
  /** @internal */ readonly start: number;
  /** @internal */ readonly end: number;
  /** @internal */ readonly floor: number;
  /** @internal */ readonly ceiling: number;
  /** @internal */ readonly state: Int32Array;
  /** @internal */ readonly fastEnd: number;
  /** @internal */ readonly bytes: Uint8Array;
  /** @internal */ readonly tracker: AllocationTracker | null;
  /** @internal */ readonly isRemote: boolean;
  /** @internal */ readonly identity: Identity;
  /** @internal Shared with its children. */ readonly identities: IdentityTable;
  private seenChanges = -1;
  private seenEnd = 0;
  private readonly children: ChildList;
  /** Keeps allocations in wrapped bytes at an odd address usable by typed arrays and Atomics. */
  private readonly skew: number;
  /** A mark holds the top in this many low bits, and the low bits of the epoch above them. It stays a small integer. */
  private readonly markShift: number;

  /** @internal */
  constructor({ memory, start, end, floor, state, isRemote = false, tracker = null, identity, identities }: Placement) {
    this.memory = memory;
    this.start = start;
    this.end = end;
    this.floor = floor;
    this.ceiling = state[ArenaWord.End];
    this.state = state;
    this.fastEnd = tracker === null ? end : -1;
    this.bytes = memory.bytes;
    this.tracker = tracker;
    this.isRemote = isRemote;
    this.identity = identity ?? new Identity(taggedBytesOf(state, start), null);
    this.identities = identities ?? new IdentityTable();
    this.children = new ChildList(memory, state, floor, this.ceiling);
    this.skew = memory.byteOffset & 7;
    this.markShift = 32 - Math.clz32(this.ceiling);
  }

  /** The bytes that the arena can hand out in all. No garbage. Never throws. */
  get capacity(): number {
    return this.ceiling - this.floor;
  }

  /** The bytes in use now, alignment padding included. No garbage. @throws `STALE_HANDLE` */
  get used(): number {
    return this.top('used') - this.floor;
  }

  /** The bytes that are still free. No garbage. @throws `STALE_HANDLE` */
  get available(): number {
    return this.ceiling - this.top('available');
  }

  /** The most that `used` has ever been. No garbage. @throws `STALE_HANDLE` */
  get peak(): number {
    return Math.max(this.top('peak'), this.state[ArenaWord.Peak]) - this.floor;
  }

  /** An offset of your choice, kept in snapshots. `NULL` once it is released. No garbage. @throws `STALE_HANDLE` */
  get root(): number {
    this.top('root');
    return this.state[ArenaWord.Root];
  }

  /** Stores `p`: `NULL` or an offset in use. No garbage. @throws `OUT_OF_BOUNDS`, `NOT_OWNER`, `STALE_HANDLE` */
  set root(p: number) {
    const top = this.ownTop('root');
    requireInteger('root', 'the offset', p);
    if (p !== NULL && (p < this.floor || p >= top)) {
      throw new ArenaError(
        'OUT_OF_BOUNDS',
        `root: offset ${p} is not among the allocated ones, ${this.floor} to ${top}`,
      );
    }
    this.state[ArenaWord.Root] = p;
  }

  /**
   * Reserves `bytes` zeroed bytes, aligned to `align`, and returns their offset. No garbage.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER` in a thread that attached, `STALE_HANDLE` in a child that was released
   */
  alloc(bytes: number, align = 8): number {
    const p = this.allocZeroed('alloc', bytes, align);
    if (p === NULL) throw this.full('alloc', bytes, 'tryAlloc');
    return p;
  }

  /** As `alloc(bytes, align)`, but returns `NULL` when full. No garbage. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAlloc(bytes: number, align = 8): number {
    return this.allocZeroed('tryAlloc', bytes, align);
  }

  /** As `alloc(bytes, align)`, but does not zero. No garbage. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  allocUnsafe(bytes: number, align = 8): number {
    const p = this.bump('allocUnsafe', bytes, align, true);
    if (p === NULL) throw this.full('allocUnsafe', bytes, 'tryAllocUnsafe');
    return p;
  }

  /** As `allocUnsafe(bytes, align)`, but returns `NULL` when full. No garbage. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAllocUnsafe(bytes: number, align = 8): number {
    return this.bump('tryAllocUnsafe', bytes, align, true);
  }

  /** An opaque number by which `rewind` comes back to this point. No garbage. @throws `STALE_HANDLE` */
  mark(): number {
    return this.top('mark') | this.epochBits();
  }

  /**
   * Releases everything that was reserved since `mark`. No garbage.
   * @throws `STALE_MARK` for a mark that it can tell is no longer live, `NOT_OWNER`, `STALE_HANDLE`
   */
  rewind(mark: number): void {
    const top = this.ownTop('rewind');
    requireInteger('rewind', 'the mark', mark);
    const target = mark & ~(-1 << this.markShift);
    // The mark of an empty arena outlives a reset: nothing lies below it that could have changed.
    const isCurrent =
      mark === (target | this.epochBits()) || (target === this.floor && mark === (mark & MAX_SMALL_INTEGER));
    if (!isCurrent || target < this.floor || target > top) throw staleMark(mark);
    if (target < this.contentsEnd() && (this.children.splits(target) || this.identities.splits(target)))
      throw staleMark(mark);
    this.release('rewind', top, target);
  }

  /** Releases everything, child arenas included. No garbage. @throws `NOT_OWNER`, `STALE_HANDLE` */
  reset(): void {
    this.release('reset', this.ownTop('reset'), this.floor);
    this.state[ArenaWord.Epoch] = (this.state[ArenaWord.Epoch] + 1) & MAX_SMALL_INTEGER;
  }

  /** @internal The first free offset, once the arena is known to be alive. */
  top(operation: string): number {
    const state = this.state;
    const top = state[ArenaWord.Top];
    if (state[ArenaWord.Stamp] === this.identity.tag && top >= this.floor && top <= this.ceiling) {
      // The bookkeeping of wrapped bytes lies outside them, and is still there after they are detached.
      if (this.start !== 0 || !this.memory.isDetached) return top;
    }
    return this.checkTop(operation);
  }

  /** @internal `top`, for a call that will change it. */
  ownTop(operation: string): number {
    if (this.isRemote) throw notOwner(operation);
    return this.top(operation);
  }

  /** @internal */ full(operation: string, bytes: number, alternative?: string): ArenaError {
    const remedy =
      this.start === 0 && this.capacity === 0 ? 'give Arena.wrap a window' : 'rewind, reset or use a larger arena';
    return new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: ${bytes} bytes do not fit, with ${this.available} of ${this.capacity} free before alignment; ` +
        `${remedy}${alternative === undefined ? '' : `, or call ${alternative}`}`,
    );
  }

  /** @internal Allocates a child's bookkeeping and bytes. */
  protected placeChild(operation: string, capacity: number): Placement | null {
    requireSize(operation, 'the capacity', capacity);
    const header = this.allocZeroed(operation, ARENA_HEADER_BYTES + capacity, ARENA_HEADER_BYTES);
    if (header === NULL) return null;
    const { state } = this;
    state[ArenaWord.ChildrenMade] = (state[ArenaWord.ChildrenMade] + 1) & MAX_SMALL_INTEGER;
    const stamp = digest([this.identity.storedTag, header, capacity, state[ArenaWord.ChildrenMade]]);
    const child = placeAt(this.memory, header, capacity, stamp);
    child.state[ArenaWord.PreviousSibling] = state[ArenaWord.LastChild];
    state[ArenaWord.LastChild] = header;
    this.tracker?.amend(header, { what: 'child arena', isArena: true });
    return this.asChild(child, true);
  }

  /** @internal The live child whose bookkeeping is at `header`. */
  findChild(header: number): Placement {
    const start = header + ARENA_HEADER_BYTES;
    const top = this.top('Arena.attach');
    const end = this.children.has(header) ? this.children.endOf(header) : -1;
    if (end < start || end > top || (this.memory.byteOffset + header) % 4 !== 0) {
      throw invalid('Arena.attach', 'the offset', 'the offset property of a live child of this arena', header);
    }
    return this.asChild({ memory: this.memory, start, end, floor: start, state: headerAt(this.memory, header) }, false);
  }

  /** @internal */ identify(tagged: TaggedBytes, isNew: boolean): Identity {
    // Another thread is not told of releases, and so relies on the tag alone.
    return this.isRemote ? new Identity(tagged, null) : this.identities.identify(tagged, isNew);
  }

  /** @internal Allocates without zeroing, or returns `NULL`. Debug mode merges adjacent chunks into one allocation. */
  bump(operation: string, bytes: number, align: number, isChunk: boolean): number {
    requireSize(operation, 'the size in bytes', bytes);
    requireAlignment(operation, align);
    const top = this.ownTop(operation);
    const p = top + (-(top + this.skew) & (align - 1));
    if (bytes > this.ceiling - p) return NULL;
    this.state[ArenaWord.Top] = p + bytes;
    if (this.tracker !== null) noteBytes(this, p, bytes, isChunk && align === 1);
    return p;
  }

  private checkTop(operation: string): number {
    if (this.memory.isDetached) throw detached(operation);
    const top = this.identity.live(operation)[ArenaWord.Top];
    if (top >= this.floor && top <= this.ceiling) return top;
    throw this.identity.stale(operation);
  }

  private asChild(placement: Placement, isNew: boolean): Placement {
    const { identities, isRemote, tracker } = this;
    const identity = this.identify(taggedBytesOf(placement.state, placement.start), isNew);
    return { ...placement, identity, identities, isRemote, tracker };
  }

  private allocZeroed(operation: string, bytes: number, align: number): number {
    const top = this.state[ArenaWord.Top];
    const p = this.bump(operation, bytes, align, false);
    // The padding too, so that the used bytes never depend on what was released before.
    if (p !== NULL) fillBytes(this.memory, top, p + bytes - top, 0);
    return p;
  }

  private epochBits(): number {
    return (this.state[ArenaWord.Epoch] << this.markShift) & MAX_SMALL_INTEGER;
  }

  private release(operation: string, top: number, target: number): void {
    const state = this.state;
    if (top > state[ArenaWord.Peak]) state[ArenaWord.Peak] = top;
    state[ArenaWord.Top] = target;
    if (state[ArenaWord.Root] >= target) state[ArenaWord.Root] = NULL;
    if (target < this.contentsEnd()) this.endContents(target, top);
    if (this.tracker !== null) this.poison(operation, target, top);
  }

  /** No container or child reaches past this. It is cached, since most releases end none of them. */
  private contentsEnd(): number {
    return this.seenChanges === this.identities.changes ? this.seenEnd : this.findContentsEnd();
  }

  private findContentsEnd(): number {
    const { ceiling, identities } = this;
    this.seenChanges = identities.changes;
    this.seenEnd = Math.max(this.children.end, blockTagsEnd(this.state), identities.endBelow(ceiling));
    return this.seenEnd;
  }

  private endContents(first: number, top: number): void {
    this.children.release(first, top);
    endBlocks(this.memory, this.state, first, top);
    this.identities.release(first, top);
  }

  private poison(operation: string, first: number, top: number): void {
    this.tracker?.release(this.floor, first, top, operation);
    fillBytes(this.memory, first, top - first, POISON);
  }
}
