import { type Arena, requireArena } from '../arena/arena.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { Ascii } from '../encoding/ascii.js';
import { formatFixed, MAX_FRACTION_DIGITS, NUMERAL_END, numeralData } from '../encoding/format-number.js';
import { formatShortest } from '../encoding/format-shortest.js';
import { putJsonBytes, putJsonText } from '../encoding/json.js';
import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { checkText, encodeUtf8 } from '../encoding/utf8-encode.js';
import { checkFloat, FloatCell, type Passed, pass, unpass } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { copyBytes, copyForward } from '../kernels/copy.js';
import { isSameMemory } from '../kernels/same-memory.js';
import { findLastByte } from '../kernels/scan.js';
import { textEnd } from '../sentinels/terminator.js';
import { checkFlag, requireBetween, requireFunction, requireOptions, requireString } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { sinkWatch } from '../support/sink-watch.js';

/** The options of `new TextWriter` and `TextWriter.attach`. */
export interface TextWriterOptions {
  /** Gets the first `length` of `bytes` on `flush` or when an append does not fit. It must not keep them. */
  readonly sink?: (bytes: Uint8Array, length: number) => unknown;
  /** An append that does not fit hands the sink only the text up to the last newline, and keeps the rest. */
  readonly wholeLines?: boolean;
}

// Its bytes: the length, then the text.
const LENGTH_WORD = 3;
const HEADER_BYTES = 16;
const FORMAT: ContainerFormat = { name: 'TextWriter', kind: ContainerKind.TextWriter, align: 8 };
/** The value of `sinking` while the sink is not running. */
const IDLE = -1;
/** Stands for as many digits as the number needs. */
const SHORTEST = -1;

/** What `reserve` returns in place of an offset. */
const enum Room {
  None = -1,
  /** The sink has run, and may have changed anything: the append starts again. */
  Made = -2,
}

/** What an append does when it does not fit. */
const enum WhenFull {
  ReturnFalse = 0,
  Throw = 1,
  /** Added to one of the above once the sink has run, so that one append does not run it twice. */
  KeepText = 2,
}

/**
 * Appends text and numbers to a fixed region that always holds a C string. An append fits whole or changes nothing: it
 * throws `OUT_OF_MEMORY`, and its `try` variant returns false. Its calls make no garbage, except those that say what
 * they allocate.
 * @example
 * writer.text('load ').fixed(0.257, 2).text('\n');
 */
export class TextWriter extends Container {
  /** The most bytes it holds, without the NUL. */
  readonly capacity: number;
  /** The offset of the text. */
  readonly first: number;
  /** The whole region, of which the first `length` bytes are the text. Always the same array. */
  readonly bytes: Uint8Array;
  private readonly _data: DataView;
  private readonly _sink: TextWriterOptions['sink'];
  private readonly _wholeLines: boolean;
  /** How many bytes at the start the running sink has been given. */
  private _sinking = IDLE;

  /**
   * Reserves `capacity` bytes and a NUL in `arena`. `options` can give it a sink. Allocates a few JS objects.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`
   */
  constructor(arena: Arena, capacity: number, options?: TextWriterOptions);
  /** @internal */ constructor(arena: Arena, capacity: number, options: TextWriterOptions, found: FoundContainer);
  constructor(arena: Arena, capacity: number, options: TextWriterOptions = {}, found?: FoundContainer) {
    requireArena('new TextWriter', arena);
    requireBetween('new TextWriter', 'the capacity', capacity, 0, MAX_CAPACITY);
    requireOptions('new TextWriter', options, ['sink', 'wholeLines']);
    const wholeLines = checkFlag('new TextWriter', 'wholeLines', options.wholeLines);
    if (options.sink !== undefined) requireFunction('new TextWriter', options.sink);
    super(arena, { ...FORMAT, capacity, option: 0, size: HEADER_BYTES + capacity + 1 }, found);
    this.capacity = capacity;
    this.first = this.offset + HEADER_BYTES;
    this.bytes = arena._memory.bytes.subarray(this.first, this.first + capacity);
    this._data = arena._memory.data;
    this._sink = options.sink;
    this._wholeLines = wholeLines;
  }

