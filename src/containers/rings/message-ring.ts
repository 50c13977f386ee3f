import { checkArrayRange } from '../../algorithms/outside-arrays.js';
import { NULL } from '../../arena/allocator.js';
import { type Arena, requireArena } from '../../arena/arena.js';
import { Block } from '../../arena/blocks/block.js';
import { type BlockFormat, BlockKind, type FoundBlock, findBlock } from '../../arena/blocks/block-header.js';
import { checkSpan } from '../../arena/bounds.js';
import { stageAscii, stagedAscii } from '../../encoding/staged-ascii.js';
import { checkText, encodeUtf8 } from '../../encoding/utf8-encode.js';
import { copyBytes, copyForward } from '../../kernels/copy.js';
import { fillBytes } from '../../kernels/fill.js';
import { writeBytes } from '../../kernels/transfer.js';
import { requireBetween, requireBytes, requireFunction, requireInteger, requireSize } from '../../support/checks.js';
import { ArenaError, invalid } from '../../support/errors.js';
import { type Condition, MET, waitFor, waitForAsync } from './waiting.js';

// The block: these words, with each side's on cache lines of their own, then records of whole 8-byte cells. A record's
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
const FORMAT: BlockFormat = { name: 'MessageRing', kind: BlockKind.MessageRing, align: 64 };

function cellsFor(length: number): number {
  return 1 + ((length + CELL_BYTES - 1) >> 3);
}

/**
 * A queue of messages of any length, for many producers and one consumer. A message arrives whole or not at all, and
 * those of one producer in the order they were claimed. Only `waitForMessage` blocks.
 * @example
 * const log = new MessageRing(arena, 1 << 16);
 * log.writeText('started'); // in any thread
 * log.drain((p, length) => console.log(readString(arena, p, length))); // in one
 */
export class MessageRing extends Block {
  /** In bytes. A message takes its length, rounded up to 8, and 8 more. */
  readonly capacity: number;
  private readonly cells: number;
  /** Positions count cells and wrap here: after so many laps that a paused producer never sees the same tail again. */
  private readonly period: number;
  private readonly arrival: Condition;
  private isDraining = false;

  /**
   * Reserves `capacity` bytes, a multiple of 8, in `arena`. Allocates a few JS objects.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`
   */
  constructor(arena: Arena, capacity: number);
  /** @internal */ constructor(arena: Arena, capacity: number, found: FoundBlock);
  constructor(arena: Arena, capacity: number, found?: FoundBlock) {
    requireArena('new MessageRing', arena);
    requireBetween('new MessageRing', 'the capacity', capacity, CELL_BYTES, MAX_BYTES);
    if (capacity % CELL_BYTES !== 0) throw invalid('new MessageRing', 'the capacity', 'a multiple of 8', capacity);
    super(arena, { ...FORMAT, capacity, option: 0, size: Word.Records * 4 + capacity }, found);
    this.identity.waitWords = [Word.Sleeping];
    this.capacity = capacity;
    this.cells = capacity >> 3;
    this.period = ((1 << 29) - ((1 << 29) % this.cells)) | 0;
    this.arrival = {
      words: this.words,
      isShared: arena.memory.isShared,
      index: Word.Sleeping,
      arm: () => {
        if (this.peek() !== NULL) return MET;
        Atomics.store(this.words, Word.Sleeping, 1);
        return this.peek() === NULL ? 1 : MET;
      },
    };
  }

  /**
   * The ring at `offset` of `arena`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach(arena: Arena, offset: number): MessageRing {
    const found = findBlock(FORMAT, arena, offset);
    return new MessageRing(arena, found.capacity, found);
  }

  /** How many messages a full ring has turned away, modulo 2³². No garbage. @throws `STALE_HANDLE` */
  get refused(): number {
    return Atomics.load(this.identity.live('refused'), Word.Refused) >>> 0;
  }

