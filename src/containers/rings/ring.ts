import {
  checkApart,
  checkArray,
  checkArrayRange,
  checkItems,
  elementsIn,
  itemsPerElement,
  type TypedArray,
  transfer,
} from '../../algorithms/outside-arrays.js';
import { NULL } from '../../arena/allocator.js';
import { Container } from '../../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../../arena/container-base/header.js';
import { checkRange, requireSameType } from '../../arena/views/ranges.js';
import { checkValue, readValue, writeValue } from '../../arena/views/values.js';
import type { OwnView, RawView, View } from '../../arena/views/view.js';
import { type Passed, pass, unpass } from '../../engine/floats.js';
import { outOfLine } from '../../engine/out-of-line.js';
import { copyElements } from '../../kernels/copy.js';
import { isSameMemory } from '../../kernels/same-memory.js';
import {
  checkFlag,
  requireBetween,
  requireFunction,
  requireInteger,
  requireOptions,
  requireSize,
} from '../../support/checks.js';
import { ArenaError } from '../../support/errors.js';
import type { Offset } from '../../types/offset.js';
import { alignUp } from '../../types/struct.js';
import { checkElements, formatOf } from '../elements.js';
import { forNumbers, popNumberOr } from '../typed-methods.js';
import { MAX_SLOTS, RingSide, SIDE_WORDS } from './ring-side.js';
import { type Wait, waitFor, waitForAsync } from './waiting.js';

/** The options of `new Ring`. */
export interface RingOptions {
  /** A full ring drops its oldest elements instead of refusing new ones. Not allowed in a shared arena. */
  readonly overwrite?: boolean;
}

// Its bytes: its header, the producer's side, the consumer's side, the slots.
const PRODUCER = 32;
const CONSUMER = PRODUCER + SIDE_WORDS;
const HEADER_BYTES = (CONSUMER + SIDE_WORDS) * 4;
/** Two doubles, on the producer's own cache line. */
const COUNTERS = PRODUCER + 34;

const formatFor = (view: RawView): ContainerFormat => formatOf('Ring', ContainerKind.Ring, view, 64);

const enum Counter {
  Refused = 0,
  Overwritten = 1,
}

/**
 * A fixed-capacity queue from one producer to one consumer, in one thread or two. Only `wait` methods block or retry.
 * Its calls make no garbage, except those that say what they allocate.
 * @example
 * const ring = new Ring(arena.view(f32), 48_000);
 * ring.write(samples); // in one thread
 * Ring.attach(view, ring.offset).read(output); // in another
 */
export class Ring<Value = unknown, Of = unknown> extends Container {
  /** The view of its elements. */
  readonly view: OwnView<Value, Of>;
  /** The most elements that it can hold. */
  readonly capacity: number;
  private readonly _producer: RingSide;
  private readonly _consumer: RingSide;
  private readonly _slots: number;
  private readonly _overwrites: boolean;
  private readonly _counters: Float64Array;

  /**
   * Reserves `capacity` elements of `view`, in its arena. `options` can make it overwrite. Allocates.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`, `INVALID_ARGUMENT` for a field's view or `overwrite` in a
   * shared arena
   */
  constructor(view: View<Value, Of>, capacity: number, options?: RingOptions);
  /** @internal */ constructor(view: View<Value, Of>, capacity: number, options: RingOptions, found: FoundContainer);
  constructor(view: View<Value, Of>, capacity: number, options: RingOptions = {}, found?: FoundContainer) {
    checkElements('Ring', view, capacity, 1, MAX_SLOTS);
    requireOptions('new Ring', options, ['overwrite']);
    const { isShared } = view.memory;
    const overwrites = checkFlag('new Ring', 'overwrite', options.overwrite);
    if (overwrites && isShared) {
      throw new ArenaError(
        'INVALID_ARGUMENT',
        'new Ring: overwrite would tear what another thread is reading; use an arena that is not shared',
      );
    }
    const format = formatFor(view);
    const headerBytes = alignUp(HEADER_BYTES, format.align);
    const size = headerBytes + capacity * view.stride;
    super(view.arena, { ...format, capacity, option: Number(overwrites), size }, found);
    this.view = view as OwnView<Value, Of>;
    this.capacity = capacity;
    this.pop = forNumbers(view, this.pop, Ring.prototype.pop, popNumberOr);
    this._producer = new RingSide(this._identity, PRODUCER, CONSUMER, capacity, capacity, isShared);
    this._consumer = new RingSide(this._identity, CONSUMER, PRODUCER, capacity, 0, isShared);
    this._identity.waitWords = [this._producer.index, this._consumer.index];
    this._slots = (this.offset + headerBytes) | 0;
    this._overwrites = overwrites;
    if (this._isNew) view.arena._tracker?.addElements(this.offset, this._slots, capacity, view.type);
    this._counters = new Float64Array(this._words.buffer, this._words.byteOffset + COUNTERS * 4, 2);
  }

