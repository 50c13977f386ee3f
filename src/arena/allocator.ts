import { fillBytes } from '../kernels/fill.js';
import type { Memory } from '../kernels/memory.js';
import { requireAlignment, requireInteger, requireSize } from '../support/checks.js';
import { digest } from '../support/digest.js';
import { ArenaError, detached, invalid, notOwner } from '../support/errors.js';
import { MAX_SMALL_INTEGER } from '../support/limits.js';
import { ARENA_HEADER_BYTES, ArenaWord, headerAt } from './arena-words.js';
import type { Wrappable } from './backing.js';
import { ChildList } from './children.js';
import { Identity, type TaggedBytes } from './container-base/identity.js';
import { IdentityTable } from './container-base/identity-table.js';
import { clearTags, tagsEnd } from './container-base/tags.js';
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

/** @internal Sets up zeroed bookkeeping for the offsets from `floor` to `ceiling`. */
export function initialState(state: Int32Array, stamp: number, floor: number, ceiling: number): Int32Array {
  state[ArenaWord.Stamp] = stamp;
  state[ArenaWord.Top] = floor;
  state[ArenaWord.Peak] = floor;
  state[ArenaWord.End] = ceiling;
  state[ArenaWord.OlderTagsEnd] = floor;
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

function noteBytes(
  { _floor: floor, _tracker: tracker }: Allocator,
  first: number,
  size: number,
  isChunk: boolean,
): void {
  tracker?.addBytes(first, size);
  if (isChunk && size > 0) tracker?.addChunk(floor, first);
}

function taggedBytesOf({ floor, start, state }: Placement): TaggedBytes {
  const end = state[ArenaWord.End];
  // Stamps are odd and positive.
  const isAlike = (): boolean =>
    state[ArenaWord.Stamp] % 2 === 1 &&
    state[ArenaWord.End] === end &&
    state[ArenaWord.Top] >= floor &&
    state[ArenaWord.Top] <= end;
  return { words: state, offset: Math.max(start - ARENA_HEADER_BYTES, 0), name: 'arena', isAlike };
}

/**
 * The bump allocator under `Arena`. Its calls throw `STALE_HANDLE` in a child arena that has been released. Its calls
 * make no garbage, except those that say what they allocate.
 */
export class Allocator {
  /** @internal */ readonly _memory: Memory;
  /** @internal */ readonly _start: number;
  /** @internal */ readonly _end: number;
  /** @internal */ readonly _floor: number;
  /** @internal */ readonly _ceiling: number;
  /** @internal */ readonly _state: Int32Array;
  /** @internal */ readonly _fastEnd: number;
  /** @internal */ readonly _tracker: AllocationTracker | null;
  /** @internal */ readonly _isRemote: boolean;
  /** @internal */ readonly _identity: Identity;
  /** @internal Shared with its children. */ readonly _identities: IdentityTable;
  private _seenChanges = -1;
  private _seenEnd = 0;
  private readonly _children: ChildList;
  /** Keeps allocations in wrapped bytes at an odd address usable by typed arrays and Atomics. */
  private readonly _skew: number;
  /** A mark holds the top in this many low bits, and the low bits of the epoch above them. It stays a small integer. */
  private readonly _markShift: number;

  /** @internal */
  constructor(placement: Placement) {
    const { memory, start, end, floor, state, isRemote = false, tracker = null } = placement;
    this._memory = memory;
    this._start = start;
    this._end = end;
    this._floor = floor;
    this._ceiling = state[ArenaWord.End];
    this._state = state;
    this._fastEnd = tracker === null ? end : -1;
    this._tracker = tracker;
    this._isRemote = isRemote;
    this._identities = placement.identities ?? new IdentityTable(memory, isRemote);
    this._identity =
      placement.identity ?? new Identity(taggedBytesOf(placement), isRemote ? this._identities : undefined);
    this._children = new ChildList(memory, state, floor, this._ceiling);
    this._skew = memory.byteOffset & 7;
    this._markShift = 32 - Math.clz32(this._ceiling);
  }

  /** The bytes that the arena can hand out in all. Never throws. */
  get capacity(): number {
    return this._ceiling - this._floor;
  }

  /** The bytes in use now, alignment padding included. @throws `STALE_HANDLE` */
  get used(): number {
    return this._top('used') - this._floor;
  }

  /** The bytes that are still free. @throws `STALE_HANDLE` */
  get available(): number {
    return this._ceiling - this._top('available');
  }

  /** The most that `used` has ever been. @throws `STALE_HANDLE` */
  get peak(): number {
    return Math.max(this._top('peak'), this._state[ArenaWord.Peak]) - this._floor;
  }

  /** An offset of your choice, kept in snapshots. `NULL` once it is released. @throws `STALE_HANDLE` */
  get root(): number {
    this._top('root');
    return this._state[ArenaWord.Root];
  }

  /** Stores `p`: `NULL` or an offset in use. @throws `OUT_OF_BOUNDS`, `NOT_OWNER`, `STALE_HANDLE` */
  set root(p: number) {
    const top = this._ownTop('root');
    requireInteger('root', 'the offset', p);
    if (p !== NULL && (p < this._floor || p >= top)) {
      throw new ArenaError(
        'OUT_OF_BOUNDS',
        `root: offset ${p} is not among the allocated ones, ${this._floor} to ${top}`,
      );
    }
    this._state[ArenaWord.Root] = p;
  }

  /**
   * Reserves `bytes` zeroed bytes, aligned to `align`, and returns their offset.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER` in a thread that attached, `STALE_HANDLE` in a child that was released
   */
  alloc(bytes: number, align = 8): number {
    const p = this._allocZeroed('alloc', bytes, align);
    if (p === NULL) throw this._full('alloc', bytes, 'tryAlloc');
    return p;
  }

  /** As `alloc(bytes, align)`, but returns `NULL` when full. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAlloc(bytes: number, align = 8): number {
    return this._allocZeroed('tryAlloc', bytes, align);
  }

  /** As `alloc(bytes, align)`, but does not zero. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  allocUnsafe(bytes: number, align = 8): number {
    const p = this._bump('allocUnsafe', bytes, align, true);
    if (p === NULL) throw this._full('allocUnsafe', bytes, 'tryAllocUnsafe');
    return p;
  }

  /** As `allocUnsafe(bytes, align)`, but returns `NULL` when full. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAllocUnsafe(bytes: number, align = 8): number {
    return this._bump('tryAllocUnsafe', bytes, align, true);
  }

  /** An opaque number by which `rewind` comes back to this point. @throws `STALE_HANDLE` */
  mark(): number {
    return this._top('mark') | this._epochBits();
  }

  /**
   * Releases everything that was reserved since `mark`.
   * @throws `STALE_MARK` for a mark that it can tell is no longer live, `NOT_OWNER`, `STALE_HANDLE`
   */
  rewind(mark: number): void {
    const top = this._ownTop('rewind');
    requireInteger('rewind', 'the mark', mark);
    const target = mark & ~(-1 << this._markShift);
    // The mark of an empty arena outlives a reset: nothing lies below it that could have changed.
    const isCurrent =
      mark === (target | this._epochBits()) || (target === this._floor && mark === (mark & MAX_SMALL_INTEGER));
    if (!isCurrent || target < this._floor || target > top) throw staleMark(mark);
    if (target < this._contentsEnd() && (this._children.splits(target) || this._identities.splits(target)))
      throw staleMark(mark);
    this._release('rewind', top, target);
  }

  /** Releases everything, child arenas included. @throws `NOT_OWNER`, `STALE_HANDLE` */
  reset(): void {
    this._release('reset', this._ownTop('reset'), this._floor);
    this._state[ArenaWord.Epoch] = (this._state[ArenaWord.Epoch] + 1) & MAX_SMALL_INTEGER;
  }

  /** @internal The first free offset, once the arena is known to be alive. */
  _top(operation: string): number {
    const state = this._state;
    const top = state[ArenaWord.Top];
    if (state[ArenaWord.Stamp] === this._identity.tag && top >= this._floor && top <= this._ceiling) {
      // The bookkeeping of wrapped bytes lies outside them, and is still there after they are detached.
      if (this._start !== 0 || !this._memory.isDetached) return top;
    }
    return this._checkTop(operation);
  }

  /** @internal `top`, for a call that will change it. */
  _ownTop(operation: string): number {
    if (this._isRemote) throw notOwner(operation);
    return this._top(operation);
  }

  /** @internal */ _full(operation: string, bytes: number, alternative?: string): ArenaError {
    const remedy =
      this._start === 0 && this.capacity === 0 ? 'give Arena.wrap a window' : 'rewind, reset or use a larger arena';
    return new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: ${bytes} bytes do not fit, with ${this.available} of ${this.capacity} free before alignment; ` +
        `${remedy}${alternative === undefined ? '' : `, or call ${alternative}`}`,
    );
  }

  /** @internal Allocates a child's bookkeeping and bytes. */
  protected _placeChild(operation: string, capacity: number): Placement | null {
    requireSize(operation, 'the capacity', capacity);
    const header = this._allocZeroed(operation, ARENA_HEADER_BYTES + capacity, ARENA_HEADER_BYTES);
    if (header === NULL) return null;
    const { _state: state } = this;
    const { isShared } = this._memory;
    if (isShared) state[ArenaWord.ChildrenMade] = (state[ArenaWord.ChildrenMade] + 1) & MAX_SMALL_INTEGER;
    const stamp = digest([state[ArenaWord.Stamp], header, capacity, isShared ? state[ArenaWord.ChildrenMade] : 0]);
    const child = placeAt(this._memory, header, capacity, stamp);
    child.state[ArenaWord.PreviousSibling] = state[ArenaWord.LastChild];
    state[ArenaWord.LastChild] = header;
    this._tracker?.amend(header, { what: 'child arena', isArena: true });
    return this._asChild(child, true);
  }

  /** @internal The live child whose bookkeeping is at `header`. */
  _findChild(header: number): Placement {
    const start = header + ARENA_HEADER_BYTES;
    const top = this._top('Arena.attach');
    const end = this._children.has(header) ? this._children.endOf(header) : -1;
    if (end < start || end > top || (this._memory.byteOffset + header) % 4 !== 0) {
      throw invalid('Arena.attach', 'the offset', 'the offset property of a live child of this arena', header);
    }
    return this._asChild(
      { memory: this._memory, start, end, floor: start, state: headerAt(this._memory, header) },
      false,
    );
  }

  /** @internal Allocates without zeroing, or returns `NULL`. Debug mode merges adjacent chunks into one allocation. */
  _bump(operation: string, bytes: number, align: number, isChunk: boolean): number {
    requireSize(operation, 'the size in bytes', bytes);
    requireAlignment(operation, align);
    const top = this._ownTop(operation);
    const p = top + (-(top + this._skew) & (align - 1));
    if (bytes > this._ceiling - p) return NULL;
    this._state[ArenaWord.Top] = p + bytes;
    if (this._tracker !== null) noteBytes(this, p, bytes, isChunk && align === 1);
    return p;
  }

  private _checkTop(operation: string): number {
    if (this._memory.isDetached) throw detached(operation);
    const top = this._identity.live(operation)[ArenaWord.Top];
    if (top >= this._floor && top <= this._ceiling) return top;
    throw this._identity.stale(operation);
  }

  private _asChild(placement: Placement, isNew: boolean): Placement {
    const { _identities: identities, _isRemote: isRemote, _tracker: tracker } = this;
    const identity = identities.identify(taggedBytesOf(placement), isNew);
    return { ...placement, identity, identities, isRemote, tracker };
  }

  private _allocZeroed(operation: string, bytes: number, align: number): number {
    const top = this._state[ArenaWord.Top];
    const p = this._bump(operation, bytes, align, false);
    // The padding too, so that the used bytes never depend on what was released before.
    if (p !== NULL) fillBytes(this._memory, top, p + bytes - top, 0);
    return p;
  }

  private _epochBits(): number {
    return (this._state[ArenaWord.Epoch] << this._markShift) & MAX_SMALL_INTEGER;
  }

  private _release(operation: string, top: number, target: number): void {
    const state = this._state;
    if (top > state[ArenaWord.Peak]) state[ArenaWord.Peak] = top;
    state[ArenaWord.Top] = target;
    if (state[ArenaWord.Root] >= target) state[ArenaWord.Root] = NULL;
    if (target < this._contentsEnd()) this._endContents(target, top);
    if (this._tracker !== null) this._poison(operation, target, top);
  }

  /** No container or child reaches past this. It is cached, since most releases end none of them. */
  /** @internal */ _contentsEnd(): number {
    return this._seenChanges === this._identities.changes ? this._seenEnd : this._findContentsEnd();
  }

  private _findContentsEnd(): number {
    const { _ceiling: ceiling, _identities: identities } = this;
    this._seenChanges = identities.changes;
    this._seenEnd = Math.max(this._children.end, tagsEnd(this._state), identities.endBelow(ceiling));
    return this._seenEnd;
  }

  private _endContents(first: number, top: number): void {
    this._children.release(first, top);
    clearTags(this._memory, this._state, first, top);
    this._identities.release(first, top);
  }

  private _poison(operation: string, first: number, top: number): void {
    this._tracker?.release(this._floor, first, top, operation);
    fillBytes(this._memory, first, top - first, POISON);
  }
}
