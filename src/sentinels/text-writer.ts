import { type Arena, requireArena } from '../arena/arena.js';
import { Block, BlockKind, readBlockHeader } from '../arena/block.js';
import { ArenaError, invalid, requireBetween, requireFunction, requireOptions } from '../arena/errors.js';
import { hold, unhold } from '../arena/ranges.js';
import { MAX_CAPACITY } from '../arena/type.js';
import { copyForward } from '../kernels/copy.js';
import { register } from '../kernels/numbers.js';
import { outOfLine } from '../kernels/out-of-line.js';
import { formatFixed, MAX_FRACTION_DIGITS, NUMERAL_END, numeralData } from './format.js';
import { putJsonBytes, putJsonText } from './json.js';
import { textEnd } from './terminator.js';
import { decode } from './utf8-decode.js';
import { checkText, encode, requireString, stageAscii, stagedAscii } from './utf8-encode.js';

export interface TextWriterOptions {
  /** Takes the first `length` of `bytes` when an append does not fit, and on `flush`. It must be done with them when it returns. */
  readonly sink?: (bytes: Uint8Array, length: number) => unknown;
}

// The block: the length, then the text.
const LENGTH_WORD = 3;
const HEADER_BYTES = 16;
const NO_ROOM = -1;

/**
 * Appends text and numbers to a fixed region that always holds a C string. An append fits whole or changes nothing:
 * it throws `OUT_OF_MEMORY`, and its `try` twin returns false. No append makes garbage.
 *
 * @example
 * writer.text('load ').fixed(0.257, 2).text('\n');
 */
export class TextWriter extends Block {
  /** The most bytes it holds, without the NUL. */
  readonly capacity: number;
  /** The offset of the text. */
  readonly first: number;
  /** The whole region, of which the first `length` bytes are the text. Always the same array. */
  readonly bytes: Uint8Array;
  private readonly data: DataView;
  private readonly sink: TextWriterOptions['sink'];

  constructor(arena: Arena, capacity: number, options?: TextWriterOptions);
  /** @internal */
  constructor(arena: Arena, capacity: number, options: TextWriterOptions, existing: number);
  constructor(arena: Arena, capacity: number, options: TextWriterOptions = {}, existing?: number) {
    requireArena('new TextWriter', arena);
    requireBetween('new TextWriter', 'the capacity', capacity, 0, MAX_CAPACITY);
    requireOptions('new TextWriter', options, ['sink']);
    if (options.sink !== undefined) requireFunction('new TextWriter', options.sink);
    const size = HEADER_BYTES + capacity + 1;
    super(
      arena,
      { name: 'TextWriter', kind: BlockKind.TextWriter, fingerprint: 0, capacity, option: 0, size, align: 8 },
      existing,
    );
    this.capacity = capacity;
    this.first = this.offset + HEADER_BYTES;
    this.bytes = arena.heap.bytes.subarray(this.first, this.first + capacity);
    this.data = arena.heap.data;
    this.sink = options.sink;
  }

  /** The writer whose `offset` this is. */
  static attach(arena: Arena, offset: number, options: TextWriterOptions = {}): TextWriter {
    return new TextWriter(
      arena,
      readBlockHeader('TextWriter', BlockKind.TextWriter, 0, arena, offset).capacity,
      options,
      offset,
    );
  }

  /** The bytes written, without the NUL. */
  get length(): number {
    return this.state.count('length', LENGTH_WORD, this.capacity);
  }

  /** Appends a JS string. */
  text(text: string): this {
    appendText(this, 'text', text, true);
    return this;
  }

  tryText(text: string): boolean {
    return appendText(this, 'tryText', text, false);
  }

  /** Appends the string at `p` in any arena, up to its NUL or `maxBytes`. */
  cString(arena: Arena, p: number, maxBytes?: number): this {
    appendBytes(this, 'cString', arena, p, maxBytes, true);
    return this;
  }

  tryCString(arena: Arena, p: number, maxBytes?: number): boolean {
    return appendBytes(this, 'tryCString', arena, p, maxBytes, false);
  }

  /** Appends a JS string in quotes, escaped as `JSON.stringify` does. */
  json(text: string): this {
    this.putJson('json', text, true);
    return this;
  }

  tryJson(text: string): boolean {
    return this.putJson('tryJson', text, false);
  }

  /** As `json`, for a string in an arena. */
  jsonCString(arena: Arena, p: number, maxBytes?: number): this {
    this.putJsonCString('jsonCString', arena, p, maxBytes, true);
    return this;
  }

  tryJsonCString(arena: Arena, p: number, maxBytes?: number): boolean {
    return this.putJsonCString('tryJsonCString', arena, p, maxBytes, false);
  }

  integer(value: number): this {
    appendInteger(this, 'integer', hold(value), true);
    return this;
  }

  tryInteger(value: number): boolean {
    return appendInteger(this, 'tryInteger', hold(value), false);
  }

  /** Appends a number as `value.toFixed(digits)` does, except that 1e21 and up are written out in full. */
  fixed(value: number, digits: number): this {
    appendFixed(this, 'fixed', hold(value), digits, true);
    return this;
  }

  tryFixed(value: number, digits: number): boolean {
    return appendFixed(this, 'tryFixed', hold(value), digits, false);
  }

  /** Keeps the first `length` bytes, as to take back a line that did not fit. */
  truncate(length: number): void {
    requireBetween('truncate', 'the length', length, 0, this.length);
    this.endAt(this.first + length);
  }

