import { NULL } from '../arena/allocator.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { checkRange, requireView } from '../arena/views/ranges.js';
import { encodeValue, readValue } from '../arena/views/values.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { type FloatCell, type Passed, pass, unpass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { copyForward } from '../kernels/copy.js';
import { fillBytes } from '../kernels/fill.js';
import { Kind } from '../kernels/numbers.js';
import type { Visit } from '../kernels/visit.js';
import { checkFlag, requireInteger, requireOptions } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { BigIntType } from '../types/scalars.js';
import { alignUp, type StructType } from '../types/struct.js';
import type { ValueOf } from '../types/type.js';
import { checkElements, formatOf, full, requireFirst } from './elements.js';
import { checkKey, keyFraction, MAX_TICKET_WITH_FRACTION } from './queue-keys.js';
import { forNumbers, popNumber } from './typed-methods.js';
import { visitEach } from './visit-each.js';

/** The options of `new PriorityQueue`. */
export interface PriorityQueueOptions {
  /** Keeps track of where each record stands, which `remove` and `update` need. Takes 4 more bytes a record. */
  readonly indexed?: boolean;
}

// Its bytes: these words, a key for each place in a binary heap, a ticket for each slot, a slot for each place, if it is
// indexed a place for each slot, then the records, which never move. The places from `Size` on hold the free slots. A
// ticket counts arrivals, and is 0 in a free slot.
const enum Word {
  KeyOffset = 3,
  Size = 4,
  /** The fingerprint of the key's type, which tells apart fields that share bytes. 0 if that is unknown. */
  KeyType = 5,
  /** A double. */
  LastTicket = 6,
  Keys = 8,
}

/** The ticket of the slot that `claim` has given out. That slot is always the first of the free ones. */
const CLAIMED = -1;

/** The whole record, for a queue whose key is a field of `Of`. */
type RecordOf<Of> = Of extends StructType ? ValueOf<Of> : number | bigint;

function recordViewOf(operation: string, key: RawView): RawView {
  requireView(operation, key);
  if (key.kind === Kind.None && !(key.type instanceof BigIntType))
    throw invalid(operation, 'the key', 'the view of a number, such as events.fields.time', key.label);
  return key.arena.view(key.record);
}

const formatFor = (view: RawView): ContainerFormat => formatOf('PriorityQueue', ContainerKind.PriorityQueue, view, 8);

function visitQueued(queue: PriorityQueue, from: number, visit: Visit): number {
  const { capacity, _identity: identity, _records: records, _tickets: tickets } = queue;
  const { tag } = identity;
  const { stride } = queue.view;
  for (let slot = from | 0; slot < capacity; ) {
    const p = (records + slot * stride) | 0;
    if (tickets[slot++] > 0) (visit as (offset: number) => unknown)(p);
    if (identity.tag !== tag) return slot;
  }
  return -1;
}

const loops = /* @__PURE__ */ new LoopCopies(visitQueued, loopTexts.visitQueued);

/**
 * Whole records, least key first, and equal keys in the order they came. Adding or removing one takes logarithmic time.
 * Its calls make no garbage, except those that say what they allocate.
 * @example
 * const events = new PriorityQueue(arena.view(Event).fields.time, 1000);
 * events.push({ time: 5, kind: 1 });
 * event.seek(events.peek());
 */
export class PriorityQueue<Of = unknown> extends Container {
  /** The view of the whole records. */
  readonly view: OwnView<RecordOf<Of>, Of>;
  /** The most records that it can hold. */
  readonly capacity: number;
  private readonly _key: RawView;
  private readonly _lastTicket: Float64Array;
  private readonly _keys: Float64Array;
  /** @internal */ readonly _tickets: Float64Array;
  private readonly _slots: Int32Array;
  private readonly _places: Int32Array | null;
  /** @internal */ readonly _records: number;

