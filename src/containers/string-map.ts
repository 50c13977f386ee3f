import { NULL } from '../arena/allocator.js';
import { Block } from '../arena/blocks/block.js';
import { type BlockFormat, BlockKind, type FoundBlock, findBlock } from '../arena/blocks/block-header.js';
import { Entry, type MoveLog, NO_ENTRY } from '../arena/blocks/move-log.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { encodeKey, keyBytes } from '../encoding/key-bytes.js';
import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { fillBytes } from '../kernels/fill.js';
import { keyedHash } from '../kernels/hash.js';
import { wordAt } from '../kernels/scan.js';
import { FitFault } from '../kernels/segregated-fit.js';
import { writeBytes } from '../kernels/transfer.js';
import {
  requireBetween,
  requireFunction,
  requireInteger,
  requireOptions,
  requireSlice,
  requireString,
} from '../support/checks.js';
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

/** The options of `new StringMap`. */
export interface StringMapOptions {
  /** The most entries that it can hold. */
  readonly maxEntries: number;
  /** Room for all keys at once: their bytes, and a NUL for each. */
  readonly maxBytes: number;
  /** Fixes the hash, for programs that must hold identical bytes. The default is random, so keys cannot be chosen to collide. */
  readonly seed?: number;
}

// The block: these words, the buckets, the nodes, then a BlockArea for long keys. A node is the words of
// `Node`, the value, and room for a short key.
// Each bucket chains its nodes, and all nodes form a list by age. A link is a node's first word, or 0.
const enum Word {
  MaxBytes = 3,
  /** Two words. */
  HashKeys = 4,
  Size = 6,
  BytesUsed = 7,
  /** How many nodes have ever been used. */
  UsedNodes = 8,
  FreeNodes = 9,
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

const formatFor = (view: RawView): BlockFormat => formatOf('StringMap', BlockKind.StringMap, view, 8);

/** The result of `_findRest`, which must allocate nothing. */
const rest = { next: 0, last: 0 };

/** What a search does when the key is not there. */
const enum IfMissing {
  ReturnNull = 0,
  TryAdd = 1,
  Add = 2,
}

/**
 * A map from strings, or any bytes, to any type, whose keys come and go. A value keeps its offset until its key is deleted.
 * A JS string stands for its UTF-8. The entries are in order of age, which makes an LRU cache a few lines.
 * @example
 * const sessions = new StringMap(arena.view(Session), { maxEntries: 1000, maxBytes: 40_000 });
 * session.seek(sessions.ensure(id));
 */
export class StringMap<Value = unknown, Of = unknown> extends Block {
  /** The view of its values. */
  readonly view: OwnView<Value, Of>;
  /** The most entries that it can hold. */
  readonly maxEntries: number;
  /** Its room for keys, with a NUL for each. */
  readonly maxBytes: number;
  private readonly _keys: BlockArea;
  /** The room for a short key and its NUL, and how far past the value that starts. */
  private readonly _shortKeyBytes: number;
  private readonly _shortKeyShift: number;
  private readonly _bucketMask: number;
  private readonly _nodeWords: number;
  private readonly _firstNode: number;
  private readonly _lastNode: number;
  /** Added to a node's place in the block, gives its value's offset. */
  private readonly _valueBase: number;
  private readonly _moves: MoveLog;

  /** Reserves a map whose values `view` reads, as large as `options` say. Allocates JS objects. @throws `OUT_OF_MEMORY` */
  constructor(view: View<Value, Of>, options: StringMapOptions);
  /** @internal */ constructor(view: View<Value, Of>, options: StringMapOptions, found: FoundBlock);
  constructor(view: View<Value, Of>, options: StringMapOptions, found?: FoundBlock) {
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
    this._moves = view.arena._moves;
    this.view = view as OwnView<Value, Of>;
    this.maxEntries = maxEntries;
    this.maxBytes = maxBytes;
    this._keys = new BlockArea(view.memory, (this.offset + keysAt) | 0, keyRoom);
    this._shortKeyBytes = shortKeyBytes | 0;
    this._shortKeyShift = shortKeyShift | 0;
    this._bucketMask = buckets - 1;
    this._nodeWords = nodeBytes >> 2;
    this._firstNode = headerBytes >> 2;
    this._lastNode = (nodesEnd - nodeBytes) >> 2;
    this._valueBase = (this.offset + valueShift) | 0;
    if (!this._isNew) return;
    this._words[Word.MaxBytes] = maxBytes;
    this._words.set(hashWords, Word.HashKeys);
    this._keys.clear();
    const isLive = (index: number): boolean => this._words[this._firstNode + index * this._nodeWords + Node.Key] !== 0;
    view.arena._tracker?.addElements(
      this.offset,
      this._valueBase + headerBytes,
      maxEntries,
      struct({ value: view.type, key: array(u8, shortKeyShift - view.size + shortKeyBytes) }, { packed: true }),
      { stride: nodeBytes, isLive },
    );
    view.arena._tracker?.addElements(this.offset, this._keys.start, this._keys.limit - this._keys.start, u8);
  }

  /** The map of `view` whose `offset` this is. Allocates JS objects. @throws `INVALID_ARGUMENT` if there is none */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): StringMap<Value, Of> {
    const found = findBlock(formatFor(view), view.arena, offset);
    const maxBytes = view.arena._memory.data.getInt32(offset + 4 * Word.MaxBytes, true);
    return new StringMap(view, { maxEntries: found.capacity, maxBytes, ...KEYS_IN_BYTES }, found);
  }

  /** The number of entries. No garbage. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.maxEntries);
  }

  /** The offset of the value for `text`, or `NULL`. No garbage. @throws `STALE_HANDLE` */
  find(text: string): Offset<Of> {
    return this._searchText('find', text, IfMissing.ReturnNull);
  }

  /**
   * The offset of the value for `text`. A new key gets a zeroed one, and is the newest. No garbage.
   * @throws `OUT_OF_MEMORY` past `maxEntries` or `maxBytes`, with nothing changed; `INVALID_ARGUMENT` for a key that
   * even an empty map has no room for; `STALE_HANDLE`
   */
  ensure(text: string): Offset<Of> {
    return this._searchText('ensure', text, IfMissing.Add);
  }

  /** As `ensure(text)`, but returns `NULL` when a new key does not fit. No garbage. @throws `STALE_HANDLE` */
  tryEnsure(text: string): Offset<Of> {
    return this._searchText('tryEnsure', text, IfMissing.TryAdd);
  }

  /** Deletes the entry for `text`, and returns whether there was one. No garbage. @throws `STALE_HANDLE` */
  delete(text: string): boolean {
    return this._deleteFound(this._searchText('delete', text, IfMissing.ReturnNull));
  }

  /** As `find`, for `bytes` from `start` to `end`. No garbage. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  findBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('findBytes', bytes, start, end, IfMissing.ReturnNull);
  }

  /** As `ensure`, for `bytes` from `start` to `end`. No garbage. @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  ensureBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('ensureBytes', bytes, start, end, IfMissing.Add);
  }

  /** As `tryEnsure`, for `bytes` from `start` to `end`. No garbage. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  tryEnsureBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): Offset<Of> {
    return this._searchBytes('tryEnsureBytes', bytes, start, end, IfMissing.TryAdd);
  }

  /** As `delete`, for `bytes` from `start` to `end`. No garbage. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  deleteBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): boolean {
    return this._deleteFound(this._searchBytes('deleteBytes', bytes, start, end, IfMissing.ReturnNull));
  }

  /**
   * The offset of the NUL-ended key of the value at `p`. Adding a key may move the others: ask again after that.
   * No garbage. @throws `STALE_HANDLE` if `p` is not the offset of an entry's value
   */
  keyOf(p: Offset<Of>): number {
    return this._words[this._nodeAt('keyOf', p) + Node.Key];
  }

  /** The bytes of the key of the value at `p`, without its NUL. No garbage. @throws `STALE_HANDLE` */
  keyLength(p: Offset<Of>): number {
    return this._words[this._nodeAt('keyLength', p) + Node.KeyLength];
  }

  /** The value that was added or touched longest ago, or `NULL` if there is none. No garbage. @throws `STALE_HANDLE` */
  oldest(): Offset<Of> {
    const node = this._checkLink(this._identity.live('oldest')[Word.Oldest]);
    return node === 0 ? NULL : this._valueAt(node);
  }

  /** Makes the entry whose value is at `p` the newest. No garbage. @throws `STALE_HANDLE` */
  touch(p: Offset<Of>): void {
    const node = this._nodeAt('touch', p);
    this._unlist(node);
    this._list(node);
  }

  /** Deletes the entry whose value is at `p`. No garbage. @throws `STALE_HANDLE` */
  deleteAt(p: Offset<Of>): void {
    const { _words: words } = this;
    const node = this._nodeAt('deleteAt', p);
    let link = Word.Buckets + (words[node + Node.Hash] & this._bucketMask);
    for (let steps = this.maxEntries; words[link] !== node; link = words[link] + Node.Link) {
      if (this._checkLink(words[link]) === 0 || --steps < 0) throw this._identity.stale('deleteAt');
    }
    const length = words[node + Node.KeyLength];
    const bytes = length < this._shortKeyBytes ? length + 1 : this._keys.give(words[node + Node.Key]);
    if (bytes < 0) throw this._identity.stale('deleteAt');
    this._unlist(node);
    words[Word.BytesUsed] -= bytes;
    words[link] = words[node + Node.Link];
    words[node + Node.Key] = 0;
    words[node + Node.Link] = words[Word.FreeNodes];
    words[Word.FreeNodes] = node;
    words[Word.Size]--;
  }

  /**
   * Calls `visit(offset)` for each value, oldest first. It may delete any entry. Those that it adds or touches are not
   * visited after that. No garbage. @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>) => unknown): void {
    requireFunction('forEach', visit);
    const { _moves: moves, size, _words: words } = this;
    let next = words[Word.Oldest];
    let last = words[Word.Newest];
    let logged = moves.open(this.offset);
    try {
      for (let left = size; left > 0 && next !== 0; left--) {
        const { changes } = moves;
        const node = this._nodeAt('forEach', this._valueAt(next));
        next = node === last ? 0 : words[node + Node.Newer];
        visit(this._valueAt(node));
        if (moves.changes === changes && (next === 0 || words[next + Node.Key] !== 0)) continue;
        this._findRest(node, next, last, logged);
        next = rest.next;
        last = rest.last;
        logged = moves.dropRead(logged);
      }
    } finally {
      moves.close();
    }
    this._identity.live('forEach');
  }

  /** Deletes every entry. No garbage. @throws `STALE_HANDLE` */
  clear(): void {
    const end = this._firstNode + this._identity.count('clear', Word.UsedNodes, this.maxEntries) * this._nodeWords;
    fillBytes(this.view.memory, this.offset + 4 * Word.Size, 4 * (end - Word.Size), 0);
    this._keys.clear();
    this._moves.note(this.offset, 0, 0, 0);
  }

  /** @internal */ protected _summary(): object {
    const { maxBytes, maxEntries, size, view } = this;
    const offsets: number[] = [];
    this.forEach((p) => offsets.push(p));
    const entryAt = (p: number): unknown[] => [
      decodeUtf8(view.memory.data, this.keyOf(p), this.keyOf(p) + this.keyLength(p)),
      view.get(p),
    ];
    return { type: view.type, size, maxEntries, maxBytes, entries: preview(size, (index) => entryAt(offsets[index])) };
  }

  /** Sets `rest` to what is left to visit after `node`, which was `next` to `last` before the entries of the log from `logged` on. */
  private _findRest(node: number, next: number, last: number, logged: number): void {
    const { _moves: moves, _words: words } = this;
    const { numbers } = moves;
    rest.next = next;
    rest.last = last;
    // An entry says that node A has left the list, from between B and C. An A of 0 stands for all.
    for (let entry = moves.firstOf(this.offset, logged); entry !== NO_ENTRY; entry = numbers[entry + Entry.Next]) {
      const gone = numbers[entry + Entry.A];
      if (gone === rest.next || gone === 0) rest.next = rest.next === rest.last ? 0 : numbers[entry + Entry.C];
      if (gone === rest.last) rest.last = numbers[entry + Entry.B];
    }
    // A restore of an older snapshot may have taken the next entry away.
    if (rest.next !== 0 && words[rest.next + Node.Key] === 0 && words[node + Node.Key] !== 0)
      rest.next = words[node + Node.Newer];
  }

  private _valueAt(node: number): number {
    return (this._valueBase + 4 * node) | 0;
  }

  /** A stray write can damage a link, which must then steer no write. */
  private _checkLink(node: number): number {
    if (node === 0 || (node >= this._firstNode && node <= this._lastNode)) return node;
    throw this._identity.stale('StringMap');
  }

  private _nodeAt(operation: string, p: number): number {
    const words = this._identity.live(operation);
    const node = typeof p === 'number' ? (p - this._valueBase) >> 2 : 0;
    const isNode =
      node >= this._firstNode && node <= this._lastNode && (node - this._firstNode) % this._nodeWords === 0;
    if (isNode && this._valueAt(node) === p && words[node + Node.Key] !== 0) return node;
    throw notAnEntry(operation, p);
  }

  private _deleteFound(p: number): boolean {
    if (p !== NULL) this.deleteAt(p);
    return p !== NULL;
  }

  private _searchText(operation: string, text: string, ifMissing: IfMissing): number {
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
    const words = this._identity.live(operation);
    const hash = keyedHash(bytes, start, end, words, Word.HashKeys, false);
    let node = words[Word.Buckets + (hash & this._bucketMask)];
    for (let steps = this.maxEntries; this._checkLink(node) !== 0; node = words[node + Node.Link]) {
      if (--steps < 0) throw this._identity.stale(operation);
      if (words[node + Node.Hash] === hash && this._isKey(node, bytes, start, end)) return this._valueAt(node);
    }
    return ifMissing === IfMissing.ReturnNull ? NULL : this._add(operation, bytes, start, end - start, hash, ifMissing);
  }

  private _isKey(node: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { _words: words } = this;
    let word = (words[node + Node.Key] - this.offset) >> 2;
    let difference = words[node + Node.KeyLength] ^ (end - start);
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
    const { _keys: keys, view, _words: words } = this;
    if (this.size === this.maxEntries || size >= this.maxBytes - words[Word.BytesUsed])
      return this._refuse(operation, size, ifMissing);
    const freed = words[Word.FreeNodes];
    const node = this._checkLink(freed === 0 ? this._firstNode + words[Word.UsedNodes] * this._nodeWords : freed);
    let p = size < this._shortKeyBytes ? this._valueAt(node) + this._shortKeyShift : keys.take(size + 1, 8);
    if (p === FitFault.NoRoom) p = this._compactAndStore(bytes, start, size);
    else if (p > 0) writeBytes(view.memory.data, p, bytes, start, size);
    if (p < 0) throw this._identity.stale(operation);
    view._bytes[p + size] = 0;
    if (freed === 0) words[Word.UsedNodes]++;
    else words[Word.FreeNodes] = words[node + Node.Link];
    fillBytes(view.memory, this._valueAt(node), view.size, 0);
    const bucket = Word.Buckets + (hash & this._bucketMask);
    words[node + Node.Hash] = hash;
    words[node + Node.Link] = words[bucket];
    words[node + Node.Key] = p;
    words[node + Node.KeyLength] = size;
    words[bucket] = node;
    this._list(node);
    words[Word.Size]++;
    words[Word.BytesUsed] += size + 1;
    return this._valueAt(node);
  }

  /** The last resort, when the free bytes are there but in pieces. Returns what `take` does. */
  private _compactAndStore(bytes: Uint8Array, start: number, size: number): number {
    const { _keys: keys, _words: words } = this;
    // The bytes may be part of a key that is about to move.
    const key = keyBytes(size);
    for (let index = 0; index < size; index++) key[index] = bytes[start + index];
    for (let node = this._firstNode; node <= this._lastNode; node += this._nodeWords) {
      if (words[node + Node.Key] > keys.start) keys.noteHolder(words[node + Node.Key], node + Node.Key);
    }
    const p = keys.compact(words) ? keys.take(size + 1, 8) : FitFault.Damaged;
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
    const newest = this._checkLink(words[Word.Newest]);
    words[node + Node.Older] = newest;
    words[node + Node.Newer] = 0;
    words[newest === 0 ? Word.Oldest : newest + Node.Newer] = node;
    words[Word.Newest] = node;
  }

  private _unlist(node: number): void {
    const { _words: words } = this;
    const older = this._checkLink(words[node + Node.Older]);
    const newer = this._checkLink(words[node + Node.Newer]);
    this._moves.note(this.offset, node, older, newer);
    words[older === 0 ? Word.Oldest : older + Node.Newer] = newer;
    words[newer === 0 ? Word.Newest : newer + Node.Older] = older;
  }
}

function notAnEntry(operation: string, p: number): ArenaError {
  requireInteger(operation, 'the offset', p);
  return new ArenaError(
    'STALE_HANDLE',
    `${operation}: no value of this StringMap lies at ${p === NULL ? 'NULL' : `offset ${p}`}; its key was deleted, or find did not return it`,
  );
}
