import { checkArrayRange } from '../../algorithms/outside-arrays.js';
import { NULL } from '../../arena/allocator.js';
import { type Arena, requireArena } from '../../arena/arena.js';
import { checkSpan } from '../../arena/bounds.js';
import { Container } from '../../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../../arena/container-base/header.js';
import { checkText, encodeUtf8 } from '../../encoding/utf8-encode.js';
import { copyBytes, copyForward } from '../../kernels/copy.js';
import { fillBytes } from '../../kernels/fill.js';
import { isSameMemory } from '../../kernels/same-memory.js';
import { writeBytes } from '../../kernels/transfer.js';
import { requireBetween, requireBytes, requireFunction, requireInteger, requireSize } from '../../support/checks.js';
import { ArenaError, invalid } from '../../support/errors.js';
import { requireFirst } from '../elements.js';
import { atomics } from './atomics.js';
import { type Condition, MET, waitFor, waitForAsync } from './waiting.js';

// Its bytes: these words, with each side's on cache lines of their own, then records of whole 8-byte cells. A record's
// first cell holds its status and its message's length. Free cells are zero.
const enum Word {
  /** Twice the position up to which cells are claimed, plus `RESTARTED`. */
  Tail = 32,
  Refused = 33,
  /** The head's position when a producer last looked. */
  SeenHead = 34,
  /** The position of the oldest record. */
  Head = 64,
  Sleeping = 96,
  /** The tail's position when the consumer last looked. */
  SeenTail = 128,
  Records = 160,
}

/** The low bits of a status word. The rest is the record's number of cells. */
const enum Status {
  /** The producer has moved the tail, and not yet written this word. */
  Unmarked = 0,
  Claimed = 1,
  Committed = 2,
  Padding = 3,
}

/** Says that a producer found the ring empty and skipped to its start, where the head must follow. */
const RESTARTED = 1;
const CELL_BYTES = 8;
const MAX_BYTES = 2 ** 30;
const FORMAT: ContainerFormat = { name: 'MessageRing', kind: ContainerKind.MessageRing, align: 64 };

function cellsFor(length: number): number {
  return 1 + ((length + CELL_BYTES - 1) >> 3);
}

/**
 * A queue of messages of any length, for many producers and one consumer. A message arrives whole or not at all, and
 * those of one producer in the order they were claimed. Only `waitForMessage` blocks. Its calls make no garbage, except
 * those that say what they allocate.
 * @example
 * const log = new MessageRing(arena, 1 << 16);
 * log.writeText('started'); // in any thread
 * log.drain((p, length) => console.log(readString(arena, p, length))); // in one
 */
export class MessageRing extends Container {
  /** In bytes. A message takes its length, rounded up to 8, and 8 more. */
  readonly capacity: number;
  private readonly _cells: number;
  /** Positions count cells and wrap here: after so many laps that a paused producer never sees the same tail again. */
  private readonly _period: number;
  /** Where the records start in the buffer. */
  private readonly _recordsAddress: number;
  private readonly _arrival: Condition;
  private _isDraining = false;

  /**
   * Reserves `capacity` bytes, a multiple of 8, in `arena`. Allocates a few JS objects.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`
   */
  constructor(arena: Arena, capacity: number);
  /** @internal */ constructor(arena: Arena, capacity: number, found: FoundContainer);
  constructor(arena: Arena, capacity: number, found?: FoundContainer) {
    requireArena('new MessageRing', arena);
    requireBetween('new MessageRing', 'the capacity', capacity, CELL_BYTES, MAX_BYTES);
    if (capacity % CELL_BYTES !== 0) throw invalid('new MessageRing', 'the capacity', 'a multiple of 8', capacity);
    super(arena, { ...FORMAT, capacity, option: 0, size: Word.Records * 4 + capacity }, found);
    this._identity.waitWords = [Word.Sleeping];
    this.capacity = capacity;
    this._cells = capacity >> 3;
    this._recordsAddress = arena.byteOffset + this.offset + Word.Records * 4;
    this._period = ((1 << 29) - ((1 << 29) % this._cells)) | 0;
    this._arrival = {
      words: this._words,
      isShared: arena._memory.isShared,
      index: Word.Sleeping,
      arm: () => {
        if (this.peek() !== NULL) return MET;
        atomics.store(this._words, Word.Sleeping, 1);
        return this.peek() === NULL ? 1 : MET;
      },
    };
  }