  /**
   * Reserves room for `capacity` records, ordered by the number that `key` reads: a field, or the whole of a number type.
   * `options` can allow `remove` and `update`. Allocates JS objects. @throws `OUT_OF_MEMORY`
   */
  constructor(key: View<number, Of> | View<bigint, Of>, capacity: number, options?: PriorityQueueOptions);
  /** @internal */ constructor(key: RawView, capacity: number, options: PriorityQueueOptions, found: FoundContainer);
  constructor(key: RawView, capacity: number, options: PriorityQueueOptions = {}, found?: FoundContainer) {
    const view = recordViewOf('new PriorityQueue', key);
    checkElements('PriorityQueue', view, capacity);
    requireOptions('new PriorityQueue', options, ['indexed']);
    const isIndexed = checkFlag('new PriorityQueue', 'indexed', options.indexed);
    const format = formatFor(view);
    const headerBytes = alignUp(4 * Word.Keys + (isIndexed ? 24 : 20) * capacity, format.align);
    const { fingerprint } = key.type.natural;
    const hasSettings = (words: Int32Array): boolean =>
      words[Word.KeyOffset] === key.fieldOffset && (words[Word.KeyType] || fingerprint) === fingerprint;
    const size = headerBytes + capacity * view.stride;
    super(view.arena, { ...format, capacity, option: Number(isIndexed), hasSettings, size }, found);
    const { buffer, byteOffset } = this._words;
    const keysAt = byteOffset + 4 * Word.Keys;
    this.view = view as OwnView<RecordOf<Of>, Of>;
    this.capacity = capacity;
    this._key = key;
    this._lastTicket = new Float64Array(buffer, byteOffset + 4 * Word.LastTicket, 1);
    this._keys = new Float64Array(buffer, keysAt, capacity);
    this._tickets = new Float64Array(buffer, keysAt + 8 * capacity, capacity);
    this._slots = new Int32Array(buffer, keysAt + 16 * capacity, capacity);
    this._places = isIndexed ? new Int32Array(buffer, keysAt + 20 * capacity, capacity) : null;
    this.pop = forNumbers(view, this.pop, PriorityQueue.prototype.pop, popNumber);
    this._records = (this.offset + headerBytes) | 0;
    if (!this._isNew) return;
    this._words[Word.KeyOffset] = key.fieldOffset;
    this._words[Word.KeyType] = fingerprint;
    for (let slot = 0; slot < capacity; slot++) this._slots[slot] = slot;
    view.arena._tracker?.addElements(this.offset, this._records, capacity, view.type, {
      isLive: (slot) => this._tickets[slot] !== 0,
    });
  }

  /** The queue ordered by `key` whose `offset` this is. Allocates JS objects. @throws `INVALID_ARGUMENT` if there is none */
  static attach<Of>(key: View<number, Of> | View<bigint, Of>, offset: number): PriorityQueue<Of> {
    const found = findContainer(formatFor(recordViewOf('PriorityQueue.attach', key)), key.arena, offset);
    return new PriorityQueue(key, found.capacity, { indexed: found.option !== 0 }, found);
  }

  /** The number of records. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.capacity);
  }

  /**
   * Adds a copy of `record`, and returns its offset, which stays the same until it is removed.
   * @throws `OUT_OF_MEMORY`, `INVALID_ARGUMENT` for a key that is NaN, `STALE_HANDLE`
   */
  push(record: RecordOf<Of>): Offset<Of> {
    return pushRecord(this, 'push', pass(record), 'tryPush');
  }

  /** As `push(record)`, but returns `NULL` when the queue is full. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  tryPush(record: RecordOf<Of>): Offset<Of> {
    return pushRecord(this, 'tryPush', pass(record), null);
  }

  /** As `push`, for the record at `p`. @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT`, `STALE_HANDLE` */
  pushFrom(p: Offset<Of>): Offset<Of> {
    return this._add('pushFrom', this.view.memory.data, this._checkSource('pushFrom', p), 'tryPushFrom');
  }

  /** As `tryPush`, for the record at `p`. @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT`, `STALE_HANDLE` */
  tryPushFrom(p: Offset<Of>): Offset<Of> {
    return this._add('tryPushFrom', this.view.memory.data, this._checkSource('tryPushFrom', p), null);
  }

  /** A zeroed record to fill and then `commit`, or `NULL` when the queue is full. @throws `STALE_HANDLE` */
  claim(): Offset<Of> {
    const { size, view } = this;
    if (size === this.capacity) return NULL;
    const p = this._recordAt(size);
    this._tickets[this._slots[size]] = CLAIMED;
    fillBytes(view.memory, p, view.size, 0);
    return p;
  }

  /**
   * Adds the record that `claim` gave last.
   * @throws `OUT_OF_BOUNDS` if there is none, `INVALID_ARGUMENT` for a key that is NaN, `STALE_HANDLE`
   */
  commit(): void {
    const { _key: key, size } = this;
    if (!this._hasClaim(size))
      throw new ArenaError('OUT_OF_BOUNDS', 'commit: no record is claimed; call claim first, and test it for NULL');
    this._append(size, checkKey('commit', key, key.memory.data, this._recordAt(size)));
  }

  /** The record with the least key, or `NULL`. Writing to its key does not reorder it. @throws `STALE_HANDLE` */
  peek(): Offset<Of> {
    return this.size === 0 ? NULL : this._recordAt(0);
  }

