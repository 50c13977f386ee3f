import { requireString } from '../support/checks.js';
import { ArenaError, show } from '../support/errors.js';

const REPLACEMENT = 0xfffd;

/** The code point that starts at `index`. A lone surrogate gives U+FFFD, as it does in the WHATWG encoder. */
export function scalarAt(text: string, index: number): number {
  const unit = text.charCodeAt(index);
  if ((unit & 0xf800) !== 0xd800) return unit;
  const next = unit < 0xdc00 && index + 1 < text.length ? text.charCodeAt(index + 1) : 0;
  return (next & 0xfc00) === 0xdc00 ? 0x10000 + ((unit - 0xd800) << 10) + (next - 0xdc00) : REPLACEMENT;
}

export function scalarSize(scalar: number): number {
  if (scalar < 0x800) return scalar < 0x80 ? 1 : 2;
  return scalar < 0x10000 ? 3 : 4;
}

/** Byte `index` of the `size` bytes that encode `scalar`. */
export function scalarByte(scalar: number, size: number, index: number): number {
  if (size === 1) return scalar;
  const bits = scalar >> (6 * (size - 1 - index));
  return index === 0 ? ((0xf00 >> size) & 0xff) | bits : 0x80 | (bits & 0x3f);
}

function measureFrom(text: string, asciiLength: number): number {
  let size = asciiLength;
  for (let index = asciiLength; index < text.length; index++) {
    const scalar = scalarAt(text, index);
    if (scalar === 0) return -1;
    size += scalarSize(scalar);
    if (scalar > 0xffff) index++;
  }
  return size;
}

/** The size of a text in UTF-8, or -1 if it holds U+0000. */
export function utf8Size(text: string): number {
  const length = text.length;
  for (let index = 0; index < length; index++) {
    if ((text.charCodeAt(index) - 1) >>> 0 >= 0x7f) return measureFrom(text, index);
  }
  return length;
}

function holdsNul(operation: string, text: string): ArenaError {
  return new ArenaError(
    'INVALID_ARGUMENT',
    `${operation}: ${show(text)} holds U+0000 at index ${text.indexOf('\0')}, where a C string would end`,
  );
}

/** The size of a text in UTF-8. Refuses a text that a C string cannot hold. */
export function checkText(operation: string, text: string): number {
  requireString(operation, text);
  const size = utf8Size(text);
  if (size < 0) throw holdsNul(operation, text);
  return size;
}

/** Writes as many whole characters as fit before `limit`, and returns the end. */
export function encodeScalars(data: DataView, first: number, limit: number, text: string): number {
  let at = first;
  for (let index = 0; index < text.length; index++) {
    const scalar = scalarAt(text, index);
    const size = scalarSize(scalar);
    if (at + size > limit) break;
    for (let byte = 0; byte < size; byte++) data.setUint8(at++, scalarByte(scalar, size, byte));
    if (size === 4) index++;
  }
  return at;
}

/** Writes as many whole characters as fit in `room` bytes, and returns the end. `size` is the text's UTF-8 size. */
export function encodeUtf8(data: DataView, first: number, room: number, text: string, size: number): number {
  if (size !== text.length || size > room) return encodeScalars(data, first, first + room, text);
  for (let index = 0; index < size; index++) data.setUint8((first + index) | 0, text.charCodeAt(index));
  return first + size;
}