  /**
   * The writer at `offset` of `arena`, with `options` of its own. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach(arena: Arena, offset: number, options: TextWriterOptions = {}): TextWriter {
    const found = findContainer(FORMAT, arena, offset);
    return new TextWriter(arena, found.capacity, options, found);
  }

  /** The bytes written, without the NUL. @throws `STALE_HANDLE` */
  get length(): number {
    return this._identity.count('length', LENGTH_WORD, this.capacity);
  }

  /** Appends `text` as UTF-8. @throws `OUT_OF_MEMORY`, `INVALID_ARGUMENT` for U+0000, `STALE_HANDLE` */
  text(text: string): this {
    this._putText('text', text, WhenFull.Throw);
    return this;
  }

  /** Appends `text`, or returns false when full. @throws `INVALID_ARGUMENT` for U+0000, `STALE_HANDLE` */
  tryText(text: string): boolean {
    return this._putText('tryText', text, WhenFull.ReturnFalse);
  }

  /**
   * Appends the string at `p` in any `arena`, up to its NUL or `maxBytes`.
   * @throws `OUT_OF_MEMORY`, `OVERLAP` for the writer's own text, `OUT_OF_BOUNDS`, `UNTERMINATED`, `STALE_HANDLE`
   */
  cString(arena: Arena, p: number, maxBytes?: number): this {
    this._putCString('cString', arena, p, maxBytes, WhenFull.Throw);
    return this;
  }

  /**
   * As `cString(arena, p, maxBytes)`, but returns false if it does not fit.
   * @throws `OVERLAP` for the writer's own text, `OUT_OF_BOUNDS`, `UNTERMINATED`, `STALE_HANDLE`
   */
  tryCString(arena: Arena, p: number, maxBytes?: number): boolean {
    return this._putCString('tryCString', arena, p, maxBytes, WhenFull.ReturnFalse);
  }

  /** Appends `text` in quotes, escaped as `JSON.stringify` does. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  json(text: string): this {
    this._putJson('json', text, WhenFull.Throw);
    return this;
  }

  /** As `json(text)`, but returns false if it does not fit. @throws `STALE_HANDLE` */
  tryJson(text: string): boolean {
    return this._putJson('tryJson', text, WhenFull.ReturnFalse);
  }

  /**
   * As `json`, for the string at `p` in any `arena`, up to its NUL or `maxBytes`.
   * @throws `OUT_OF_MEMORY`, `OVERLAP` for the writer's own text, `OUT_OF_BOUNDS`, `UNTERMINATED`, `STALE_HANDLE`
   */
  jsonCString(arena: Arena, p: number, maxBytes?: number): this {
    this._putJsonCString('jsonCString', arena, p, maxBytes, WhenFull.Throw);
    return this;
  }

  /**
   * As `jsonCString(arena, p, maxBytes)`, but returns false if it does not fit.
   * @throws `OVERLAP` for the writer's own text, `OUT_OF_BOUNDS`, `UNTERMINATED`, `STALE_HANDLE`
   */
  tryJsonCString(arena: Arena, p: number, maxBytes?: number): boolean {
    return this._putJsonCString('tryJsonCString', arena, p, maxBytes, WhenFull.ReturnFalse);
  }

  /** Appends the whole number `value`. Allocates only for a bigint. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  integer(value: number | bigint): this {
    this._putInteger('integer', pass(value), WhenFull.Throw);
    return this;
  }

  /** As `integer(value)`, but returns false when full. Allocates only for a bigint. @throws `STALE_HANDLE` */
  tryInteger(value: number | bigint): boolean {
    return this._putInteger('tryInteger', pass(value), WhenFull.ReturnFalse);
  }

  /**
   * Appends `value` with `digits` after the point, as `toFixed` does, except that 1e21 and up are written out in full.
   * @throws `OUT_OF_MEMORY`, `INVALID_ARGUMENT` for more than 100 digits, `STALE_HANDLE`
   */
  fixed(value: number, digits: number): this {
    appendFixed(this, 'fixed', pass(value), digits, WhenFull.Throw);
    return this;
  }

  /** As `fixed(value, digits)`, but returns false when full. @throws `INVALID_ARGUMENT`, `STALE_HANDLE` */
  tryFixed(value: number, digits: number): boolean {
    return appendFixed(this, 'tryFixed', pass(value), digits, WhenFull.ReturnFalse);
  }