  /**
   * The ring at `offset` of `arena`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach(arena: Arena, offset: number): MessageRing {
    const found = findContainer(FORMAT, arena, offset);
    return new MessageRing(arena, found.capacity, found);
  }

  /** How many messages a full ring has turned away, modulo 2³². @throws `STALE_HANDLE` */
  get refused(): number {
    return atomics.load(this._identity.live('refused'), Word.Refused) >>> 0;
  }

  /**
   * Reserves `length` zeroed bytes, to fill in place and then `commit` or `abort`. Returns their offset, or `NULL` if
   * they do not fit.
   * @throws `INVALID_ARGUMENT` for a message over `capacity - 8` bytes, `STALE_HANDLE`
   */
  claim(length: number): number {
    return this._reserve('claim', length);
  }

  /**
   * Publishes the claim at `p`, or only its first `length` bytes.
   * @throws `STALE_HANDLE` if `p` is not an open claim, `INVALID_ARGUMENT` if `length` is more than was claimed
   */
  commit(p: number, length?: number): void {
    const record = this._claimedRecord('commit', p);
    if (length !== undefined) {
      requireBetween('commit', 'the length', length, 0, this._words[record + 1]);
      this._words[record + 1] = length;
    }
    this._settle(record, Status.Committed);
  }

  /** Gives up the claim at `p`, which is never read. @throws `STALE_HANDLE` if it is not an open claim */
  abort(p: number): void {
    this._settle(this._claimedRecord('abort', p), Status.Padding);
  }

  /**
   * Sends `length` of `bytes` from index `arrayStart`, by default all. Returns false if they do not fit.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if they reach into the ring's free space, `INVALID_ARGUMENT` for a message over
   * `capacity - 8` bytes, `STALE_HANDLE`
   */
  write(bytes: Uint8Array, length?: number, arrayStart = 0): boolean {
    requireBytes('write', 'bytes', bytes);
    if (length !== undefined) requireSize('write', 'the length', length);
    checkArrayRange('write', bytes, arrayStart, length ?? 0);
    const size = length ?? bytes.length - arrayStart;
    const address = bytes.byteOffset + arrayStart;
    if (this._mayOverlap(address, size)) this._requireHeld('write', bytes.buffer, address, size);
    const p = this._reserve('write', size);
    if (p === NULL) return false;
    writeBytes(this._arena._memory.data, p, bytes, arrayStart, size);
    this._settle(this._recordOf(p), Status.Committed);
    return true;
  }

  /**
   * Sends the `length` bytes at `first` of any `arena`. Returns false if they do not fit.
   * @throws `OUT_OF_BOUNDS`, `OVERLAP` if they reach into the ring's free space, `INVALID_ARGUMENT` for a message over
   * `capacity - 8` bytes, `STALE_HANDLE`
   */
  writeFrom(arena: Arena, first: number, length: number): boolean {
    requireSize('writeFrom', 'the length', length);
    checkSpan('writeFrom', arena, first, length);
    const address = arena._memory.byteOffset + first;
    if (this._mayOverlap(address, length)) this._requireHeld('writeFrom', arena._memory.buffer, address, length);
    const p = this._reserve('writeFrom', length);
    if (p === NULL) return false;
    const { _memory: memory } = this._arena;
    if (arena._memory === memory) copyBytes(memory, p, first, length);
    else copyForward(memory.data, p, arena._memory.data, first, length);
    this._settle(this._recordOf(p), Status.Committed);
    return true;
  }

  /**
   * Sends `text` as UTF-8, with no NUL. Returns false if it does not fit.
   * @throws `INVALID_ARGUMENT` for a message over `capacity - 8` bytes or one that holds U+0000, `STALE_HANDLE`
   */
  writeText(text: string): boolean {
    const size = checkText('writeText', text);
    const p = this._reserve('writeText', size);
    if (p === NULL) return false;
    encodeUtf8(this._arena._memory.data, p, size, text, size);
    this._settle(this._recordOf(p), Status.Committed);
    return true;
  }

  /** The oldest message, to use in place and `release`. `NULL` if none is ready. @throws `STALE_HANDLE` */
  peek(): number {
    for (let record = this._oldest(); record !== 0; record = this._oldest()) {
      const status = atomics.load(this._words, record);
      if ((status & 3) === Status.Committed) return this.offset + record * 4 + CELL_BYTES;
      if ((status & 3) !== Status.Padding) break;
      this._discard(record, status >> 2);
    }
    return NULL;
  }