  /**
   * The ring of `view` at `offset`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): Ring<Value, Of> {
    const found = findContainer(formatFor(view), view.arena, offset);
    return new Ring(view, found.capacity, { overwrite: found.option !== 0 }, found);
  }

  /** How many elements wait to be read. Another thread may change it at any time. @throws `STALE_HANDLE` */
  get size(): number {
    return this._consumer.observe();
  }

  /** How many elements a full ring has turned away. @throws `STALE_HANDLE` */
  get refused(): number {
    this._identity.live('refused');
    return this._counters[Counter.Refused];
  }

  /** How many elements the `overwrite` option has dropped. @throws `STALE_HANDLE` */
  get overwritten(): number {
    this._identity.live('overwritten');
    return this._counters[Counter.Overwritten];
  }

  /** Appends `value`, or returns false if the ring is full. @throws `STALE_HANDLE` */
  push(value: Value): boolean {
    return pushValue(this, pass(value));
  }

  /** Removes the oldest element, or gives undefined. Allocates a float, bigint, string, array or record. @throws `STALE_HANDLE` */
  pop(): Value | undefined;
  /** Removes the oldest element, or gives `fallback`. Allocates only a bigint, string, array or record. @throws `STALE_HANDLE` */
  pop(fallback: Value): Value;
  pop(fallback?: Value): unknown {
    return unpass(this._pop() as Passed) ?? fallback;
  }

  /**
   * Appends as many as fit of `n` elements of `array`, by default all from `arrayStart`, and returns how many.
   * Allocates only for bigints.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if `array` covers the ring, `INVALID_ARGUMENT` for an unsuitable array,
   * `STALE_HANDLE`
   */
  write(array: TypedArray, n?: number, arrayStart = 0): number {
    return this._exchangeOutside('write', array, n, arrayStart, true);
  }

  /**
   * Removes up to `n` elements into `array` from `arrayStart`, by default enough to fill it, and returns how many.
   * Allocates only for bigints.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if `array` covers the ring, `INVALID_ARGUMENT` for an unsuitable array,
   * `STALE_HANDLE`
   */
  read(array: TypedArray, n?: number, arrayStart = 0): number {
    return this._exchangeOutside('read', array, n, arrayStart, false);
  }

  /**
   * Appends as many as fit of the `n` elements of `view` at `first`, in any arena, and returns how many.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if they lie in the ring, `INVALID_ARGUMENT` for another type, `STALE_HANDLE`
   */
  writeFrom<SourceOf>(view: View<Value, SourceOf>, first: NoInfer<Offset<SourceOf>>, n: number): number {
    const wanted = this._checkOther('writeFrom', view, first, n);
    const count = this._admit(wanted);
    const source = this._overwrites ? first + (wanted - count) * view.stride : first;
    const { slot } = this._producer;
    const head = Math.min(count, this.capacity - slot);
    if (head > 0) copyElements(view, source, head, this._slots + slot * this.view.stride, this.view);
    if (head < count) copyElements(view, source + head * view.stride, count - head, this._slots, this.view);
    if (count > 0) this._producer.advance(count);
    return this._overwrites ? wanted : count;
  }

  /**
   * Removes up to `n` elements to `target` of `view`, in any arena, and returns how many.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if that lies in the ring, `INVALID_ARGUMENT` for another type, `STALE_HANDLE`
   */
  readInto<TargetOf>(view: View<Value, TargetOf>, target: NoInfer<Offset<TargetOf>>, n: number): number {
    const wanted = this._checkOther('readInto', view, target, n);
    const count = Math.min(wanted, this._consumer.ready(wanted, 0));
    const { slot } = this._consumer;
    const head = Math.min(count, this.capacity - slot);
    if (head > 0) copyElements(this.view, this._slots + slot * this.view.stride, head, target, view);
    if (head < count) copyElements(this.view, this._slots, count - head, target + head * view.stride, view);
    if (count > 0) this._consumer.advance(count);
    return count;
  }

