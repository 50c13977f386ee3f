import { NULL } from '../arena/allocator.js';
import { type Arena, requireArena } from '../arena/arena.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { encodeKey, keyBytes } from '../encoding/key-bytes.js';
import { checkText, utf8Size } from '../encoding/utf8-encode.js';
import { fillBytes } from '../kernels/fill.js';
import { foldCase, keyedHash } from '../kernels/hash.js';
import { HIGH_BITS, wordAt, zeroByteBits } from '../kernels/scan.js';
import {
  checkFlag,
  requireBetween,
  requireFunction,
  requireInteger,
  requireOptions,
  requireSlice,
  requireString,
} from '../support/checks.js';
import { ArenaError, notOwner } from '../support/errors.js';
import { hashKeys, KEYS_IN_BYTES } from '../support/hash-keys.js';
import { preview } from '../support/inspect.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { readString } from './strings.js';

/** The options of `new StringTable`. */
export interface StringTableOptions {
  /** The most strings that it can hold. */
  readonly maxStrings: number;
  /** Room for the UTF-8 of all strings, and a NUL for each. */
  readonly maxBytes: number;
  /** Treat A to Z as a to z, as for HTTP header names. The first spelling is the one stored. */
  readonly ignoreCase?: boolean;
  /** Fixes the hash, for programs that must hold identical bytes. The random default resists chosen collisions. */
  readonly seed?: number;
}

// Its bytes: these words, the pointer array with its NULL, slots of (offset, hash), then the packed strings.
const enum Word {
  IgnoreCase = 3,
  Size = 4,
  BytesUsed = 5,
  Keys = 6,
  Pointers = 8,
}

const MAX_STRINGS = 2 ** 26;
/** When `maxStrings` exceeds the bytes used by this factor, clearing only the used slots is faster. */
const SPARSE_RATIO = 16;
const FORMAT: ContainerFormat = { name: 'StringTable', kind: ContainerKind.StringTable, align: 8 };

/**
 * Stores each distinct string once, so that equal texts have equal offsets. Strings are numbered from 0 in the order
 * they came. JS strings pass through one shared buffer, which grows to fit the longest so far. Its calls make no
 * garbage, except those that say what they allocate.
 * @example
 * const names = new StringTable(arena, { maxStrings: 256, maxBytes: 4096 });
 * names.intern('spark') === names.find('spark');
 */
export class StringTable extends Container {
  /** The most strings that it can hold. */
  readonly maxStrings: number;
  /** Its room for text, with a NUL for each string. */
  readonly maxBytes: number;
  /** The offset of a `NULL`-ended `ptr` array of the strings, like `argv`. */
  readonly pointers: number;
  private readonly _isRemote: boolean;
  private readonly _ignoreCase: boolean;
  private readonly _firstSlotWord: number;
  private readonly _slotMask: number;
  private readonly _firstByte: number;

  /** A new table in `arena`, sized by `options`. Allocates. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  constructor(arena: Arena, options: StringTableOptions);
  /** @internal */ constructor(arena: Arena, options: StringTableOptions, found: FoundContainer);
  constructor(arena: Arena, options: StringTableOptions, found?: FoundContainer) {
    requireArena('new StringTable', arena);
    requireOptions('new StringTable', options, ['maxStrings', 'maxBytes', 'ignoreCase', 'seed']);
    const { maxStrings, maxBytes } = options;
    requireBetween('new StringTable', 'maxStrings', maxStrings, 0, MAX_STRINGS);
    requireBetween('new StringTable', 'maxBytes', maxBytes, 0, MAX_CAPACITY);
    const ignoreCase = checkFlag('new StringTable', 'ignoreCase', options.ignoreCase);
    const keys = hashKeys('new StringTable', options.seed);
    // At most half full, so that probes stay short and always reach an empty slot.
    const slotCount = 2 << (32 - Math.clz32(Math.max(maxStrings - 1, 0)));
    const firstSlotWord = Word.Pointers + maxStrings + 1;
    const tableBytes = (firstSlotWord + slotCount * 2) * 4;
    const hasSettings = (words: Int32Array): boolean => (words[Word.IgnoreCase] !== 0) === ignoreCase;
    super(
      arena,
      { ...FORMAT, capacity: maxStrings, option: maxBytes, hasSettings, size: tableBytes + maxBytes },
      found,
    );
    if (this._isNew) {
      this._words[Word.IgnoreCase] = Number(ignoreCase);
      this._words.set(keys, Word.Keys);
    }
    this.maxStrings = maxStrings;
    this.maxBytes = maxBytes;
    this.pointers = this.offset + Word.Pointers * 4;
    this._isRemote = arena._isRemote;
    this._ignoreCase = ignoreCase;
    this._firstSlotWord = firstSlotWord;
    this._slotMask = slotCount - 1;
    this._firstByte = this.offset + tableBytes;
  }