  /**
   * Appends `value` as `String` writes it, which reads back exactly. Allocates only some 200 bytes, the first time that
   * a thread writes a fraction of each power of ten.
   * @throws `OUT_OF_MEMORY`, `STALE_HANDLE`
   */
  number(value: number): this {
    this._putNumber('number', checkFloat('number', 'the value', pass(value)), SHORTEST, WhenFull.Throw);
    return this;
  }

  /** As `number(value)`, but returns false when full. @throws `STALE_HANDLE` */
  tryNumber(value: number): boolean {
    return this._putNumber(
      'tryNumber',
      checkFloat('tryNumber', 'the value', pass(value)),
      SHORTEST,
      WhenFull.ReturnFalse,
    );
  }

  /** Keeps the first `length` bytes. @throws `INVALID_ARGUMENT` if there are fewer, `STALE_HANDLE` */
  truncate(length: number): void {
    requireBetween('truncate', 'the length', length, 0, this.length);
    this._sinking = Math.min(this._sinking, length);
    this._endAt(this.first + length);
  }

  /** Removes all the text. @throws `STALE_HANDLE` */
  clear(): void {
    this.truncate(0);
  }

  /**
   * Hands all the text, if there is any, to the sink, and then removes it. If the sink throws, the text stays.
   * @throws `INVALID_ARGUMENT` without a sink or from within it, `STALE_HANDLE`
   */
  flush(): void {
    const { length } = this;
    if (this._sink === undefined)
      throw new ArenaError('INVALID_ARGUMENT', 'flush: this TextWriter has no sink; pass one as an option');
    if (this._sinking !== IDLE)
      throw new ArenaError('INVALID_ARGUMENT', "flush: this TextWriter's own sink is running; flush after it returns");
    if (length > 0) this._handOver('flush', length);
  }

  /** The text as a JS string, which allocates. @throws `OUT_OF_MEMORY` if it is too long for one, `STALE_HANDLE` */
  override toString(): string {
    return decodeUtf8(this._data, this.first, this.first + this.length);
  }

  private _putText(operation: string, text: string, whenFull: WhenFull): boolean {
    const size = checkText(operation, text);
    const at = this._reserve(operation, size, whenFull);
    if (at === Room.Made) return this._putText(operation, text, whenFull + WhenFull.KeepText);
    return at !== Room.None && this._endAt(encodeUtf8(this._data, at, size, text, size));
  }

  private _putCString(
    operation: string,
    arena: Arena,
    p: number,
    maxBytes: number | undefined,
    whenFull: WhenFull,
  ): boolean {
    const size = this._sourceEnd(operation, arena, p, maxBytes) - p;
    const at = this._reserve(operation, size, whenFull);
    if (at === Room.Made) return this._putCString(operation, arena, p, maxBytes, whenFull + WhenFull.KeepText);
    if (at === Room.None) return false;
    copyForward(this._data, at, arena._memory.data, p, size);
    return this._endAt(at + size);
  }

  private _putInteger(operation: string, value: Passed, whenFull: WhenFull): boolean {
    if (typeof value === 'bigint') return this._putText(operation, String(value), whenFull);
    if (value instanceof FloatCell && Number.isInteger(value.value))
      return this._putNumber(operation, value, 0, whenFull);
    throw invalid(operation, 'the value', 'an integer', unpass(value));
  }

  /** @internal */ _putNumber(operation: string, cell: FloatCell, digits: number, whenFull: WhenFull): boolean {
    const start = digits === SHORTEST ? formatShortest(cell) : formatFixed(cell, digits);
    const size = NUMERAL_END - start;
    // The sink may use the cell.
    const { value } = cell;
    const at = this._reserve(operation, size, whenFull);
    if (at === Room.Made) {
      cell.value = value;
      return this._putNumber(operation, cell, digits, whenFull + WhenFull.KeepText);
    }
    if (at === Room.None) return false;
    copyForward(this._data, at, numeralData, start, size);
    return this._endAt(at + size);
  }

  /** @internal */ protected _summary(): object {
    return { length: this.length, capacity: this.capacity, text: this.toString() };
  }

