import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { encodeUtf8, utf8Size } from '../encoding/utf8-encode.js';
import { requireBetween, requireOptions } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { Family, Type } from './type.js';
import { ValueMismatch } from './value-mismatch.js';

/** An encoding's index goes into fingerprints, which snapshots hold: never reorder them. */
const ENCODINGS = ['utf8', 'latin1', 'utf16le'] as const;

export type Encoding = (typeof ENCODINGS)[number];

/** The options of `chars`. */
export interface CharsOptions {
  /** `'utf8'` by default. `'latin1'` has one byte for each character up to U+00FF. */
  readonly encoding?: Encoding;
}

/** @internal */ export class CharsType extends Type<string> {
  constructor(
    /** In code units. */
    readonly length: number,
    readonly encoding: Encoding,
  ) {
    const unit = encoding === 'utf16le' ? 2 : 1;
    const isUtf8 = encoding === 'utf8';
    const layout = isUtf8 ? [Family.Chars] : [Family.Chars, ENCODINGS.indexOf(encoding)];
    super(`chars(${length}${isUtf8 ? '' : `, ${encoding}`})`, length * unit, unit, layout);
  }

  read(data: DataView, at: number): string {
    let length = 0;
    while (length < this.length && this.unitAt(data, at, length) !== 0) length++;
    if (this.encoding === 'utf8') return decodeUtf8(data, at, at + length);
    let text = '';
    for (let index = 0; index < length; index++) text += String.fromCharCode(this.unitAt(data, at, index));
    return text;
  }

  write(data: DataView, at: number, value: unknown): void {
    if (typeof value !== 'string') throw new ValueMismatch('a string', value);
    const size = utf8Size(value);
    if (size < 0) throw new ValueMismatch('a string without U+0000', value);
    const end = this.encoding === 'utf8' ? this.writeUtf8(data, at, value, size) : this.writeUnits(data, at, value);
    for (let rest = end; rest < at + this.size; rest++) data.setUint8(rest, 0);
  }

  compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let index = 0; index < this.length; index++) {
      const unit = this.unitAt(data, at, index);
      const difference = unit - this.unitAt(otherData, otherAt, index);
      if (difference !== 0 || unit === 0) return difference;
    }
    return 0;
  }

  private unitAt(data: DataView, at: number, index: number): number {
    return this.size === this.length ? data.getUint8(at + index) : data.getUint16(at + 2 * index, true);
  }

  private writeUtf8(data: DataView, at: number, text: string, size: number): number {
    if (size > this.size) throw new ValueMismatch(`at most ${this.size} bytes of UTF-8, not ${size}`, text);
    return encodeUtf8(data, at, size, text, size);
  }

  private writeUnits(data: DataView, at: number, text: string): number {
    const { length } = text;
    if (length > this.length) throw new ValueMismatch(`at most ${this.length} code units, not ${length}`, text);
    const isWide = this.size > this.length;
    for (let index = 0; index < length; index++) {
      const unit = text.charCodeAt(index);
      if (isWide) data.setUint16(at + 2 * index, unit, true);
      else if (unit <= 0xff) data.setUint8(at + index, unit);
      else throw new ValueMismatch('latin1 text, with no character above U+00FF', text);
    }
    return at + (isWide ? 2 * length : length);
  }
}

/**
 * As `chars(length)`, in the encoding that `options` names. The length counts code units: two bytes each in
 * `'utf16le'`. Allocates the type, and a string on each read. @throws `INVALID_ARGUMENT`
 */
export function chars(length: number, options: CharsOptions): Type<string>;
/**
 * An inline `char[length]` that holds UTF-8. A shorter text is padded with NULs, one of exactly `length` bytes has no
 * NUL, and a longer one is refused. Allocates the type, and a string on each read.
 * @throws `INVALID_ARGUMENT` for a length below 1, or larger than any arena
 */
export function chars(length: number): Type<string>;
export function chars(length: number, options: CharsOptions = {}): Type<string> {
  requireBetween('chars', 'the size', length, 1, MAX_CAPACITY);
  // `lengths.map(chars)` passes an index.
  if (typeof options !== 'number') requireOptions('chars', options, ['encoding']);
  const { encoding = 'utf8' } = options;
  if (!ENCODINGS.includes(encoding)) throw invalid('chars', 'the encoding', `one of ${ENCODINGS.join(', ')}`, encoding);
  return new CharsType(length, encoding);
}