  /**
   * Reserves `length` zeroed bytes, to fill in place and then `commit` or `abort`. Returns their offset, or `NULL` if
   * they do not fit. No garbage. @throws `INVALID_ARGUMENT` for a message over `capacity - 8` bytes, `STALE_HANDLE`
   */
  claim(length: number): number {
    return this.reserve('claim', length);
  }

  /**
   * Publishes the claim at `p`, or only its first `length` bytes. No garbage.
   * @throws `STALE_HANDLE` if `p` is not an open claim, `INVALID_ARGUMENT` if `length` is more than was claimed
   */
  commit(p: number, length?: number): void {
    const record = this.claimedRecord('commit', p);
    if (length !== undefined) {
      requireBetween('commit', 'the length', length, 0, this.words[record + 1]);
      this.words[record + 1] = length;
    }
    this.settle(record, Status.Committed);
  }

  /** Gives up the claim at `p`, which is never read. No garbage. @throws `STALE_HANDLE` if it is not an open claim */
  abort(p: number): void {
    this.settle(this.claimedRecord('abort', p), Status.Padding);
  }

  /**
   * Sends `length` of `bytes` from index `arrayStart`, by default all. Returns false if they do not fit. No garbage.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for a message over `capacity - 8` bytes, `STALE_HANDLE`
   */
  write(bytes: Uint8Array, length?: number, arrayStart = 0): boolean {
    requireBytes('write', 'bytes', bytes);
    if (length !== undefined) requireSize('write', 'the length', length);
    checkArrayRange('write', bytes, arrayStart, length ?? 0);
    const size = length ?? bytes.length - arrayStart;
    const p = this.reserve('write', size);
    if (p === NULL) return false;
    writeBytes(this.arena.memory.data, p, bytes, arrayStart, size);
    this.settle(this.recordOf(p), Status.Committed);
    return true;
  }

  /**
   * Sends the `length` bytes at `first` of any `arena`. Returns false if they do not fit. No garbage.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for a message over `capacity - 8` bytes, `STALE_HANDLE`
   */
  writeFrom(arena: Arena, first: number, length: number): boolean {
    requireSize('writeFrom', 'the length', length);
    checkSpan('writeFrom', arena, first, length);
    const p = this.reserve('writeFrom', length);
    if (p === NULL) return false;
    const { memory } = this.arena;
    if (arena.memory === memory) copyBytes(memory, p, first, length);
    else copyForward(memory.data, p, arena.memory.data, first, length);
    this.settle(this.recordOf(p), Status.Committed);
    return true;
  }

  /**
   * Sends `text` as UTF-8, with no NUL. Returns false if it does not fit. No garbage.
   * @throws `INVALID_ARGUMENT` for a message over `capacity - 8` bytes or one that holds U+0000, `STALE_HANDLE`
   */
  writeText(text: string): boolean {
    const isStaged = stageAscii(text);
    const size = isStaged ? text.length : checkText('writeText', text);
    const p = this.reserve('writeText', size);
    if (p === NULL) return false;
    if (isStaged) copyForward(this.arena.memory.data, p, stagedAscii, 0, size);
    else encodeUtf8(this.arena.memory.data, p, size, text, size);
    this.settle(this.recordOf(p), Status.Committed);
    return true;
  }

  /** The oldest message, to use in place and `release`. `NULL` if none is ready. No garbage. @throws `STALE_HANDLE` */
  peek(): number {
    for (let record = this.oldest(); record !== 0; record = this.oldest()) {
      const status = Atomics.load(this.words, record);
      if ((status & 3) === Status.Committed) return this.offset + record * 4 + CELL_BYTES;
      if ((status & 3) !== Status.Padding) break;
      this.discard(record, status >> 2);
    }
    return NULL;
  }

