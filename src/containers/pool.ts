import { NULL } from '../arena/allocator.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { fillBytes } from '../kernels/fill.js';
import type { Visit } from '../kernels/visit.js';
import { requireOptions } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { alignUp } from '../types/struct.js';
import { checkElements, formatOf, full } from './elements.js';
import { visitEach } from './visit-each.js';

/** Names a record of a pool: a plain number, which the compiler tells from a record's offset. */
export type Handle = Offset<'a Pool handle'>;

/** The options of `new Pool`. */
export interface PoolOptions {
  /** 30, the default, keeps handles small integers. With 53 they repeat far later, and need an `f64` to be stored. */
  readonly handleBits?: 30 | 53;
}

// Its bytes: these words; a double for each slot; a queue of the free slots; a bit for each live slot; a bit for each
// word of those that is not 0; the records. A slot's double is its handle, negated once that is freed.
const enum Word {
  Size = 3,
  QueueHead = 4,
  Handles = 6,
}

/** Leaves 30-bit handles at least 63 generations. */
const MAX_SLOTS = 2 ** 24;

const formatFor = (view: RawView): ContainerFormat => formatOf('Pool', ContainerKind.Pool, view, 8);

/** The bits are read again after each call, which may have freed or allocated any slot. */
function visitLive(pool: Pool, from: number, visit: Visit): number {
  const { _handles: handles, _identity: identity, _liveBits: liveBits, _liveGroups: liveGroups } = pool;
  const { tag, words } = identity;
  const capacity = handles.length;
  const first = pool._records;
  const { stride } = pool.view;
  // These leave out what lies before `from`, in its group and in its word.
  let firstWords = -1 << (from >> 5);
  let firstBits = -1 << from;
  for (let group = from >> 10; group << 10 < capacity; group++, firstWords = -1) {
    for (let used = words[liveGroups + group] & firstWords; used !== 0; ) {
      const word = (group << 5) + 31 - Math.clz32(used & -used);
      if (word !== from >> 5) firstBits = -1;
      for (let bits = words[liveBits + word] & firstBits; bits !== 0; ) {
        const slot = (word << 5) + 31 - Math.clz32(bits & -bits);
        const next = (slot + 1) | 0;
        if (slot >= capacity) return -1;
        visit((first + slot * stride) | 0, handles[slot]);
        if (identity.tag !== tag) return next;
        bits = words[liveBits + word] & (-2 << slot);
      }
      used = words[liveGroups + group] & (-2 << word);
    }
  }
  return -1;
}

const loops = /* @__PURE__ */ new LoopCopies(visitLive, loopTexts.visitLive);

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

function notLive(operation: string, handle: unknown): ArenaError {
  if (!Number.isInteger(handle)) return invalid(operation, 'the handle', 'an integer from alloc', handle);
  return new ArenaError(
    'STALE_HANDLE',
    `${operation}: handle ${handle} was freed, or is not a handle of this Pool (an offset is none); test it with has`,
  );
}

/**
 * Records that come and go in any order, in constant time, and never move. Each is named by a checked handle. Its calls
 * make no garbage, except those that say what they allocate.
 * @example
 * const enemies = new Pool(arena.view(Enemy), 1000);
 * const boss = enemies.alloc();
 * enemy.seek(enemies.offsetOf(boss));
 */
export class Pool<Value = unknown, Of = unknown> extends Container {
  /** The view of its records. */
  readonly view: OwnView<Value, Of>;
  /** The most records that it can hold. */
  readonly capacity: number;
  /** @internal */ readonly _handles: Float64Array;
  /** @internal */ readonly _slotMask: number;
  private readonly _handleLimit: number;
  private readonly _queue: number;
  /** @internal */ readonly _liveBits: number;
  /** @internal */ readonly _liveGroups: number;
  /** @internal */ readonly _records: number;

