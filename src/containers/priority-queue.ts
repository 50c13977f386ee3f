import { NULL } from '../arena/allocator.js';
import { Block } from '../arena/blocks/block.js';
import { type BlockFormat, BlockKind, type FoundBlock, findBlock } from '../arena/blocks/block-header.js';
import { checkRange, requireView } from '../arena/views/ranges.js';
import { encodeValue } from '../arena/views/values.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { FloatCell, type Passed, pass } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { copyForward } from '../kernels/copy.js';
import { Kind, loadNumber } from '../kernels/numbers.js';
import { requireFunction } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import { BigIntType } from '../types/scalars.js';
import { alignUp, type StructType } from '../types/struct.js';
import type { ValueOf } from '../types/type.js';
import { checkElements, formatOf, full, requireFirst } from './elements.js';

// The block: these words, a key for each place in a binary heap, a ticket for each slot, a slot for each place, then the
// records, which never move. The places from `Size` on hold the free slots. A ticket counts arrivals, and is 0 if free.
const enum Word {
  KeyOffset = 3,
  Size = 4,
  /** The fingerprint of the key's type, which tells apart fields that share bytes. 0 if that is unknown. */
  KeyType = 5,
  /** A double. */
  LastTicket = 6,
  Keys = 8,
}

// A 64-bit key rounds to a double, which is off by at most `MAX_ROUNDING`. The fraction of its ticket holds that
// difference, as long as the count of arrivals leaves room for one.
const MAX_ROUNDING = 1024;
const FRACTION_STEPS = 4096;
const MAX_TICKET_WITH_FRACTION = 2 ** 41;

/** The whole record, for a queue whose key is a field of `Of`. */
type RecordOf<Of> = Of extends StructType ? ValueOf<Of> : number | bigint;

function recordViewOf(operation: string, key: RawView): RawView {
  requireView(operation, key);
  if (key.kind === Kind.None && !(key.type instanceof BigIntType))
    throw invalid(operation, 'the key', 'the view of a number, such as events.fields.time', key.label);
  return key.arena.view(key.record);
}

const formatFor = (view: RawView): BlockFormat => formatOf('PriorityQueue', BlockKind.PriorityQueue, view, 8);

/**
 * Whole records, least key first, and equal keys in the order they came. `push` and `release` take logarithmic time.
 * @example
 * const events = new PriorityQueue(arena.view(Event).fields.time, 1000);
 * events.push({ time: 5, kind: 1 });
 * event.seek(events.peek());
 */
export class PriorityQueue<Of = unknown> extends Block {
  /** The view of the whole records. */
  readonly view: OwnView<RecordOf<Of>, Of>;
  /** The most records that it can hold. */
  readonly capacity: number;
  private readonly _key: RawView;
  private readonly _lastTicket: Float64Array;
  private readonly _keys: Float64Array;
  private readonly _tickets: Float64Array;
  private readonly _slots: Int32Array;
  private readonly _records: number;

  /**
   * Reserves room for `capacity` records, ordered by the number that `key` reads: a field, or the whole of a number type.
   * Allocates JS objects. @throws `OUT_OF_MEMORY`
   */
  constructor(key: View<number, Of> | View<bigint, Of>, capacity: number);
  /** @internal */ constructor(key: View<number, Of> | View<bigint, Of>, capacity: number, found: FoundBlock);
  constructor(key: RawView, capacity: number, found?: FoundBlock) {
    const view = recordViewOf('new PriorityQueue', key);
    checkElements('PriorityQueue', view, capacity);
    const format = formatFor(view);
    const headerBytes = alignUp(4 * Word.Keys + 20 * capacity, format.align);
    const { fingerprint } = key.type.natural;
    const hasSettings = (words: Int32Array): boolean =>
      words[Word.KeyOffset] === key.fieldOffset && (words[Word.KeyType] || fingerprint) === fingerprint;
    const size = headerBytes + capacity * view.stride;
    super(view.arena, { ...format, capacity, option: 0, hasSettings, size }, found);
    const { buffer, byteOffset } = this._words;
    const keysAt = byteOffset + 4 * Word.Keys;
    this.view = view as OwnView<RecordOf<Of>, Of>;
    this.capacity = capacity;
    this._key = key;
    this._lastTicket = new Float64Array(buffer, byteOffset + 4 * Word.LastTicket, 1);
    this._keys = new Float64Array(buffer, keysAt, capacity);
    this._tickets = new Float64Array(buffer, keysAt + 8 * capacity, capacity);
    this._slots = new Int32Array(buffer, keysAt + 16 * capacity, capacity);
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
    const found = findBlock(formatFor(recordViewOf('PriorityQueue.attach', key)), key.arena, offset);
    return new PriorityQueue(key, found.capacity, found);
  }

  /** The number of records. No garbage. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.capacity);
  }

  /**
   * Adds a copy of `record`, and returns its offset, which stays the same until it is released. No garbage.
   * @throws `OUT_OF_MEMORY`, `INVALID_ARGUMENT` for a key that is NaN, `STALE_HANDLE`
   */
  push(record: RecordOf<Of>): Offset<Of> {
    return pushRecord(this, 'push', pass(record), 'tryPush');
  }

  /** As `push(record)`, but returns `NULL` when the queue is full. No garbage. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  tryPush(record: RecordOf<Of>): Offset<Of> {
    return pushRecord(this, 'tryPush', pass(record), null);
  }

  /** As `push`, for the record at `p`. No garbage. @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT`, `STALE_HANDLE` */
  pushFrom(p: Offset<Of>): Offset<Of> {
    return this._add('pushFrom', this.view.memory.data, this._checkSource('pushFrom', p), 'tryPushFrom');
  }