  /** The length of the message at `p`, which `peek` gave. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  lengthOf(p: number): number {
    if (p === NULL || p !== this.peek())
      throw invalid('lengthOf', 'the offset', 'that of the message that peek gives', p);
    return this._words[this._recordOf(p) + 1];
  }

  /** Removes the oldest message. @throws `OUT_OF_BOUNDS` if none is ready, `STALE_HANDLE` */
  release(): void;
  release(given?: unknown): void {
    const p = this.peek();
    if (p === NULL) throw new ArenaError('OUT_OF_BOUNDS', 'release: no message is ready; call peek first');
    if (given !== undefined) requireFirst('oldest message', p, given);
    const record = this._recordOf(p);
    this._discard(record, this._words[record] >> 2);
  }

  /**
   * Calls `visit(offset, length)` for each ready message and removes it, and returns how many. Stops after one ring's
   * worth, however fast the producers are. If `visit` throws, its message stays.
   * @throws `INVALID_ARGUMENT` if called from within `visit`, `STALE_HANDLE`
   */
  drain(visit: (offset: number, length: number) => unknown): number {
    requireFunction('drain', visit);
    if (this._isDraining)
      throw new ArenaError('INVALID_ARGUMENT', 'drain: it is already running, and would visit a message twice');
    this._isDraining = true;
    try {
      return this._visitReady(visit);
    } finally {
      this._isDraining = false;
    }
  }

  /**
   * Drops the open claim that holds up the consumer, and returns whether there was one. Only for a producer that is
   * known to be dead: a live one would go on writing into bytes that others reuse.
   * @throws `STALE_HANDLE`
   */
  skipClaim(): boolean {
    const record = this.peek() === NULL ? this._oldest() : 0;
    if (record === 0) return false;
    const { _words: words } = this;
    const status = atomics.load(words, record);
    if ((status & 3) > Status.Claimed) return false;
    let cells = status >> 2;
    if (status === Status.Unmarked) {
      // The producer wrote nothing, so its cells reach to the next record, the tail or the end of the lap.
      const most = Math.min(this._distance(words[Word.Head], words[Word.SeenTail]), (words.length - record) >> 1);
      for (cells = 1; cells < most && atomics.load(words, record + cells * 2) === 0; ) cells++;
    }
    this._discard(record, cells);
    this._wake();
    return true;
  }

  /**
   * Blocks until a message is ready, or returns false after `timeoutMs`. Allocates only to time a finite wait.
   * @throws `UNSUPPORTED` in a thread that may not block, `INVALID_ARGUMENT` unless the arena is shared, `STALE_HANDLE`
   */
  waitForMessage(timeoutMs: number = Number.POSITIVE_INFINITY): boolean {
    return waitFor('waitForMessage', this._arrival, 1, timeoutMs);
  }

  /** As `waitForMessage(timeoutMs)`, without blocking. Allocates. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  waitForMessageAsync(timeoutMs: number = Number.POSITIVE_INFINITY): Promise<boolean> {
    return waitForAsync('waitForMessageAsync', this._arrival, 1, timeoutMs);
  }

  /** @internal */ protected _summary(): object {
    return { capacity: this.capacity, refused: this.refused };
  }

  private _visitReady(visit: (offset: number, length: number) => unknown): number {
    const { _words: words } = this;
    let count = 0;
    for (let cellsLeft = this._cells; cellsLeft > 0; count++) {
      const p = this.peek();
      if (p === NULL) break;
      const record = this._recordOf(p);
      const head = words[Word.Head];
      const cells = words[record] >> 2;
      visit(p, words[record + 1]);
      // The callback may have released the message, or the ring.
      if (this._identity.live('drain')[Word.Head] === head) this._discard(record, cells);
      cellsLeft -= cells;
    }
    return count;
  }

  /** Whether the bytes at this place of some buffer would be among the records, if that were the ring's buffer. */
  private _mayOverlap(address: number, size: number): boolean {
    return address < this._recordsAddress + this.capacity && address + size > this._recordsAddress && size > 0;
  }

  /** A source within the ring must lie in messages or claims, since the new message may go anywhere else. */
  private _requireHeld(operation: string, buffer: ArrayBufferLike, address: number, size: number): void {
    if (!isSameMemory(buffer, this._arena._memory.buffer)) return;
    const { capacity, _cells: cells } = this;
    const words = this._identity.live(operation);
    const oldest = atomics.load(words, Word.Head);
    const tailWord = atomics.load(words, Word.Tail);
    const head = (tailWord & RESTARTED) === 0 ? oldest : this._lapBefore(tailWord >> 1);
    const start = address - this._recordsAddress;
    const pastHead = (start + capacity - (head % cells) * CELL_BYTES) % capacity;
    if (start >= 0 && start + size <= capacity && pastHead + size <= this._distance(head, tailWord >> 1) * CELL_BYTES)
      return;
    throw new ArenaError(
      'OVERLAP',
      `${operation}: the ${size} bytes reach into this MessageRing's free space; send a message before you release it`,
    );
  }