  /** The length of the message at `p`, which `peek` gave. No garbage. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  lengthOf(p: number): number {
    if (p === NULL || p !== this.peek())
      throw invalid('lengthOf', 'the offset', 'that of the message that peek gives', p);
    return this.words[this.recordOf(p) + 1];
  }

  /** Removes the oldest message. No garbage. @throws `OUT_OF_BOUNDS` if none is ready, `STALE_HANDLE` */
  release(): void {
    const p = this.peek();
    if (p === NULL) throw new ArenaError('OUT_OF_BOUNDS', 'release: no message is ready; call peek first');
    const record = this.recordOf(p);
    this.discard(record, this.words[record] >> 2);
  }

  /**
   * Calls `visit(offset, length)` for each ready message and removes it, and returns how many. Stops after one ring's
   * worth, however fast the producers are. If `visit` throws, its message stays. No garbage.
   * @throws `INVALID_ARGUMENT` if called from within `visit`, `STALE_HANDLE`
   */
  drain(visit: (offset: number, length: number) => unknown): number {
    requireFunction('drain', visit);
    if (this.isDraining)
      throw new ArenaError('INVALID_ARGUMENT', 'drain: it is already running, and would visit a message twice');
    this.isDraining = true;
    try {
      return this.visitReady(visit);
    } finally {
      this.isDraining = false;
    }
  }

  /**
   * Drops the open claim that holds up the consumer, and returns whether there was one. Only for a producer that is
   * known to be dead: a live one would go on writing into bytes that others reuse. No garbage. @throws `STALE_HANDLE`
   */
  skipClaim(): boolean {
    const record = this.peek() === NULL ? this.oldest() : 0;
    if (record === 0) return false;
    const { words } = this;
    const status = Atomics.load(words, record);
    if ((status & 3) > Status.Claimed) return false;
    let cells = status >> 2;
    if (status === Status.Unmarked) {
      // The producer wrote nothing, so its cells reach to the next record, the tail or the end of the lap.
      const most = Math.min(this.distance(words[Word.Head], words[Word.SeenTail]), (words.length - record) >> 1);
      for (cells = 1; cells < most && Atomics.load(words, record + cells * 2) === 0; ) cells++;
    }
    this.discard(record, cells);
    this.wake();
    return true;
  }

  /**
   * Blocks until a message is ready, or returns false after `timeoutMs`. Allocates only to time a finite wait.
   * @throws `UNSUPPORTED` in a thread that may not block, `INVALID_ARGUMENT` unless the arena is shared, `STALE_HANDLE`
   */
  waitForMessage(timeoutMs: number = Number.POSITIVE_INFINITY): boolean {
    return waitFor('waitForMessage', this.arrival, 1, timeoutMs);
  }

  /** As `waitForMessage(timeoutMs)`, without blocking. Allocates. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  waitForMessageAsync(timeoutMs: number = Number.POSITIVE_INFINITY): Promise<boolean> {
    return waitForAsync('waitForMessageAsync', this.arrival, 1, timeoutMs);
  }

  /** @internal */ protected summary(): object {
    return { capacity: this.capacity, refused: this.refused };
  }

  private visitReady(visit: (offset: number, length: number) => unknown): number {
    const { words } = this;
    let count = 0;
    for (let cellsLeft = this.cells; cellsLeft > 0; count++) {
      const p = this.peek();
      if (p === NULL) break;
      const record = this.recordOf(p);
      const head = words[Word.Head];
      const cells = words[record] >> 2;
      visit(p, words[record + 1]);
      // The callback may have released the message, or the ring.
      if (this.identity.live('drain')[Word.Head] === head) this.discard(record, cells);
      cellsLeft -= cells;
    }
    return count;
  }

  private distance(from: number, to: number): number {
    return to >= from ? to - from : to - from + this.period;
  }

  /** The position at which the lap of the last claimed cell starts. */
  private lapBefore(tail: number): number {
    const last = (tail === 0 ? this.period : tail) - 1;
    return last - (last % this.cells);
  }

