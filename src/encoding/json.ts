// JSON string literals, as JSON.stringify writes them. Each function measures when `data` is null and writes otherwise,
// so that the two can never disagree. All return the offset past what they wrote.
import { Ascii } from './ascii.js';
import { scalarAt, scalarByte, scalarSize } from './utf8-encode.js';

/** The letter of each short escape, by character code. */
const SHORT_ESCAPES = '        btn fr';

function putByte(data: DataView | null, at: number, byte: number): number {
  data?.setUint8(at, byte);
  return at + 1;
}

function putEscape(data: DataView | null, first: number, unit: number): number {
  let at = putByte(data, first, Ascii.Backslash);
  if (unit === Ascii.Quote || unit === Ascii.Backslash) return putByte(data, at, unit);
  if (unit < SHORT_ESCAPES.length && SHORT_ESCAPES[unit] !== ' ')
    return putByte(data, at, SHORT_ESCAPES.charCodeAt(unit));
  at = putByte(data, at, 'u'.charCodeAt(0));
  for (let shift = 12; shift >= 0; shift -= 4)
    at = putByte(data, at, '0123456789abcdef'.charCodeAt((unit >> shift) & 15));
  return at;
}

function putUnit(data: DataView | null, at: number, unit: number): number {
  return unit < 0x20 || unit === Ascii.Quote || unit === Ascii.Backslash
    ? putEscape(data, at, unit)
    : putByte(data, at, unit);
}

export function putJsonText(data: DataView | null, first: number, text: string): number {
  let at = putByte(data, first, Ascii.Quote);
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    const scalar = scalarAt(text, index);
    if (unit < 0x80) {
      at = putUnit(data, at, unit);
    } else if (scalar <= 0xffff && scalar !== unit) {
      at = putEscape(data, at, unit);
    } else {
      const size = scalarSize(scalar);
      for (let byte = 0; byte < size; byte++) at = putByte(data, at, scalarByte(scalar, size, byte));
      if (size === 4) index++;
    }
  }
  return putByte(data, at, Ascii.Quote);
}

/** Bytes past ASCII go through as they are. */
export function putJsonBytes(
  data: DataView | null,
  first: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  let at = putByte(data, first, Ascii.Quote);
  for (let source = start; source < end; source++) at = putUnit(data, at, bytes[source]);
  return putByte(data, at, Ascii.Quote);
}