  /** Removes the record that `peek` gives now. @throws `OUT_OF_BOUNDS` if there is none, `STALE_HANDLE` */
  release(): void;
  release(given?: unknown): void {
    const { size } = this;
    if (size === 0 || given !== undefined) this._checkRelease(given);
    this._removeAt(0, size);
  }

  /** Removes the least record and returns it. Allocates as `view.get` does. @throws `OUT_OF_BOUNDS` if empty, `STALE_HANDLE` */
  pop(): RecordOf<Of> {
    return unpass(this._pop()) as RecordOf<Of>;
  }

  /**
   * Removes the record at `p`.
   * @throws `UNSUPPORTED` unless the queue is `indexed`, `STALE_HANDLE` if no record of the queue lies there
   */
  remove(p: Offset<Of>): void {
    removeRecord(this, p);
  }

  /**
   * Puts the record at `p` in order again after its key was written, as if it had just been pushed.
   * @throws `INVALID_ARGUMENT` for a key that is NaN, and what `remove` throws
   */
  update(p: Offset<Of>): void {
    updateRecord(this, p);
  }

  /**
   * Calls `visit(offset)` for each record, in no particular order, in time proportional to the capacity. `visit` may
   * add and remove any record.
   * @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>) => unknown): void {
    visitEach(this as PriorityQueue, this._identity, loops, this.size, visit as Visit);
  }

  /** Removes every record, and drops a claim. @throws `STALE_HANDLE` */
  clear(): void {
    for (let place = Math.min(this.size, this.capacity - 1); place >= 0; place--) this._tickets[this._slots[place]] = 0;
    this._words[Word.Size] = 0;
  }

  /** @internal */ _remove(p: number): void {
    const { size } = this;
    this._removeAt(this._placeOf('remove', p, size), size);
  }

  /** @internal */ _update(p: number): void {
    const { _key: key, size } = this;
    const place = this._placeOf('update', p, size);
    const checked = checkKey('update', key, key.memory.data, p);
    this._closeGap(place, size - 1);
    this._append(size - 1, checked);
  }

  /** @internal Adds the record at `at` of `data`. `alternative` is the try variant to suggest, or null in that itself. */
  _add(operation: string, data: DataView, at: number, alternative: string | null): number {
    const { capacity, size, _slots: slots, view } = this;
    const key = checkKey(operation, this._key, data, at);
    if (size === capacity) {
      if (alternative === null) return NULL;
      throw full(operation, 'PriorityQueue', size, size, alternative);
    }
    // Leave a claimed slot alone, unless it is the only one.
    if (this._hasClaim(size) && size + 1 < capacity) {
      const claimed = slots[size];
      slots[size] = slots[size + 1];
      slots[size + 1] = claimed;
    }
    const p = this._recordAt(size);
    copyForward(view.memory.data, p, data, at, view.size);
    this._append(size, key);
    return p;
  }

  /** @internal */ _pop(): Passed {
    const { size } = this;
    if (size === 0) throw new ArenaError('OUT_OF_BOUNDS', 'pop: the PriorityQueue is empty; test its size first');
    const value = readValue(this.view, this._recordAt(0));
    this._removeAt(0, size);
    return value;
  }

  /** @internal */ protected _summary(): object {
    const { capacity, size, view } = this;
    return { type: view.type, size, capacity, ...(size > 0 && { least: view.get(this.peek()) }) };
  }

  private _checkRelease(given: unknown): void {
    if (this.size === 0) throw new ArenaError('OUT_OF_BOUNDS', 'release: the PriorityQueue is empty; call peek first');
    requireFirst('least record', this._recordAt(0), given, '; remove takes any record');
  }

  private _checkSource(operation: string, p: number): number {
    this._identity.live(operation);
    checkRange(operation, this.view, p, 1);
    return p;
  }

  private _recordAt(place: number): number {
    const slot = this._slots[place];
    if (slot >>> 0 >= this.capacity) throw this._identity.stale('PriorityQueue');
    return (this._records + slot * this.view.stride) | 0;
  }

  private _hasClaim(size: number): boolean {
    return size < this.capacity && this._tickets[this._slots[size]] === CLAIMED;
  }

  /** Where the record at `p` stands in the heap. */
  private _placeOf(operation: string, p: number, size: number): number {
    const { _places: places, _records: records, view } = this;
    if (places === null) {
      throw new ArenaError(
        'UNSUPPORTED',
        `${operation}: this PriorityQueue does not know where its records stand; make it with { indexed: true }`,
      );
    }
    requireInteger(operation, 'the offset', p);
    const slot = ((p - records) / view.stride) | 0;
    const place = slot >>> 0 < this.capacity && records + slot * view.stride === p ? places[slot] : -1;
    if (place >>> 0 < size && this._slots[place] === slot) return place;
    throw new ArenaError(
      'STALE_HANDLE',
      `${operation}: no record of this PriorityQueue lies at offset ${p}; it was removed, or neither push nor claim returned it`,
    );
  }