  private _distance(from: number, to: number): number {
    return to >= from ? to - from : to - from + this._period;
  }

  /** The position at which the lap of the last claimed cell starts. */
  private _lapBefore(tail: number): number {
    const last = (tail === 0 ? this._period : tail) - 1;
    return last - (last % this._cells);
  }

  private _recordOf(p: number): number {
    return (p - CELL_BYTES - this.offset) >> 2;
  }

  private _reserve(operation: string, length: number): number {
    requireBetween(operation, "the message's length", length, 0, this.capacity - CELL_BYTES);
    const words = this._identity.live(operation);
    const { _cells: cells, _period: period } = this;
    const needed = cellsFor(length);
    for (;;) {
      const head = atomics.load(words, Word.SeenHead);
      const tailWord = atomics.load(words, Word.Tail);
      const tail = tailWord >> 1;
      if (tail < 0 || tail >= period) throw this._identity.stale(operation);
      const used = this._distance((tailWord & RESTARTED) === 0 ? head : this._lapBefore(tail), tail);
      const cell = tail % cells;
      const padding = cell + needed > cells ? cells - cell : 0;
      const fits = used + padding + needed <= cells;
      if (!fits && used !== 0) {
        const current = atomics.load(words, Word.Head);
        atomics.store(words, Word.SeenHead, current);
        if (current !== head) continue;
        atomics.add(words, Word.Refused, 1);
        return NULL;
      }
      const end = tail + padding + needed;
      const next = ((end >= period ? end - period : end) << 1) | (fits ? tailWord & RESTARTED : RESTARTED);
      if (atomics.compareExchange(words, Word.Tail, tailWord, next) !== tailWord) continue;

      const record = Word.Records + (padding === 0 ? cell * 2 : 0);
      words[record] = (needed << 2) | Status.Claimed;
      words[record + 1] = length;
      if (fits && padding > 0) {
        atomics.store(words, Word.Records + cell * 2, (padding << 2) | Status.Padding);
      }
      return this.offset + record * 4 + CELL_BYTES;
    }
  }

  private _claimedRecord(operation: string, p: number): number {
    requireInteger(operation, 'the offset', p);
    const words = this._identity.live(operation);
    const place = p - CELL_BYTES - this.offset - Word.Records * 4;
    const isCell = place >= 0 && place < this.capacity && place % CELL_BYTES === 0;
    const record = this._recordOf(p);
    // A real header's two words agree with each other. Two words of a message seldom do.
    if (isCell && words[record] === ((cellsFor(words[record + 1]) << 2) | Status.Claimed)) return record;
    throw new ArenaError(
      'STALE_HANDLE',
      `${operation}: offset ${p} is not an open claim; pass what claim returned, once`,
    );
  }

  private _settle(record: number, status: Status): void {
    const { _words: words } = this;
    atomics.store(words, record, (words[record] & ~3) | status);
    this._wake();
  }

  private _wake(): void {
    const { _words: words } = this;
    if (atomics.load(words, Word.Sleeping) === 0) return;
    atomics.store(words, Word.Sleeping, 0);
    atomics.notify(words, Word.Sleeping);
  }

  /** The first word of the oldest record, or 0 if the ring is empty. */
  private _oldest(): number {
    const { _words: words } = this;
    let head = this._identity.count('MessageRing', Word.Head, this._period - 1);
    if (head === words[Word.SeenTail]) {
      const tailWord = atomics.load(words, Word.Tail);
      if (tailWord === head << 1) return 0;
      words[Word.SeenTail] = tailWord >> 1;
      if ((tailWord & RESTARTED) !== 0) {
        head = this._lapBefore(tailWord >> 1);
        atomics.store(words, Word.Head, head);
        atomics.and(words, Word.Tail, ~RESTARTED);
      }
    }
    return Word.Records + (head % this._cells) * 2;
  }

  private _discard(record: number, cells: number): void {
    const { _words: words } = this;
    if (cells < 1 || record + cells * 2 > words.length) throw this._identity.stale('MessageRing');
    fillBytes(this._arena._memory, this.offset + record * 4, cells * CELL_BYTES, 0);
    const head = words[Word.Head] + cells;
    atomics.store(words, Word.Head, head >= this._period ? head - this._period : head);
  }
}