  /** The next free slot, not zeroed, to fill and then `commit`. `NULL` when full. @throws `STALE_HANDLE` */
  claim(): Offset<Of> {
    return this._admit(1) === 0 ? NULL : this._slots + this._producer.slot * this.view.stride;
  }

  /** How many free slots lie side by side from the one that `claim` gives. @throws `STALE_HANDLE` */
  get claimable(): number {
    return this._sideBySide(this._producer);
  }

  /** Publishes `count` claimed slots. @throws `OUT_OF_BOUNDS` for more than `claimable`, `STALE_HANDLE` */
  commit(count = 1): void {
    this._advanceChecked('commit', this._producer, count, 'claimable');
  }

  /** The oldest element, to use in place and then `release`. `NULL` when empty. @throws `STALE_HANDLE` */
  peek(): Offset<Of> {
    return this._consumer.ready(1, 0) === 0 ? NULL : this._slots + this._consumer.slot * this.view.stride;
  }

  /** How many elements lie side by side from the one that `peek` gives. @throws `STALE_HANDLE` */
  get peekable(): number {
    return this._sideBySide(this._consumer);
  }

  /** Removes the `count` oldest. @throws `OUT_OF_BOUNDS` for more than `peekable`, `STALE_HANDLE` */
  release(count = 1): void {
    this._advanceChecked('release', this._consumer, count, 'peekable');
  }

  /** For the consumer: drops up to `n` of the oldest elements, and returns how many. @throws `STALE_HANDLE` */
  skip(n: number): number {
    requireInteger('skip', 'the count', n);
    const wanted = Math.max(Math.min(n, this.capacity), 0);
    const count = Math.min(wanted, this._consumer.ready(wanted, 0));
    if (count > 0) this._consumer.advance(count);
    return count;
  }

  /** For the consumer: calls `visit(offset, index)`, oldest first. Removes none. @throws `STALE_HANDLE` */
  forEach(visit: (offset: Offset<Of>, index: number) => unknown): void {
    requireFunction('forEach', visit);
    const { capacity } = this;
    const count = this._consumer.ready(capacity, 0);
    for (
      let index = 0, { slot } = this._consumer;
      index < count;
      index++, slot = slot + 1 === capacity ? 0 : slot + 1
    ) {
      visit(this._slots + slot * this.view.stride, index);
      this._identity.live('forEach');
    }
  }

  /**
   * Blocks until `count` elements can be read, or returns false after `timeoutMs`. Allocates only to time a finite
   * wait. @throws `UNSUPPORTED` in a thread that may not block, `INVALID_ARGUMENT` for a `count` above the capacity or
   * an arena that is not shared, `STALE_HANDLE`
   */
  waitToRead(count = 1, timeoutMs: number = Number.POSITIVE_INFINITY): boolean {
    return this._wait(waitFor, 'waitToRead', this._consumer, count, timeoutMs);
  }

  /**
   * Blocks until `count` elements can be written, or returns false after `timeoutMs`. Allocates only to time a finite
   * wait. @throws `UNSUPPORTED` in a thread that may not block, `INVALID_ARGUMENT` for a `count` above the capacity or
   * an arena that is not shared, `STALE_HANDLE`
   */
  waitToWrite(count = 1, timeoutMs: number = Number.POSITIVE_INFINITY): boolean {
    return this._wait(waitFor, 'waitToWrite', this._producer, count, timeoutMs);
  }

  /** As `waitToRead(count, timeoutMs)`, without blocking. Allocates. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  async waitToReadAsync(count = 1, timeoutMs: number = Number.POSITIVE_INFINITY): Promise<boolean> {
    return this._wait(waitForAsync, 'waitToReadAsync', this._consumer, count, timeoutMs);
  }

  /** As `waitToWrite(count, timeoutMs)`, without blocking. Allocates. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  async waitToWriteAsync(count = 1, timeoutMs: number = Number.POSITIVE_INFINITY): Promise<boolean> {
    return this._wait(waitForAsync, 'waitToWriteAsync', this._producer, count, timeoutMs);
  }

  /** @internal */ _put(value: Passed): boolean {
    const checked = checkValue('push', this.view, value);
    const p = this.claim();
    if (p === NULL) return false;
    writeValue(this.view, p, checked);
    this._producer.advance(1);
    return true;
  }