  private _putJson(operation: string, text: string, whenFull: WhenFull): boolean {
    requireString(operation, text);
    const at = this._reserve(operation, putJsonText(null, 0, text), whenFull);
    if (at === Room.Made) return this._putJson(operation, text, whenFull + WhenFull.KeepText);
    return at !== Room.None && this._endAt(putJsonText(this._data, at, text));
  }

  private _putJsonCString(
    operation: string,
    arena: Arena,
    p: number,
    maxBytes: number | undefined,
    whenFull: WhenFull,
  ): boolean {
    const end = this._sourceEnd(operation, arena, p, maxBytes);
    const { bytes } = arena._memory;
    const at = this._reserve(operation, putJsonBytes(null, 0, bytes, p, end), whenFull);
    if (at === Room.Made) return this._putJsonCString(operation, arena, p, maxBytes, whenFull + WhenFull.KeepText);
    return at !== Room.None && this._endAt(putJsonBytes(this._data, at, bytes, p, end));
  }

  private _sourceEnd(operation: string, arena: Arena, p: number, maxBytes: number | undefined): number {
    const end = textEnd(operation, arena, p, maxBytes);
    const skew = arena.byteOffset - this._arena.byteOffset;
    if (
      p + skew <= this.first + this.capacity &&
      end + skew > this.offset &&
      isSameMemory(arena.buffer, this._arena.buffer)
    ) {
      throw new ArenaError(
        'OVERLAP',
        `${operation}: the string at ${p} is part of this writer's own text; copy it out first`,
      );
    }
    return end;
  }

  /** Where `size` more bytes go, or a `Room`. */
  private _reserve(operation: string, size: number, whenFull: WhenFull): number {
    const length = this._identity.count(operation, LENGTH_WORD, this.capacity);
    return size <= this.capacity - length ? this.first + length : this._makeRoom(operation, size, whenFull);
  }

  private _makeRoom(operation: string, size: number, whenFull: WhenFull): Room {
    const { capacity, first, length } = this;
    const newline = this._wholeLines
      ? findLastByte(this._arena._memory, first, first + length, Ascii.Newline)
      : first + length - 1;
    const ready = Math.max(newline + 1 - first, 0);
    const isSinkFree = this._sink !== undefined && this._sinking === IDLE && whenFull < WhenFull.KeepText;
    if (isSinkFree && size <= capacity - (length - ready)) {
      this._handOver(operation, ready);
      return Room.Made;
    }
    if ((whenFull & WhenFull.Throw) === 0) return Room.None;
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: ${size} bytes do not fit, with ${length} of ${capacity} used; ${this._remedy(size, isSinkFree)}`,
    );
  }

  private _remedy(size: number, isSinkFree: boolean): string {
    if (size > this.capacity) return 'raise the capacity, or append it in smaller pieces';
    if (this._sink === undefined) return 'raise the capacity, give a sink or call the try variant';
    return isSinkFree
      ? 'a whole line must fit: raise the capacity'
      : 'append less from within the sink, or raise the capacity';
  }

  /** Gives the sink the first `size` bytes, and keeps what follows them, which the sink itself may have appended. */
  private _handOver(operation: string, size: number): void {
    const { first, _sink: sink } = this;
    this._sinking = size;
    try {
      sinkWatch.before?.();
      sink?.(this.bytes, size);
      // The sink may have released the writer. That is an error only for a further append.
      if (this._words[0] !== this._identity.tag) return;
      const rest = Math.max(this._identity.count(operation, LENGTH_WORD, this.capacity) - this._sinking, 0);
      copyBytes(this._arena._memory, first, first + this._sinking, rest);
      this._endAt(first + rest);
    } finally {
      this._sinking = IDLE;
    }
  }

  private _endAt(end: number): true {
    this._data.setUint8(end, 0);
    this._words[LENGTH_WORD] = end - this.first;
    return true;
  }
}

/** Inlined, the work would leave a chain of appends no room to inline the calls that take floats. */
const appendFixed = /* @__PURE__ */ outOfLine(
  (writer: TextWriter, operation: string, value: Passed, digits: number, whenFull: WhenFull) => {
    requireBetween(operation, 'digits', digits, 0, MAX_FRACTION_DIGITS);
    return writer._putNumber(operation, checkFloat(operation, 'the value', value), digits, whenFull);
  },
);