  /** Adds the record in the first free slot. */
  private _append(size: number, key: FloatCell): void {
    const ticket = ++this._lastTicket[0];
    const hasFraction = this._key.kind === Kind.None && ticket < MAX_TICKET_WITH_FRACTION;
    this._tickets[this._slots[size]] = hasFraction ? ticket + keyFraction.value : ticket;
    this._keys[size] = key.value;
    const top = this._raise(size);
    if (this._places !== null) this._index(this._places, size, top);
    this._words[Word.Size] = size + 1;
  }

  private _removeAt(place: number, size: number): void {
    const { _slots: slots } = this;
    const last = (size - 1) | 0;
    const freed = this._closeGap(place, last);
    // The slot is now the first free one. It becomes the second if the first was claimed.
    if (this._hasClaim(size)) {
      slots[last] = slots[size];
      slots[size] = freed;
    }
    this._tickets[freed] = 0;
    this._words[Word.Size] = last;
  }

  /** Closes the gap at `place` with the last entry, in whose place it leaves the slot that it returns. */
  private _closeGap(place: number, last: number): number {
    const { _keys: keys, _slots: slots } = this;
    const taken = slots[place];
    // The gap sinks all the way, and the last entry rises from there: it seldom rises far.
    let gap = place;
    for (let child = (place << 1) | 1; child < last; child = (child << 1) | 1) {
      const next = (child + 1) | 0;
      const left = keys[child];
      const right = keys[next];
      // Adding the comparison spares a branch that no processor can predict.
      child = (child + +(right < left)) | 0;
      if (left === right && this._winsTie(slots[next], slots[child])) child = next;
      keys[gap] = keys[child];
      slots[gap] = slots[child];
      gap = child;
    }
    keys[gap] = keys[last];
    slots[gap] = slots[last];
    const top = gap < last ? this._raise(gap) : gap;
    if (this._places !== null) this._index(this._places, gap, Math.min(top, place));
    return (slots[last] = taken);
  }

  /** Notes where the entries stand that lie on the way from the place `low` up to `high`. */
  private _index(places: Int32Array, low: number, high: number): void {
    for (let place = low; place >= high; place = (place - 1) >> 1) places[this._slots[place]] = place;
  }

  /** Whether `slot` goes before `other`, when their keys are equal as doubles. 64-bit keys may still differ. */
  private _winsTie(slot: number, other: number): boolean {
    const order = this._key.kind === Kind.None ? this._compareExactly(slot, other) : 0;
    return order === 0 ? this._tickets[slot] < this._tickets[other] : order < 0;
  }

  private _compareExactly(slot: number, other: number): number {
    const { fieldOffset, memory, stride, type } = this._key;
    if (slot >>> 0 >= this.capacity || other >>> 0 >= this.capacity) throw this._identity.stale('PriorityQueue');
    const fraction = this._tickets[slot] - Math.floor(this._tickets[slot]);
    const otherFraction = this._tickets[other] - Math.floor(this._tickets[other]);
    if (fraction !== 0 && otherFraction !== 0) return +(fraction > otherFraction) - +(fraction < otherFraction);
    const first = this._records + fieldOffset;
    return type.compare(memory.data, first + slot * stride, memory.data, first + other * stride);
  }

  /** Moves the entry at `place` up, past all that go after it. Returns where it ends. */
  private _raise(place: number): number {
    const { _keys: keys, _slots: slots } = this;
    const key = keys[place];
    const slot = slots[place];
    let gap = place;
    while (gap > 0) {
      const parent = (gap - 1) >> 1;
      const above = keys[parent];
      if (above < key || (above === key && !this._winsTie(slot, slots[parent]))) break;
      keys[gap] = above;
      slots[gap] = slots[parent];
      gap = parent;
    }
    keys[gap] = key;
    slots[gap] = slot;
    return gap;
  }
}

const pushRecord = /* @__PURE__ */ outOfLine(
  (
    queue: Pick<PriorityQueue, '_add'> & { readonly view: RawView },
    name: string,
    record: Passed,
    alternative: string | null,
  ) => queue._add(name, encodeValue(name, queue.view, record), 0, alternative),
);

// Inlined, these would leave a caller no room for the calls that take or give floats.
const removeRecord = /* @__PURE__ */ outOfLine((queue: Pick<PriorityQueue, '_remove'>, p: number) => queue._remove(p));
const updateRecord = /* @__PURE__ */ outOfLine((queue: Pick<PriorityQueue, '_update'>, p: number) => queue._update(p));