  /** @internal */ _pop(): Passed | undefined {
    const p = this.peek();
    if (p === NULL) return undefined;
    const value = readValue(this.view, p);
    this._consumer.advance(1);
    return value;
  }

  /** @internal */ protected _summary(): object {
    const { capacity, overwritten, refused, size, view } = this;
    return { type: view.type, size, capacity, ...(this._overwrites ? { overwritten } : { refused }) };
  }

  private _wait<Result>(
    how: Wait<Result>,
    operation: string,
    side: RingSide,
    count: number,
    timeoutMs: number,
  ): Result {
    requireBetween(operation, 'the count', count, 0, this.capacity);
    return how(operation, side, count, timeoutMs);
  }

  private _sideBySide(side: RingSide): number {
    return Math.min(side.ready(this.capacity, 0), this.capacity - side.slot);
  }

  private _advanceChecked(operation: string, side: RingSide, count: number, limit: string): void {
    requireSize(operation, 'the count', count);
    if (count > this.capacity - side.slot || count > side.ready(count, count))
      throw this._tooMany(operation, side, count, limit);
    side.advance(count);
  }

  private _tooMany(operation: string, side: RingSide, count: number, limit: string): ArenaError {
    const most = Math.min(side.observe(), this.capacity - side.slot);
    return new ArenaError('OUT_OF_BOUNDS', `${operation}: the count is ${count}, but ${limit} is ${most}`);
  }

  /** How many of `wanted` new elements get a slot. Counts the rest, or makes room for them. */
  private _admit(wanted: number): number {
    const room = this._producer.ready(wanted, 0);
    return room >= wanted ? wanted : this._overflow(wanted, room);
  }

  private _overflow(wanted: number, room: number): number {
    this._counters[this._overwrites ? Counter.Overwritten : Counter.Refused] += wanted - room;
    if (!this._overwrites) return room;
    const count = Math.min(wanted, this.capacity);
    this._consumer.ready(this.capacity, 0);
    this._consumer.advance(count - room);
    this._producer.ready(this.capacity, 0);
    return count;
  }

  private _checkOther(operation: string, view: RawView, first: number, n: number): number {
    const own: RawView = this.view;
    if (view !== own) requireSameType(operation, own, view);
    const count = checkRange(operation, view, first, n);
    const start = first + view.memory.byteOffset - own.memory.byteOffset;
    if (
      start < this._slots + this.capacity * own.stride &&
      start + count * view.stride > this.offset &&
      count > 0 &&
      isSameMemory(view.memory.buffer, own.memory.buffer)
    ) {
      throw new ArenaError('OVERLAP', `${operation}: the range at ${first} lies in the Ring itself; use claim or peek`);
    }
    return count;
  }

  private _exchangeOutside(
    operation: string,
    array: TypedArray,
    n: number | undefined,
    arrayStart: number,
    isWrite: boolean,
  ): number {
    const { capacity, _slots: slots, view } = this;
    const kind = checkArray(operation, view, array);
    const perElement = itemsPerElement(view, kind);
    if (n !== undefined) requireInteger(operation, 'the count', n);
    const wanted = n === undefined ? elementsIn(operation, array, arrayStart, perElement) : Math.max(n, 0);
    checkArrayRange(operation, array, arrayStart, wanted * perElement);
    checkApart(operation, view, slots, capacity, array, arrayStart, wanted * perElement);
    if (isWrite) checkItems(operation, view, array, kind, arrayStart, wanted);

    const side = isWrite ? this._producer : this._consumer;
    const count = isWrite ? this._admit(wanted) : Math.min(wanted, side.ready(wanted, 0));
    if (count === 0) return 0;
    const skipped = isWrite && this._overwrites ? wanted - count : 0;
    const start = arrayStart + skipped * perElement;
    const { slot } = side;
    const head = Math.min(count, capacity - slot);
    transfer(view, slots + slot * view.stride, head, array, kind, start, isWrite);
    if (head < count) transfer(view, slots, count - head, array, kind, start + head * perElement, isWrite);
    side.advance(count);
    return skipped + count;
  }
}

const pushValue = /* @__PURE__ */ outOfLine((ring: Pick<Ring, '_put'>, value: Passed) => ring._put(value));