  /**
   * Reserves `capacity` records of `view`, in its arena. `options` can widen the handles. Allocates a few JS objects.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`, `INVALID_ARGUMENT` for a field's view
   */
  constructor(view: View<Value, Of>, capacity: number, options?: PoolOptions);
  /** @internal */ constructor(view: View<Value, Of>, capacity: number, options: PoolOptions, found: FoundContainer);
  constructor(view: View<Value, Of>, capacity: number, options: PoolOptions = {}, found?: FoundContainer) {
    checkElements('Pool', view, capacity, 0, MAX_SLOTS);
    requireOptions('new Pool', options, ['handleBits']);
    const { handleBits = 30 } = options;
    if (handleBits !== 30 && handleBits !== 53) throw invalid('new Pool', 'handleBits', '30 or 53', handleBits);
    const queue = Word.Handles + 2 * capacity;
    const liveBits = queue + capacity;
    const liveGroups = liveBits + Math.ceil(capacity / 32);
    const format = formatFor(view);
    const headerBytes = alignUp((liveGroups + Math.ceil(capacity / 1024)) * 4, format.align);
    const size = headerBytes + capacity * view.stride;
    super(view.arena, { ...format, capacity, option: handleBits, size }, found);
    this.view = view as OwnView<Value, Of>;
    this.capacity = capacity;
    this._handles = new Float64Array(this._words.buffer, this._words.byteOffset + Word.Handles * 4, capacity);
    this._slotMask = ~(-1 << (32 - Math.clz32(Math.max(capacity - 1, 0))));
    this._handleLimit = 2 ** handleBits;
    this._queue = queue;
    this._liveBits = liveBits;
    this._liveGroups = liveGroups;
    this._records = (this.offset + headerBytes) | 0;
    if (!this._isNew) return;
    for (let slot = 0; slot < capacity; slot++) this._words[queue + slot] = slot;
    const isLive = (slot: number): boolean => this._handles[slot] > 0;
    view.arena._tracker?.addElements(this.offset, this._records, capacity, view.type, { isLive });
  }

  /**
   * The pool of `view` at `offset`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): Pool<Value, Of> {
    const found = findContainer(formatFor(view), view.arena, offset);
    return new Pool(view, found.capacity, { handleBits: found.option === 1 ? 53 : 30 }, found);
  }

  /** The number of live records. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.capacity);
  }

  /** Takes a zeroed record and returns its handle, never `NULL`. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  alloc(): Handle {
    const slot = allocSlot(this, 'alloc');
    if (slot < 0) throw full('alloc', 'Pool', this.capacity, this.capacity, 'tryAlloc');
    return this._handles[slot];
  }

  /** As `alloc`, but returns `NULL` when the pool is full. @throws `STALE_HANDLE` */
  tryAlloc(): Handle {
    const slot = allocSlot(this, 'tryAlloc');
    return slot < 0 ? NULL : this._handles[slot];
  }

  /** Frees the record of `handle`. @throws `STALE_HANDLE` if it was freed already */
  free(handle: Handle): void {
    if (!this.has(handle)) throw notLive('free', handle);
    freeSlot(this, handle & this._slotMask);
  }

  /** Whether `handle` names a live record. @throws `STALE_HANDLE` only if the pool itself was released */
  has(handle: Handle): boolean {
    this._identity.live('Pool');
    if (typeof handle !== 'number') return false;
    const slot = handle & this._slotMask;
    return handle > 0 && slot < this.capacity && this._handles[slot] === handle;
  }

  /** The offset of the record of `handle`, which never moves. @throws `STALE_HANDLE` once it is freed */
  offsetOf(handle: Handle): Offset<Of> {
    if (!this.has(handle)) throw notLive('offsetOf', handle);
    return this._records + (handle & this._slotMask) * this.view.stride;
  }

