import { NULL } from '../arena/allocator.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { checkValue, readValue, writeValue } from '../arena/views/values.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { type Passed, pass, unpass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { copyBytes } from '../kernels/copy.js';
import { fillBytes } from '../kernels/fill.js';
import type { Visit } from '../kernels/visit.js';
import { checkIndex, requireBetween, requireInteger, requireSize } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import { preview } from '../support/inspect.js';
import type { Offset } from '../types/offset.js';
import { alignUp } from '../types/struct.js';
import { checkElements, formatOf, full, setElement } from './elements.js';
import { Span } from './span.js';
import { forNumbers, getNumber, popNumber } from './typed-methods.js';
import { followErase, followInsert, followSwap, nextRun } from './vector-moves.js';
import { visitEach } from './visit-each.js';
import { type Progress, type Visits, visitsIn } from './visits.js';

// Its bytes: the length, padding up to the type's alignment, the elements.
const enum Word {
  Length = 3,
}

const HEADER_BYTES = 16;
const AT_END = Symbol();
type Position = number | typeof AT_END;

const formatFor = (view: RawView): ContainerFormat => formatOf('Vector', ContainerKind.Vector, view, 8);

/** Visits one run of the elements that are due. vector-moves.ts has the rest. */
function visitRun(vector: Vector, _from: number, visit: Visit, progress: Progress): number {
  const end = vector._nextRun(progress) | 0;
  const { _identity: identity } = vector;
  const { tag, words } = identity;
  const step = vector.view.stride | 0;
  let index = progress.next | 0;
  if (index >= end) return -1;
  for (let p = (vector.first + index * step) | 0; index < end && index < words[Word.Length]; p = (p + step) | 0) {
    progress.next = (index + 1) | 0;
    visit(p, index);
    index = (index + 1) | 0;
    if (progress.isInterrupted || identity.tag !== tag) break;
  }
  return index;
}

const loops = /* @__PURE__ */ new LoopCopies(visitRun, loopTexts.visitRun);

/**
 * A list of fixed capacity whose elements lie side by side, from `first` to `last`. Positions are offsets, as the
 * algorithms return them. Its calls make no garbage, except those that say what they allocate.
 * @example
 * const hits = new Vector(arena.view(u32), 64);
 * hits.push(7);
 * sort(hits.view, hits.first, hits.last);
 */
export class Vector<Value = unknown, Of = unknown> extends Container {
  /** The view of its elements. */
  readonly view: OwnView<Value, Of>;
  /** The most elements that it can hold. */
  readonly capacity: number;
  /** The offset of the first element. */
  readonly first: Offset<Of>;
  private readonly _visits: Visits;

  /**
   * Reserves `capacity` elements of `view`, in its arena. Allocates a few JS objects.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`, `INVALID_ARGUMENT` for a field's view
   */
  constructor(view: View<Value, Of>, capacity: number);
  /** @internal */ constructor(view: View<Value, Of>, capacity: number, found: FoundContainer);
  constructor(view: View<Value, Of>, capacity: number, found?: FoundContainer) {
    checkElements('Vector', view, capacity);
    const headerBytes = alignUp(HEADER_BYTES, view.type.align);
    const size = headerBytes + capacity * view.stride;
    super(view.arena, { ...formatFor(view), capacity, option: 0, size }, found);
    this.view = view as OwnView<Value, Of>;
    this.capacity = capacity;
    this.first = (this.offset + headerBytes) | 0;
    const isLive = (index: number): boolean => index < this._words[Word.Length];
    if (this._isNew) view.arena._tracker?.addElements(this.offset, this.first, capacity, view.type, { isLive });
    this._visits = visitsIn(view.arena);
    this.pop = forNumbers(view, this.pop, Vector.prototype.pop, popNumber);
    this.get = forNumbers(view, this.get, Vector.prototype.get, getNumber);
  }

  /**
   * The vector of `view` at `offset`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): Vector<Value, Of> {
    const found = findContainer(formatFor(view), view.arena, offset);
    return new Vector(view, found.capacity, found);
  }

  /** The number of elements. @throws `STALE_HANDLE` */
  get length(): number {
    return this._identity.count('length', Word.Length, this.capacity);
  }

  /** The offset just past the last element. @throws `STALE_HANDLE` */
  get last(): Offset<Of> {
    return this.first + this.length * this.view.stride;
  }

  /** The offset of element `index`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  at(index: number): Offset<Of> {
    return this._offsetAt('at', index);
  }

  /** The value of element `index`. Allocates as `view.get` does. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  get(index: number): Value {
    return unpass(this._read(index)) as Value;
  }

  /** Replaces element `index` by `value`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  set(index: number, value: Value): void {
    setElement(this, index, pass(value));
  }

  /** Appends `value` and returns its offset. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  push(value: Value): Offset<Of> {
    return this._place('push', AT_END, pass(value), 'tryPush');
  }

  /** As `push(value)`, but returns `NULL` when the vector is full. @throws `STALE_HANDLE` */
  tryPush(value: Value): Offset<Of> {
    return this._place('tryPush', AT_END, pass(value), null);
  }

  /**
   * Inserts `value` before the offset `position`, which may be `last`, and returns its offset.
   * @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for an offset inside an element, `STALE_HANDLE`
   */
  insert(position: Offset<Of>, value: Value): Offset<Of> {
    return this._place('insert', position, pass(value), 'tryInsert');
  }

  /**
   * As `insert(position, value)`, but returns `NULL` when the vector is full.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for an offset inside an element, `STALE_HANDLE`
   */
  tryInsert(position: Offset<Of>, value: Value): Offset<Of> {
    return this._place('tryInsert', position, pass(value), null);
  }

  /** Removes the last element and returns it. Allocates as `view.get` does. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  pop(): Value {
    return unpass(this._pop()) as Value;
  }

  /** Appends `count` zeroed elements and returns the first. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  extend(count: number): Offset<Of> {
    const p = this._grow('extend', count);
    if (p === NULL) throw full(`extend by ${count}`, 'Vector', this.length, this.capacity, 'tryExtend');
    return p;
  }

  /** As `extend(count)`, but returns `NULL` unless all fit. @throws `STALE_HANDLE` */
  tryExtend(count: number): Offset<Of> {
    return this._grow('tryExtend', count);
  }

  /**
   * Removes the element at `first`, or the range [`first`, `last`), and closes the gap. Returns `first`.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for an offset inside an element, `STALE_HANDLE`
   */
  erase(first: Offset<Of>, last?: Offset<Of>): Offset<Of> {
    const { memory, stride } = this.view;
    const end = this.last;
    this._checkPosition('erase', first, this.first, last === undefined ? end - stride : end);
    const gapEnd = last ?? first + stride;
    this._checkPosition('erase', gapEnd, first, end);
    copyBytes(memory, first, gapEnd, end - gapEnd);
    this._words[Word.Length] -= (gapEnd - first) / stride;
    this._visits.note(this.offset, followErase, this._indexOf(first), this._indexOf(gapEnd), 0);
    return first;
  }

  /**
   * Removes the element at the offset `position` in constant time, by moving the last one there.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for an offset inside an element, `STALE_HANDLE`
   */
  swapRemove(position: Offset<Of>): void {
    const { memory, stride } = this.view;
    const back = this.last - stride;
    this._checkPosition('swapRemove', position, this.first, back);
    copyBytes(memory, position, back, stride);
    const length = --this._words[Word.Length];
    this._visits.note(this.offset, followSwap, this._indexOf(position), length, this.capacity);
  }

  /** Keeps the first `length` elements. @throws `INVALID_ARGUMENT` if there are fewer, `STALE_HANDLE` */
  truncate(length: number): void {
    requireBetween('truncate', 'the length', length, 0, this.length);
    this._words[Word.Length] = length;
  }

  /** Removes every element. @throws `STALE_HANDLE` */
  clear(): void {
    this.truncate(0);
  }

  /**
   * Calls `visit(offset, index)` for each element, in order. `visit` may add and remove any element.
   * @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>, index: number) => unknown): void {
    visitEach(this as Vector, this._identity, loops, this.length, visit as Visit, this._visits);
  }

  /** Allocates a span of the elements that are there now. @throws `STALE_HANDLE` */
  span(): Span<Value, Of> {
    return new Span(this.view, this.first, this.length)._ownedBy(this._identity);
  }

  /** The values. Iterating allocates, so keep it out of hot code. @throws `STALE_HANDLE` */
  *[Symbol.iterator](): Generator<Value, void> {
    for (let index = 0; index < this.length; index++) yield this.view.get(this.at(index));
  }

  /** `alternative` is the try variant to suggest when full, or null to return `NULL`. */
  private _place(operation: string, position: Position, value: Passed, alternative: string | null): number {
    const { view } = this;
    const checked = checkValue(operation, view, value);
    const length = this._identity.count(operation, Word.Length, this.capacity);
    const end = this.first + length * view.stride;
    const p = position === AT_END ? end : this._checkPosition(operation, position, this.first, end);
    if (length === this.capacity) {
      if (alternative === null) return NULL;
      throw full(operation, 'Vector', length, length, alternative);
    }
    if (p !== end) {
      copyBytes(view.memory, p + view.stride, p, end - p);
      this._visits.note(this.offset, followInsert, this._indexOf(p), this.capacity, 0);
    }
    writeValue(view, p, checked);
    this._words[Word.Length] = length + 1;
    return p;
  }

  /** @internal */ _offsetAt(operation: string, index: number): number {
    checkIndex(operation, index, this.length);
    return this.first + index * this.view.stride;
  }

  /** @internal */ _read(index: number): Passed {
    return readValue(this.view, this._offsetAt('get', index));
  }

  /** @internal */ _nextRun(progress: Progress): number {
    return nextRun(progress, this._identity.count('forEach', Word.Length, this.capacity));
  }

  /** @internal */ _pop(): Passed {
    const length = this._identity.count('pop', Word.Length, this.capacity);
    if (length === 0) throw new ArenaError('OUT_OF_BOUNDS', 'pop: the Vector is empty; test its length first');
    const value = readValue(this.view, this.first + (length - 1) * this.view.stride);
    this._words[Word.Length] = length - 1;
    return value;
  }

  /** @internal */ protected _summary(): object {
    const { capacity, length, view } = this;
    return { type: view.type, length, capacity, values: preview(length, (index) => view.get(this.at(index))) };
  }

  private _grow(operation: string, count: number): number {
    requireSize(operation, 'the count', count);
    const { memory, stride } = this.view;
    const length = this._identity.count(operation, Word.Length, this.capacity);
    if (count > this.capacity - length) return NULL;
    const p = this.first + length * stride;
    fillBytes(memory, p, count * stride, 0);
    this._words[Word.Length] = length + count;
    return p;
  }

  private _indexOf(p: number): number {
    return ((p - this.first) / this.view.stride) | 0;
  }

  private _checkPosition(operation: string, p: number, least: number, most: number): number {
    requireInteger(operation, 'the position', p);
    if (p >= least && p <= most && (p - this.first) % this.view.stride === 0) return p;
    throw new ArenaError(
      p >= least && p <= most ? 'INVALID_ARGUMENT' : 'OUT_OF_BOUNDS',
      `${operation}: ${p} is not a position here, in a Vector from ${this.first} to ${this.last}; pass an offset, as from at(index)`,
    );
  }
}