  /**
   * The table at `offset` of `arena`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach(arena: Arena, offset: number): StringTable {
    const found = findContainer(FORMAT, arena, offset);
    const ignoreCase = arena._memory.data.getInt32(offset + 4 * Word.IgnoreCase, true) !== 0;
    return new StringTable(
      arena,
      { maxStrings: found.capacity, maxBytes: found.option, ignoreCase, ...KEYS_IN_BYTES },
      found,
    );
  }

  /** The number of strings. @throws `STALE_HANDLE` */
  get size(): number {
    const size = this._identity.count('size', Word.Size, this.maxStrings);
    return this._isRemote ? Atomics.load(this._words, Word.Size) : size;
  }

  /**
   * The offset of `text`, which is added if it is new.
   * @throws `OUT_OF_MEMORY`, which leaves the table as it was, `INVALID_ARGUMENT` if it holds U+0000, `NOT_OWNER`,
   * `STALE_HANDLE`
   */
  intern(text: string): number {
    const p = this._internText('intern', text);
    if (p === NULL) throw this._full('intern', utf8Size(text), 'tryIntern');
    return p;
  }

  /** As `intern(text)`, but `NULL` when full. @throws `INVALID_ARGUMENT`, `NOT_OWNER`, `STALE_HANDLE` */
  tryIntern(text: string): number {
    return this._internText('tryIntern', text);
  }

