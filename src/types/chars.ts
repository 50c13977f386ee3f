import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { encodeUtf8, utf8Size } from '../encoding/utf8-encode.js';
import { requireBetween } from '../support/checks.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { Family, Type } from './type.js';
import { ValueMismatch } from './value-mismatch.js';

/** @internal */ export class CharsType extends Type<string> {
  constructor(size: number) {
    super(`chars(${size})`, size, 1, [Family.Chars]);
  }

  read(data: DataView, at: number): string {
    let length = 0;
    while (length < this.size && data.getUint8(at + length) !== 0) length++;
    return decodeUtf8(data, at, at + length);
  }

  write(data: DataView, at: number, value: unknown): void {
    if (typeof value !== 'string') throw new ValueMismatch('a string', value);
    const size = utf8Size(value);
    if (size < 0) throw new ValueMismatch('a string without U+0000', value);
    if (size > this.size) throw new ValueMismatch(`at most ${this.size} bytes of UTF-8, not ${size}`, value);
    for (let rest = encodeUtf8(data, at, size, value, size); rest < at + this.size; rest++) data.setUint8(rest, 0);
  }

  compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let index = 0; index < this.size; index++) {
      const byte = data.getUint8(at + index);
      const difference = byte - otherData.getUint8(otherAt + index);
      if (difference !== 0 || byte === 0) return difference;
    }
    return 0;
  }
}

/**
 * An inline `char[size]` that holds UTF-8. A shorter text is padded with NULs, one of exactly `size` bytes has no NUL,
 * and a longer one is refused. Allocates the type, and a string on each read.
 * @throws `INVALID_ARGUMENT` for a size below 1, or larger than any arena
 */
export function chars(size: number): Type<string> {
  requireBetween('chars', 'the size', size, 1, MAX_CAPACITY);
  return new CharsType(size);
}