  clear(): void {
    this.truncate(0);
  }

  /** Hands the text, if there is any, to the sink, and then clears it. If the sink throws, the text stays. */
  flush(): void {
    const { length, sink } = this;
    if (sink === undefined)
      throw new ArenaError('INVALID_ARGUMENT', 'flush: this TextWriter has no sink; pass one as an option');
    if (length === 0) return;
    sink(this.bytes, length);
    this.clear();
  }

  /** The text as a JS string, which allocates. */
  override toString(): string {
    return decode(this.data, this.first, this.first + this.length);
  }

  /** @internal */
  putText(operation: string, text: string, must: boolean): boolean {
    const length = this.state.count(operation, LENGTH_WORD, this.capacity);
    const end = this.first + length;
    if (stageAscii(text) && text.length <= this.capacity - length) {
      copyForward(this.data, end, stagedAscii, 0, text.length);
      return this.endAt(end + text.length);
    }
    const size = checkText(operation, text);
    const at = this.reserve(operation, size, must);
    return at !== NO_ROOM && this.endAt(encode(this.data, at, size, text, size));
  }

  /** @internal */
  putCString(operation: string, arena: Arena, p: number, maxBytes: number | undefined, must: boolean): boolean {
    const size = this.sourceEnd(operation, arena, p, maxBytes) - p;
    const at = this.reserve(operation, size, must);
    if (at === NO_ROOM) return false;
    copyForward(this.data, at, arena.heap.data, p, size);
    return this.endAt(at + size);
  }

  /** @internal Appends the number in the register. */
  putNumber(operation: string, digits: number, must: boolean): boolean {
    let start = formatFixed(digits);
    const size = NUMERAL_END - start;
    const value = register[0];
    const { length } = this;
    const at = this.reserve(operation, size, must);
    if (at === NO_ROOM) return false;
    if (at !== this.first + length) {
      // The sink ran, and may have formatted numbers of its own.
      register[0] = value;
      start = formatFixed(digits);
    }
    copyForward(this.data, at, numeralData, start, size);
    return this.endAt(at + size);
  }

  /** @internal */
  protected facts(): object {
    return { length: this.length, capacity: this.capacity, text: this.toString() };
  }

  private putJson(operation: string, text: string, must: boolean): boolean {
    requireString(operation, text);
    const at = this.reserve(operation, putJsonText(null, 0, text), must);
    return at !== NO_ROOM && this.endAt(putJsonText(this.data, at, text));
  }

  private putJsonCString(
    operation: string,
    arena: Arena,
    p: number,
    maxBytes: number | undefined,
    must: boolean,
  ): boolean {
    const end = this.sourceEnd(operation, arena, p, maxBytes);
    const { bytes } = arena.heap;
    const at = this.reserve(operation, putJsonBytes(null, 0, bytes, p, end), must);
    return at !== NO_ROOM && this.endAt(putJsonBytes(this.data, at, bytes, p, end));
  }

  private sourceEnd(operation: string, arena: Arena, p: number, maxBytes: number | undefined): number {
    const end = textEnd(operation, arena, p, maxBytes);
    const skew = arena.byteOffset - this.arena.byteOffset;
    if (arena.buffer === this.arena.buffer && p + skew <= this.first + this.capacity && end + skew > this.offset) {
      throw new ArenaError(
        'OVERLAP',
        `${operation}: the string at ${p} is part of this writer's own text; copy it out first`,
      );
    }
    return end;
  }

  /** Where `size` more bytes go, after a flush if that makes room. */
  private reserve(operation: string, size: number, must: boolean): number {
    const length = this.state.count(operation, LENGTH_WORD, this.capacity);
    return size <= this.capacity - length ? this.first + length : this.makeRoom(operation, size, must);
  }

  private makeRoom(operation: string, size: number, must: boolean): number {
    if (this.sink !== undefined && size <= this.capacity) {
      this.flush();
      return this.first;
    }
    if (!must) return NO_ROOM;
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: ${size} bytes do not fit, with ${this.length} of ${this.capacity} used; raise the capacity, give a sink or call the try twin`,
    );
  }

  private endAt(end: number): true {
    this.data.setUint8(end, 0);
    this.words[LENGTH_WORD] = end - this.first;
    return true;
  }
}

// The appends stay out of line, so that a chain of them leaves its caller room to inline those that take a float.
const appendText = /* @__PURE__ */ outOfLine((writer: TextWriter, operation: string, text: string, must: boolean) =>
  writer.putText(operation, text, must),
);

const appendBytes = /* @__PURE__ */ outOfLine(
  (writer: TextWriter, operation: string, arena: Arena, p: number, maxBytes: number | undefined, must: boolean) =>
    writer.putCString(operation, arena, p, maxBytes, must),
);

const appendInteger = /* @__PURE__ */ outOfLine(
  (writer: TextWriter, operation: string, held: unknown, must: boolean) => {
    if (held !== register || !Number.isInteger(register[0]))
      throw invalid(operation, 'the value', 'an integer', unhold(held));
    return writer.putNumber(operation, 0, must);
  },
);

const appendFixed = /* @__PURE__ */ outOfLine(
  (writer: TextWriter, operation: string, held: unknown, digits: number, must: boolean) => {
    if (held !== register) throw invalid(operation, 'the value', 'a number', held);
    requireBetween(operation, 'digits', digits, 0, MAX_FRACTION_DIGITS);
    return writer.putNumber(operation, digits, must);
  },
);