  /**
   * As `intern`, for [`start`, `end`) of `bytes`, which may be the arena's own.
   * @throws `OUT_OF_MEMORY`, `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if they hold a NUL, `NOT_OWNER`, `STALE_HANDLE`
   */
  internBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): number {
    requireSlice('internBytes', bytes, start, end);
    const p = this._lookUp('internBytes', bytes, start, end, true);
    if (p === NULL) throw this._full('internBytes', end - start, 'tryInternBytes');
    return p;
  }

  /**
   * As `internBytes(bytes, start, end)`, but returns `NULL` when the table is full.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if they hold a NUL, `NOT_OWNER`, `STALE_HANDLE`
   */
  tryInternBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): number {
    requireSlice('tryInternBytes', bytes, start, end);
    return this._lookUp('tryInternBytes', bytes, start, end, true);
  }

  /** The offset of `text`, or `NULL` if the table does not hold it. @throws `STALE_HANDLE` */
  find(text: string): number {
    requireString('find', text);
    this._identity.live('find');
    return this._lookUpText('find', text, false);
  }

  /** As `find`, for [`start`, `end`) of `bytes`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  findBytes(bytes: Uint8Array, start = 0, end: number = bytes?.length): number {
    requireSlice('findBytes', bytes, start, end);
    return this._lookUp('findBytes', bytes, start, end, false);
  }

  /** The offset of string number `id`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  offsetOf(id: number): number {
    requireInteger('offsetOf', 'the id', id);
    const { size } = this;
    if (id < 0 || id >= size) throw new ArenaError('OUT_OF_BOUNDS', `offsetOf: no id ${id} among ${size} strings`);
    return this._words[Word.Pointers + id];
  }

  /** The number of the string that starts at `p`, or -1, by binary search. @throws `STALE_HANDLE` */
  idOf(p: number): number {
    requireInteger('idOf', 'the offset', p);
    for (let low = 0, high = this.size; low < high; ) {
      const id = (low + high) >>> 1;
      const found = this._words[Word.Pointers + id];
      if (found === p) return id;
      if (found < p) low = id + 1;
      else high = id;
    }
    return -1;
  }

  /** Calls `visit(offset, id)` for each string, oldest first. @throws `STALE_HANDLE` */
  forEach(visit: (offset: number, id: number) => unknown): void {
    requireFunction('forEach', visit);
    for (let id = 0; id < this.size; id++) visit(this._words[Word.Pointers + id], id);
  }

  /** Forgets every string. Offsets and ids will be used again. @throws `NOT_OWNER`, `STALE_HANDLE` */
  clear(): void {
    if (this._isRemote) throw notOwner('clear');
    const { _firstByte: firstByte, pointers, size, _words: words } = this;
    const { _memory: memory } = this._arena;
    const used = this._identity.count('clear', Word.BytesUsed, this.maxBytes);
    if (used < this.maxStrings / SPARSE_RATIO) {
      for (let id = 0; id < size; id++) this._clearSlots(words[Word.Pointers + id], firstByte + used);
      fillBytes(memory, pointers, size * 4, 0);
      fillBytes(memory, firstByte, used, 0);
    } else {
      fillBytes(memory, pointers, firstByte + used - pointers, 0);
    }
    words[Word.Size] = 0;
    words[Word.BytesUsed] = 0;
  }

  /** @internal */ protected _summary(): object {
    const { _arena: arena, maxBytes, maxStrings, size } = this;
    return { size, maxStrings, maxBytes, strings: preview(size, (id) => readString(arena, this.offsetOf(id))) };
  }

  /** Empties the run of slots in which a search for the string at `p` would look. */
  private _clearSlots(p: number, limit: number): void {
    const { _slotMask: slotMask, _words: words } = this;
    const { bytes } = this._arena._memory;
    if (p < this._firstByte || p >= limit) throw this._identity.stale('clear');
    let end = p;
    while (end < limit && bytes[end] > 0) end++;
    for (let hash = keyedHash(bytes, p, end, words, Word.Keys, this._ignoreCase); ; hash++) {
      const slot = this._firstSlotWord + (hash & slotMask) * 2;
      if (words[slot] === NULL) return;
      words[slot] = NULL;
      words[slot + 1] = 0;
    }
  }

  private _full(operation: string, size: number, alternative: string): ArenaError {
    return new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: no room for ${size} bytes and a NUL, with ${this.size} of ${this.maxStrings} strings and ` +
        `${this._words[Word.BytesUsed]} of ${this.maxBytes} bytes used; raise maxStrings or maxBytes, or call ${alternative}`,
    );
  }

  private _internText(operation: string, text: string): number {
    checkText(operation, text);
    this._identity.live(operation);
    return this._lookUpText(operation, text, true);
  }

  private _lookUpText(operation: string, text: string, mayAdd: boolean): number {
    if (text.length >= this.maxBytes) return NULL;
    const size = encodeKey(text);
    return this._lookUp(operation, keyBytes(size), 0, size, mayAdd);
  }

  private _lookUp(operation: string, bytes: Uint8Array, start: number, end: number, mayAdd: boolean): number {
    const words = this._identity.live(operation);
    const { _isRemote: isRemote, _slotMask: mask } = this;
    if (mayAdd && isRemote) throw notOwner(operation);
    const hash = keyedHash(bytes, start, end, words, Word.Keys, this._ignoreCase);
    for (let probe = 0; probe <= mask; probe++) {
      const slot = this._firstSlotWord + ((hash + probe) & mask) * 2;
      const p = isRemote ? Atomics.load(words, slot) : words[slot];
      if (p === NULL) return mayAdd ? this._add(operation, bytes, start, end, slot, hash) : NULL;
      if (words[slot + 1] === hash && this._isStoredAt(p, bytes, start, end)) return p;
    }
    throw this._identity.stale(operation);
  }

  private _isStoredAt(p: number, bytes: Uint8Array, start: number, end: number): boolean {
    const stored = this._arena._memory.bytes;
    const distance = p - start;
    if (end + distance >= this._firstByte + this.maxBytes) return false;
    let at = start;
    // A word that differs or holds a NUL is left to the bytes.
    for (; at + 4 <= end; at += 4) {
      const own = wordAt(stored, at + distance);
      if (own !== wordAt(bytes, at) || (zeroByteBits(own) & HIGH_BITS) !== 0) break;
    }
    for (; at < end; at++) {
      const own = stored[at + distance];
      const given = bytes[at];
      if (own === 0 || (own !== given && !(this._ignoreCase && foldCase(own) === foldCase(given)))) return false;
    }
    return stored[end + distance] === 0;
  }

  private _add(operation: string, bytes: Uint8Array, start: number, end: number, slot: number, hash: number): number {
    for (let at = start; at < end; at++) {
      if (bytes[at] !== 0) continue;
      throw new ArenaError('INVALID_ARGUMENT', `${operation}: byte ${at} is a NUL, where a C string would end`);
    }
    const { _words: words } = this;
    const id = this._identity.count(operation, Word.Size, this.maxStrings);
    const used = this._identity.count(operation, Word.BytesUsed, this.maxBytes);
    const size = end - start;
    if (id >= this.maxStrings || size >= this.maxBytes - used) return NULL;

    const p = this._firstByte + used;
    const stored = this._arena._memory.bytes;
    for (let index = 0; index < size; index++) stored[p + index] = bytes[start + index];
    stored[p + size] = 0;
    words[Word.BytesUsed] = used + size + 1;
    words[Word.Pointers + id] = p;
    words[slot + 1] = hash;
    if (this._arena._memory.isShared) {
      // A thread that sees either of these also sees the string.
      Atomics.store(words, Word.Size, id + 1);
      Atomics.store(words, slot, p);
    } else {
      words[Word.Size] = id + 1;
      words[slot] = p;
    }
    return p;
  }
}
