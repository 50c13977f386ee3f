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
import { encodeKey, keyBytes } from '../encoding/key-bytes.js';
import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { type Passed, pass, unpass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { fillBytes } from '../kernels/fill.js';
import { keyedHash } from '../kernels/hash.js';
import { wordAt } from '../kernels/scan.js';
import { FitFault } from '../kernels/segregated-fit.js';
import { writeBytes } from '../kernels/transfer.js';
import type { Visit } from '../kernels/visit.js';
import { requireBetween, requireInteger, requireOptions, requireSlice, requireString } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { hashKeys, KEYS_IN_BYTES } from '../support/hash-keys.js';
import { preview } from '../support/inspect.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { array } from '../types/array.js';
import type { Offset } from '../types/offset.js';
import { u8 } from '../types/scalars.js';
import { alignUp, struct } from '../types/struct.js';
import { areaBytes, BlockArea } from './block-area.js';
import { checkElements, formatOf } from './elements.js';
import { MapNodes } from './map-nodes.js';
import { forNumbers, getNumberOr } from './typed-methods.js';
import { visitEach } from './visit-each.js';
import { type Progress, type Visits, visitsIn } from './visits.js';

/** The options of `new StringMap`. */
export interface StringMapOptions {
  /** The most entries that it can hold. */
  readonly maxEntries: number;
  /** Room for all keys at once: their bytes, and a NUL for each. */
  readonly maxBytes: number;
  /** Fixes the hash, for programs that must hold identical bytes. The default is random, so keys cannot be chosen to collide. */
  readonly seed?: number;
}

// Its bytes: these words, the buckets, the nodes, then a BlockArea for long keys. A node is the words of `Node`, the
// value, and room for a short key. The nodes in use also form a list by age.
const enum Word {
  MaxBytes = 3,
  /** Two words. */
  HashKeys = 4,
  Size = 6,
  BytesUsed = 7,
  /** Two words. */
  UsedNodes = 8,
  Oldest = 10,
  Newest = 11,
  Buckets = 12,
}

const enum Node {
  Hash = 0,
  Link = 1,
  /** The key's offset, or 0 in a free node. */
  Key = 2,
  KeyLength = 3,
  Older = 4,
  Newer = 5,
  HeaderBytes = 24,
}

const MAX_ENTRIES = 2 ** 26;
/** A key of up to the mean size, or this, lies in its node. That spares each search a cache miss. */
const MAX_SHORT_KEY_BYTES = 40;
/** A key's header and padding. */
const KEY_OVERHEAD = 15;
/** The keys get this much more room than they can fill, so that they are compacted seldom even when the map is full. */
const SPARE_SHARE = 1 / 4;

const formatFor = (view: RawView): ContainerFormat => formatOf('StringMap', ContainerKind.StringMap, view, 8);

/** The `next` and the `end` of its progress are the first and the last node that are due, and 0 stands for none. */
function visitByAge(map: StringMap, _from: number, visit: Visit, progress: Progress): number {
  const { _words: words } = map;
  progress.next = words[Word.Oldest];
  progress.end = words[Word.Newest];
  for (let left = words[Word.Size], node = 0; left > 0; left--) {
    node = map._nextDue(progress, node);
    if (node === 0) break;
    (visit as (offset: number) => unknown)(map._nodes.valueAt(node));
  }
  return -1;
}

const loops = /* @__PURE__ */ new LoopCopies(visitByAge, loopTexts.visitByAge);

/** The node `gone` has left the list, from between `older` and `newer`. With 0 for all three, every node has. */
function followUnlisted(progress: Progress, gone: number, older: number, newer: number): void {
  if (gone === progress.next || gone === 0) progress.next = progress.next === progress.end ? 0 : newer;
  if (gone === progress.end) progress.end = older;
}

/** What a search does when the key is not there. */
const enum IfMissing {
  ReturnNull = 0,
  TryAdd = 1,
  Add = 2,
}

/**
 * A map from strings, or any bytes, to any type, whose keys come and go. A value keeps its offset until its key is
 * deleted. A JS string stands for its UTF-8. The entries are in order of age, which makes an LRU cache a few lines. Its
 * calls make no garbage, except those that say what they allocate.
 * @example
 * const sessions = new StringMap(arena.view(Session), { maxEntries: 1000, maxBytes: 40_000 });
 * session.seek(sessions.ensure(id));
 */
export class StringMap<Value = unknown, Of = unknown> extends Container {
  /** The view of its values. */
  readonly view: OwnView<Value, Of>;
  /** The most entries that it can hold. */
  readonly capacity: number;
  /** The option that it was made with, which is its `capacity`. */
  readonly maxEntries: number;
  /** Its room for keys, with a NUL for each. */
  readonly maxBytes: number;
  private readonly _keys: BlockArea;
  /** The room for a short key and its NUL, and how far past the value that starts. */
  private readonly _shortKeyBytes: number;
  private readonly _shortKeyShift: number;
  private readonly _bucketMask: number;
  /** @internal */ readonly _nodes: MapNodes;
  private readonly _visits: Visits;

  /** Reserves a map whose values `view` reads, as large as `options` say. Allocates JS objects. @throws `OUT_OF_MEMORY` */
  constructor(view: View<Value, Of>, options: StringMapOptions);
  /** @internal */ constructor(view: View<Value, Of>, options: StringMapOptions, found: FoundContainer);
  constructor(view: View<Value, Of>, options: StringMapOptions, found?: FoundContainer) {
    checkElements('StringMap', view, 0);
    requireOptions('new StringMap', options, ['maxEntries', 'maxBytes', 'seed']);
    const { maxBytes, maxEntries } = options;
    requireBetween('new StringMap', 'maxEntries', maxEntries, 0, MAX_ENTRIES);
    requireBetween('new StringMap', 'maxBytes', maxBytes, 0, MAX_CAPACITY);
    const hashWords = hashKeys('new StringMap', options.seed);
    const format = formatFor(view);
    const buckets = 2 << (32 - Math.clz32(Math.max(maxEntries - 1, 0)));
    const headerBytes = alignUp((Word.Buckets + buckets) * 4, format.align);
    const valueShift = alignUp(Node.HeaderBytes, view.type.align);
    const shortKeyShift = alignUp(view.stride, 4);
    const shortKeyBytes = alignUp(Math.min(Math.ceil(maxBytes / Math.max(maxEntries, 1)) || 1, MAX_SHORT_KEY_BYTES), 4);
    const nodeBytes = alignUp(valueShift + shortKeyShift + shortKeyBytes, Math.max(view.type.align, 4));
    const nodesEnd = headerBytes + maxEntries * nodeBytes;
    const keyRoom = Math.min(Math.ceil(maxBytes * (1 + SPARE_SHARE)) + KEY_OVERHEAD * maxEntries, MAX_CAPACITY);
    const keysAt = alignUp(nodesEnd, 8);
    const hasSettings = (words: Int32Array): boolean => words[Word.MaxBytes] === maxBytes;
    const size = keysAt + areaBytes(keyRoom);
    super(view.arena, { ...format, capacity: maxEntries, option: 0, hasSettings, size }, found);
    this._visits = visitsIn(view.arena);
    this.view = view as OwnView<Value, Of>;
    this.capacity = maxEntries;
    this.maxEntries = maxEntries;
    this.maxBytes = maxBytes;
    this._keys = new BlockArea(view.memory, (this.offset + keysAt) | 0, keyRoom);
    this._shortKeyBytes = shortKeyBytes | 0;
    this._shortKeyShift = shortKeyShift | 0;
    this._bucketMask = buckets - 1;
    const nodes = (this._nodes = new MapNodes(this._identity, view, maxEntries, {
      sizeWord: Word.Size,
      usedWord: Word.UsedNodes,
      linkWord: Node.Link,
      first: headerBytes >> 2,
      step: nodeBytes >> 2,
      valueBase: this.offset + valueShift,
    }));
    this.get = forNumbers(view, this.get, StringMap.prototype.get, getNumberOr);
    if (!this._isNew) return;
    this._words[Word.MaxBytes] = maxBytes;
    this._words.set(hashWords, Word.HashKeys);
    this._keys.clear();
    const isLive = (index: number): boolean => this._words[nodes.first + index * nodes.step + Node.Key] !== 0;
    view.arena._tracker?.addElements(
      this.offset,
      nodes.valueAt(nodes.first),
      maxEntries,
      struct({ value: view.type, key: array(u8, shortKeyShift - view.size + shortKeyBytes) }, { packed: true }),
      { stride: nodeBytes, isLive },
    );
    view.arena._tracker?.addElements(this.offset, this._keys.start, this._keys.limit - this._keys.start, u8);
  }

  /** The map of `view` whose `offset` this is. Allocates JS objects. @throws `INVALID_ARGUMENT` if there is none */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): StringMap<Value, Of> {
    const found = findContainer(formatFor(view), view.arena, offset);
    const maxBytes = view.arena._memory.data.getInt32(offset + 4 * Word.MaxBytes, true);
    return new StringMap(view, { maxEntries: found.capacity, maxBytes, ...KEYS_IN_BYTES }, found);
  }

  /** The number of entries. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.maxEntries);
  }

  /** Whether the map holds `text`. @throws `STALE_HANDLE` */
  has(text: string): boolean {
    return this._searchText('has', text, IfMissing.ReturnNull) !== NULL;
  }

  /** The value for `text`, or undefined. Allocates a float, bigint, string, array or record. @throws `STALE_HANDLE` */
  get(text: string): Value | undefined;
  /** The value for `text`, or `fallback`. Allocates only a bigint, string, array or record. @throws `STALE_HANDLE` */
  get(text: string, fallback: Value): Value;
  get(text: string, fallback?: Value): unknown {
    return unpass(this._read(text) as Passed) ?? fallback;
  }

  /**
   * Stores `value` under `text`, and returns its offset. A new key is the newest, and an old one keeps its age.
   * @throws `OUT_OF_MEMORY` and `INVALID_ARGUMENT` as for `ensure`, `STALE_HANDLE`
   */
  set(text: string, value: Value): Offset<Of> {
    return setText(this, 'set', text, pass(value), IfMissing.Add);
  }

  /** As `set(text, value)`, but returns `NULL` when a new key does not fit. @throws `STALE_HANDLE` */
  trySet(text: string, value: Value): Offset<Of> {
    return setText(this, 'trySet', text, pass(value), IfMissing.TryAdd);
  }

  /** The offset of the value for `text`, or `NULL`. @throws `STALE_HANDLE` */
  find(text: string): Offset<Of> {
    return this._searchText('find', text, IfMissing.ReturnNull);
  }

  /**
   * The offset of the value for `text`. A new key gets a zeroed one, and is the newest.
   * @throws `OUT_OF_MEMORY` past `maxEntries` or `maxBytes`, with nothing changed; `INVALID_ARGUMENT` for a key that
   * even an empty map has no room for; `STALE_HANDLE`
   */
  ensure(text: string): Offset<Of> {
    return this._searchText('ensure', text, IfMissing.Add);
  }

  /** As `ensure(text)`, but returns `NULL` when a new key does not fit. @throws `STALE_HANDLE` */
  tryEnsure(text: string): Offset<Of> {
    return this._searchText('tryEnsure', text, IfMissing.TryAdd);
  }

  /** Deletes the entry for `text`, and returns whether there was one. @throws `STALE_HANDLE` */
  delete(text: string): boolean {
    return this._deleteFound(this._searchText('delete', text, IfMissing.ReturnNull));
  }

  /** As `find`, for `bytes` from `start` to `end`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  findBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('findBytes', bytes, start, end, IfMissing.ReturnNull);
  }

  /** As `ensure`, for `bytes` from `start` to `end`. @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  ensureBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('ensureBytes', bytes, start, end, IfMissing.Add);
  }

  /** As `tryEnsure`, for `bytes` from `start` to `end`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  tryEnsureBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('tryEnsureBytes', bytes, start, end, IfMissing.TryAdd);
  }

  /** As `delete`, for `bytes` from `start` to `end`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  deleteBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): boolean {
    return this._deleteFound(this._searchBytes('deleteBytes', bytes, start, end, IfMissing.ReturnNull));
  }

  /**
   * The offset of the NUL-ended key of the value at `p`. Adding a key may move the others: ask again after that.
   * @throws `STALE_HANDLE` if `p` is not the offset of an entry's value
   */
  keyOf(p: Offset<Of>): number {
    return this._words[this._nodeAt('keyOf', p) + Node.Key];
  }

  /** The bytes of the key of the value at `p`, without its NUL. @throws `STALE_HANDLE` */
  keyLength(p: Offset<Of>): number {
    return this._words[this._nodeAt('keyLength', p) + Node.KeyLength];
  }

  /** The value that was added or touched longest ago, or `NULL` if there is none. @throws `STALE_HANDLE` */
  oldest(): Offset<Of> {
    const node = this._nodes.checked('oldest', this._identity.live('oldest')[Word.Oldest]);
    return node === 0 ? NULL : this._nodes.valueAt(node);
  }

  /** Makes the entry whose value is at `p` the newest. @throws `STALE_HANDLE` */
  touch(p: Offset<Of>): void {
    const node = this._nodeAt('touch', p);
    this._unlist(node);
    this._list(node);
  }

  /** Deletes the entry whose value is at `p`. @throws `STALE_HANDLE` */
  deleteAt(p: Offset<Of>): void {
    const { _nodes: nodes, _words: words } = this;
    const node = this._nodeAt('deleteAt', p);
    const link = nodes.linkTo('deleteAt', node, this._bucketOf(words[node + Node.Hash]));
    // Free its key, unless that lies in the node.
    const length = words[node + Node.KeyLength];
    const bytes = length < this._shortKeyBytes ? length + 1 : this._keys.free(words[node + Node.Key]);
    if (bytes < 0) throw this._identity.stale('deleteAt');
    words[Word.BytesUsed] -= bytes;
    words[node + Node.Key] = 0;
    // Take it out of the list by age, and out of its chain.
    this._unlist(node);
    nodes.remove(node, link);
  }

  /**
   * Calls `visit(offset)` for each value, oldest first. `visit` may add and delete any entry. One that it touches
   * counts as added anew.
   * @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>) => unknown): void {
    visitEach(this as StringMap, this._identity, loops, this.size, visit as Visit, this._visits);
  }

  /** Each key and value, oldest first. Iterating allocates, so keep it out of hot code. @throws `STALE_HANDLE` */
  *[Symbol.iterator](): Generator<[string, Value], void> {
    const { view, _words: words } = this;
    // A loop may be left at any time, so it keeps its own list of the keys.
    const keys: Uint8Array[] = [];
    const noteKey = (p: number): void => {
      const node = this._nodes.nodeAt(p);
      keys.push(view.memory.bytes.slice(words[node + Node.Key], words[node + Node.Key] + words[node + Node.KeyLength]));
    };
    visitEach(this as StringMap, this._identity, loops, this.size, noteKey, this._visits);
    for (const key of keys) {
      const p = this._search('iterator', key, 0, key.length, IfMissing.ReturnNull);
      if (p !== NULL) yield [decodeUtf8(new DataView(key.buffer), 0, key.length), view.get(p)];
    }
  }

  /** Deletes every entry. @throws `STALE_HANDLE` */
  clear(): void {
    const end = this._nodes.usedEnd('clear');
    fillBytes(this.view.memory, this.offset + 4 * Word.Size, 4 * (end - Word.Size), 0);
    this._keys.clear();
    this._visits.note(this.offset, followUnlisted, 0, 0, 0);
  }

  /** @internal */ protected _summary(): object {
    const { maxBytes, maxEntries, size, view } = this;
    const entries = this[Symbol.iterator]();
    return { type: view.type, size, maxEntries, maxBytes, entries: preview(size, () => entries.next().value) };
  }

  /** @internal Takes the node to visit after `previous` out of those that are due. Returns 0 at the end. */
  _nextDue(progress: Progress, previous: number): number {
    const words = this._identity.live('forEach');
    let node = this._nodes.checked('forEach', progress.next);
    if (node === 0) return 0;
    // A restore of an older snapshot may have taken it away.
    if (words[node + Node.Key] === 0 && previous !== 0 && words[previous + Node.Key] !== 0)
      node = this._nodes.checked('forEach', words[previous + Node.Newer]);
    if (node !== 0 && words[node + Node.Key] === 0) throw notAnEntry('forEach', this._nodes.valueAt(node));
    progress.resume();
    progress.next = node === progress.end ? 0 : words[node + Node.Newer];
    progress.endIfLost = progress.end;
    return node;
  }

  /** @internal */ _read(text: string): Passed | undefined {
    const p = this._searchText('get', text, IfMissing.ReturnNull);
    return p === NULL ? undefined : readValue(this.view, p);
  }

  private _bucketOf(hash: number): number {
    return Word.Buckets + (hash & this._bucketMask);
  }

  private _nodeAt(operation: string, p: number): number {
    const { _nodes: nodes } = this;
    const words = this._identity.live(operation);
    const node = typeof p === 'number' ? nodes.nodeAt(p) : 0;
    const isNode = node >= nodes.first && node <= nodes.last && (node - nodes.first) % nodes.step === 0;
    if (isNode && nodes.valueAt(node) === p && words[node + Node.Key] !== 0) return node;
    throw notAnEntry(operation, p);
  }

  private _deleteFound(p: number): boolean {
    if (p !== NULL) this.deleteAt(p);
    return p !== NULL;
  }

  /** @internal */ _searchText(operation: string, text: string, ifMissing: IfMissing): number {
    requireString(operation, text);
    this._identity.live(operation);
    if (text.length >= this.maxBytes) return this._refuse(operation, text.length, ifMissing);
    const size = encodeKey(text);
    return this._search(operation, keyBytes(size), 0, size, ifMissing);
  }

  private _searchBytes(operation: string, bytes: Uint8Array, start: number, end: number, ifMissing: IfMissing): number {
    requireSlice(operation, bytes, start, end);
    return this._search(operation, bytes, start, end, ifMissing);
  }

  private _search(operation: string, bytes: Uint8Array, start: number, end: number, ifMissing: IfMissing): number {
    const { _nodes: nodes } = this;
    const words = this._identity.live(operation);
    const hash = keyedHash(bytes, start, end, words, Word.HashKeys, false);
    let node = words[this._bucketOf(hash)];
    for (let steps = this.maxEntries; nodes.checked(operation, node) !== 0; node = words[node + Node.Link]) {
      if (--steps < 0) throw this._identity.stale(operation);
      if (words[node + Node.Hash] === hash && this._isKey(node, bytes, start, end)) return nodes.valueAt(node);
    }
    return ifMissing === IfMissing.ReturnNull ? NULL : this._add(operation, bytes, start, end - start, hash, ifMissing);
  }

  private _isKey(node: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { _words: words } = this;
    let word = (words[node + Node.Key] - this.offset) >> 2;
    if (words[node + Node.KeyLength] !== end - start) return false;
    let difference = 0;
    let at = start;
    for (; at + 4 <= end; at += 4) difference |= words[word++] ^ wordAt(bytes, at);
    for (let tail = words[word]; at < end; at++, tail >>= 8) difference |= (tail & 0xff) ^ bytes[at];
    return difference === 0;
  }

  private _add(
    operation: string,
    bytes: Uint8Array,
    start: number,
    size: number,
    hash: number,
    ifMissing: IfMissing,
  ): number {
    const { _keys: keys, _nodes: nodes, view, _words: words } = this;
    if (this.size === this.maxEntries || size >= this.maxBytes - words[Word.BytesUsed])
      return this._refuse(operation, size, ifMissing);
    // Store the key: in the node if it is short, and otherwise in a block of its own.
    const node = nodes.nextFree(operation);
    let p = size < this._shortKeyBytes ? nodes.valueAt(node) + this._shortKeyShift : keys.alloc(size + 1, 8);
    if (p === FitFault.NoRoom) p = this._compactAndStore(bytes, start, size);
    else if (p > 0) writeBytes(view.memory.data, p, bytes, start, size);
    if (p < 0) throw this._identity.stale(operation);
    view.memory.bytes[p + size] = 0;
    words[Word.BytesUsed] += size + 1;
    words[node + Node.Hash] = hash;
    words[node + Node.Key] = p;
    words[node + Node.KeyLength] = size;
    // Put the node in its chain, and last in the list by age.
    nodes.add(node, this._bucketOf(hash));
    this._list(node);
    return nodes.valueAt(node);
  }

  /** The last resort, when the free bytes are there but in pieces. Returns what `BlockArea.alloc` does. */
  private _compactAndStore(bytes: Uint8Array, start: number, size: number): number {
    const { _keys: keys, _nodes: nodes, _words: words } = this;
    // The bytes may be part of a key that is about to move.
    const key = keyBytes(size);
    for (let index = 0; index < size; index++) key[index] = bytes[start + index];
    for (let node = nodes.first; node <= nodes.last; node += nodes.step) {
      if (words[node + Node.Key] > keys.start) keys.noteHolder(words[node + Node.Key], node + Node.Key);
    }
    const p = keys.compact(words) ? keys.alloc(size + 1, 8) : FitFault.Damaged;
    if (p > 0) writeBytes(this.view.memory.data, p, key, 0, size);
    return p;
  }

  private _refuse(operation: string, size: number, ifMissing: IfMissing): number {
    // Not OUT_OF_MEMORY, since a caller that evicts until the key fits would empty the map.
    if (size >= this.maxBytes && ifMissing !== IfMissing.ReturnNull)
      throw invalid(operation, "the key's size", `below the map's maxBytes, ${this.maxBytes}`, size);
    if (ifMissing !== IfMissing.Add) return NULL;
    const state = `${this.size} of ${this.maxEntries} entries and ${this._words[Word.BytesUsed]} of ${this.maxBytes} bytes used`;
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: no room for a key of ${size} bytes and a NUL, with ${state}; delete an entry, such as oldest(), or call the try variant`,
    );
  }

  /** Makes a node the newest. */
  private _list(node: number): void {
    const { _words: words } = this;
    const newest = this._nodes.checked('StringMap', words[Word.Newest]);
    words[node + Node.Older] = newest;
    words[node + Node.Newer] = 0;
    words[newest === 0 ? Word.Oldest : newest + Node.Newer] = node;
    words[Word.Newest] = node;
  }

  private _unlist(node: number): void {
    const { _words: words } = this;
    const older = this._nodes.checked('StringMap', words[node + Node.Older]);
    const newer = this._nodes.checked('StringMap', words[node + Node.Newer]);
    this._visits.note(this.offset, followUnlisted, node, older, newer);
    words[older === 0 ? Word.Oldest : older + Node.Newer] = newer;
    words[newer === 0 ? Word.Newest : newer + Node.Older] = older;
  }
}

const setText = /* @__PURE__ */ outOfLine(
  (
    map: Pick<StringMap, '_searchText'> & { readonly view: RawView },
    operation: string,
    text: string,
    value: Passed,
    ifMissing: IfMissing,
  ) => {
    const checked = checkValue(operation, map.view, value);
    const p = map._searchText(operation, text, ifMissing);
    if (p !== NULL) writeValue(map.view, p, checked);
    return p;
  },
);

function notAnEntry(operation: string, p: number): ArenaError {
  requireInteger(operation, 'the offset', p);
  return new ArenaError(
    'STALE_HANDLE',
    `${operation}: no value of this StringMap lies at ${p === NULL ? 'NULL' : `offset ${p}`}; its key was deleted, or find did not return it`,
  );
}