  /** As `tryPush`, for the record at `p`. No garbage. @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT`, `STALE_HANDLE` */
  tryPushFrom(p: Offset<Of>): Offset<Of> {
    return this._add('tryPushFrom', this.view.memory.data, this._checkSource('tryPushFrom', p), null);
  }

  /** The record with the least key, or `NULL`. Writing to its key does not reorder it. No garbage. @throws `STALE_HANDLE` */
  peek(): Offset<Of> {
    return this.size === 0 ? NULL : this._recordAt(0);
  }

  /** Removes the record that `peek` gives now. No garbage. @throws `OUT_OF_BOUNDS` if there is none, `STALE_HANDLE` */
  release(): void;
  release(given?: unknown): void {
    const { _keys: keys, _slots: slots } = this;
    const last = this.size - 1;
    if (last < 0 || given !== undefined) this._checkRelease(given);
    const freed = slots[0];
    // The hole sinks all the way, and the last entry rises from there: it seldom rises far.
    let hole = 0;
    for (let child = 1; child < last; child = (child << 1) | 1) {
      const next = (child + 1) | 0;
      const left = keys[child];
      const right = keys[next];
      // Adding the comparison spares a branch that no processor can predict.
      child = (child + +(right < left)) | 0;
      if (left === right && this._winsTie(slots[next], slots[child])) child = next;
      keys[hole] = keys[child];
      slots[hole] = slots[child];
      hole = child;
    }
    keys[hole] = keys[last];
    slots[hole] = slots[last];
    if (hole < last) this._raise(hole);
    slots[last] = freed;
    this._tickets[freed] = 0;
    this._words[Word.Size] = last;
  }

  /**
   * Calls `visit(offset)` for each record, in no particular order, in time proportional to the capacity. `visit` may
   * push and release. No garbage. @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>) => unknown): void {
    requireFunction('forEach', visit);
    this._identity.live('forEach');
    for (let slot = 0; slot < this.capacity; slot++) {
      if (this._tickets[slot] === 0) continue;
      visit(this._records + slot * this.view.stride);
      this._identity.live('forEach');
    }
  }

  /** Removes every record. No garbage. @throws `STALE_HANDLE` */
  clear(): void {
    for (let place = this.size - 1; place >= 0; place--) this._tickets[this._slots[place]] = 0;
    this._words[Word.Size] = 0;
  }

  /** @internal Adds the record at `at` of `data`. `alternative` is the try variant to suggest, or null in that itself. */
  _add(operation: string, data: DataView, at: number, alternative: string | null): number {
    const { capacity, _key: key, _keys: keys, size } = this;
    const { value } = keyAt(key, data, at + key.fieldOffset);
    if (Number.isNaN(value)) throw invalid(operation, 'the key', 'a number that can be ordered', Number.NaN);
    if (size === capacity) {
      if (alternative === null) return NULL;
      throw full(operation, 'PriorityQueue', size, size, alternative);
    }
    const p = this._recordAt(size);
    copyForward(key.memory.data, p, data, at, this.view.size);
    const ticket = ++this._lastTicket[0];
    const hasFraction = key.kind === Kind.None && ticket < MAX_TICKET_WITH_FRACTION;
    this._tickets[this._slots[size]] = hasFraction ? ticket + keyFraction.value : ticket;
    keys[size] = value;
    this._raise(size);
    this._words[Word.Size] = size + 1;
    return p;
  }

  /** @internal */ protected _summary(): object {
    const { capacity, size, view } = this;
    return { type: view.type, size, capacity, ...(size > 0 && { least: view.get(this.peek()) }) };
  }

  private _checkRelease(given: unknown): void {
    if (this.size === 0) throw new ArenaError('OUT_OF_BOUNDS', 'release: the PriorityQueue is empty; call peek first');
    requireFirst('least record', this._recordAt(0), given);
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

  /** Moves the entry at `place` up, past all that go after it. */
  private _raise(place: number): void {
    const { _keys: keys, _slots: slots } = this;
    const key = keys[place];
    const slot = slots[place];
    let hole = place;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const above = keys[parent];
      if (above < key || (above === key && !this._winsTie(slot, slots[parent]))) break;
      keys[hole] = above;
      slots[hole] = slots[parent];
      hole = parent;
    }
    keys[hole] = key;
    slots[hole] = slot;
  }
}

const wideKey = /* @__PURE__ */ new FloatCell();
const keyFraction = /* @__PURE__ */ new FloatCell();

/** The key as a double. For a 64-bit key, it also leaves the fraction of its ticket in `keyFraction`. */
function keyAt({ kind, type }: RawView, data: DataView, at: number): FloatCell {
  if (kind !== Kind.None) return loadNumber(data, at, kind);
  const { little, signed } = type as BigIntType;
  const word = data.getInt32(little ? at + 4 : at, little);
  const high = (signed ? word : word >>> 0) * 2 ** 32;
  const low = data.getUint32(little ? at : at + 4, little);
  wideKey.value = high + low;
  keyFraction.value = (high - wideKey.value + low + MAX_ROUNDING + 1) / FRACTION_STEPS;
  return wideKey;
}

const pushRecord = /* @__PURE__ */ outOfLine(
  (
    queue: Pick<PriorityQueue, '_add'> & { readonly view: RawView },
    name: string,
    record: Passed,
    alternative: string | null,
  ) => queue._add(name, encodeValue(name, queue.view, record), 0, alternative),
);