  private recordOf(p: number): number {
    return (p - CELL_BYTES - this.offset) >> 2;
  }

  private reserve(operation: string, length: number): number {
    requireBetween(operation, "the message's length", length, 0, this.capacity - CELL_BYTES);
    const words = this.identity.live(operation);
    const { cells, period } = this;
    const needed = cellsFor(length);
    for (;;) {
      const head = Atomics.load(words, Word.SeenHead);
      const tailWord = Atomics.load(words, Word.Tail);
      const tail = tailWord >> 1;
      if (tail < 0 || tail >= period) throw this.identity.stale(operation);
      const used = this.distance((tailWord & RESTARTED) === 0 ? head : this.lapBefore(tail), tail);
      const cell = tail % cells;
      const padding = cell + needed > cells ? cells - cell : 0;
      const fits = used + padding + needed <= cells;
      if (!fits && used !== 0) {
        const current = Atomics.load(words, Word.Head);
        Atomics.store(words, Word.SeenHead, current);
        if (current !== head) continue;
        Atomics.add(words, Word.Refused, 1);
        return NULL;
      }
      const end = tail + padding + needed;
      const next = ((end >= period ? end - period : end) << 1) | (fits ? tailWord & RESTARTED : RESTARTED);
      if (Atomics.compareExchange(words, Word.Tail, tailWord, next) !== tailWord) continue;

      const record = Word.Records + (padding === 0 ? cell * 2 : 0);
      words[record] = (needed << 2) | Status.Claimed;
      words[record + 1] = length;
      if (fits && padding > 0) {
        Atomics.store(words, Word.Records + cell * 2, (padding << 2) | Status.Padding);
      }
      return this.offset + record * 4 + CELL_BYTES;
    }
  }

  private claimedRecord(operation: string, p: number): number {
    requireInteger(operation, 'the offset', p);
    const words = this.identity.live(operation);
    const place = p - CELL_BYTES - this.offset - Word.Records * 4;
    const isCell = place >= 0 && place < this.capacity && place % CELL_BYTES === 0;
    const record = this.recordOf(p);
    // A real header's two words agree with each other. Two words of a message seldom do.
    if (isCell && words[record] === ((cellsFor(words[record + 1]) << 2) | Status.Claimed)) return record;
    throw new ArenaError(
      'STALE_HANDLE',
      `${operation}: offset ${p} is not an open claim; pass what claim returned, once`,
    );
  }

  private settle(record: number, status: Status): void {
    const { words } = this;
    Atomics.store(words, record, (words[record] & ~3) | status);
    this.wake();
  }

  private wake(): void {
    const { words } = this;
    if (Atomics.load(words, Word.Sleeping) === 0) return;
    Atomics.store(words, Word.Sleeping, 0);
    Atomics.notify(words, Word.Sleeping);
  }

  /** The first word of the oldest record, or 0 if the ring is empty. */
  private oldest(): number {
    const { words } = this;
    let head = this.identity.count('MessageRing', Word.Head, this.period - 1);
    if (head === words[Word.SeenTail]) {
      const tailWord = Atomics.load(words, Word.Tail);
      if (tailWord === head << 1) return 0;
      words[Word.SeenTail] = tailWord >> 1;
      if ((tailWord & RESTARTED) !== 0) {
        head = this.lapBefore(tailWord >> 1);
        Atomics.store(words, Word.Head, head);
        Atomics.and(words, Word.Tail, ~RESTARTED);
      }
    }
    return Word.Records + (head % this.cells) * 2;
  }

  private discard(record: number, cells: number): void {
    const { words } = this;
    if (cells < 1 || record + cells * 2 > words.length) throw this.identity.stale('MessageRing');
    fillBytes(this.arena.memory, this.offset + record * 4, cells * CELL_BYTES, 0);
    const head = words[Word.Head] + cells;
    Atomics.store(words, Word.Head, head >= this.period ? head - this.period : head);
  }
}