  /**
   * Calls `visit(offset, handle)` for each live record, in order of offset. `visit` may allocate and free any record.
   * @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>, handle: Handle) => unknown): void {
    visitEach(this as Pool, this._identity, loops, this.size, visit as Visit);
  }

  /** Each live record's handle and value. Iterating allocates, so keep it out of hot code. @throws `STALE_HANDLE` */
  *[Symbol.iterator](): Generator<[Handle, Value], void> {
    for (let slot = 0; this._identity.live('iterator') && slot < this.capacity; slot++) {
      if (this._handles[slot] > 0) yield [this._handles[slot], this.view.get(this._records + slot * this.view.stride)];
    }
  }

  /** Frees every record. @throws `STALE_HANDLE` */
  clear(): void {
    const { capacity, _liveBits: liveBits, _liveGroups: liveGroups } = this;
    const words = this._identity.live('clear');
    for (let group = 0; group << 10 < capacity; group++) {
      while (words[liveGroups + group] !== 0) {
        const word = (group << 5) + lowestBit(words[liveGroups + group]);
        const slot = (word << 5) + lowestBit(words[liveBits + word]);
        if (slot >> 5 !== word || slot >= capacity) throw this._identity.stale('clear');
        this._freeSlot(slot);
      }
    }
  }

  /** @internal A slot that is now live and zeroed, or -1. */
  _allocSlot(operation: string): number {
    const { capacity, _handles: handles, view, _words: words } = this;
    const size = this._identity.count(operation, Word.Size, capacity);
    if (size === capacity) return -1;
    // Take the slot that has been free the longest, so that handles repeat as late as can be.
    const head = words[Word.QueueHead];
    if (head >>> 0 >= capacity) throw this._identity.stale(operation);
    const slot = words[(this._queue + head) | 0];
    if (slot >>> 0 >= capacity || handles[slot] > 0) throw this._identity.stale(operation);
    words[Word.QueueHead] = head + 1 === capacity ? 0 : (head + 1) | 0;
    words[Word.Size] = (size + 1) | 0;
    // Count one more use in its handle. The count starts at 1, and comes back to that when it runs out.
    const step = (this._slotMask + 1) | 0;
    const next = step - handles[slot];
    handles[slot] = next > step && next < this._handleLimit ? next : step + slot;
    // Mark it live, and its word too if that was empty.
    const word = (this._liveBits + (slot >> 5)) | 0;
    const bits = words[word];
    words[word] = bits | (1 << slot);
    if (bits === 0) words[this._liveGroups + (slot >> 10)] |= 1 << (slot >> 5);
    fillBytes(view.memory, this._records + slot * view.stride, view.stride, 0);
    return slot;
  }

  /** @internal */ protected _summary(): object {
    return { type: this.view.type, size: this.size, capacity: this.capacity };
  }

  /** @internal */ _freeSlot(slot: number): void {
    const { capacity, _handles: handles, _words: words } = this;
    const size = words[Word.Size];
    const head = words[Word.QueueHead];
    if ((size - 1) >>> 0 >= capacity || head >>> 0 >= capacity) throw this._identity.stale('free');
    // The slot joins the end of the queue, which lies `size` places before its head.
    const tail = (head - size) | 0;
    words[(this._queue + (tail < 0 ? tail + capacity : tail)) | 0] = slot;
    words[Word.Size] = (size - 1) | 0;
    // It keeps its count of uses, and is no longer marked live.
    handles[slot] = -handles[slot];
    if ((words[(this._liveBits + (slot >> 5)) | 0] &= ~(1 << slot)) === 0)
      words[this._liveGroups + (slot >> 10)] &= ~(1 << (slot >> 5));
  }
}

// A 53-bit handle is a float to the engine, so `alloc` and `free` stay short and these do the work.
const allocSlot = /* @__PURE__ */ outOfLine((pool: Pick<Pool, '_allocSlot'>, name: string) => pool._allocSlot(name));
const freeSlot = /* @__PURE__ */ outOfLine((pool: Pick<Pool, '_freeSlot'>, slot: number) => pool._freeSlot(slot));
