import { ArenaError } from '../support/errors.js';

/** V8's longest string, the shortest of any engine's. */
const MAX_BYTES = 2 ** 29 - 24;
/** From this size the host's decoder repays the cost of calling it. */
const HOST_MIN_BYTES = 48;
/** Few enough arguments for one call on any engine's stack. */
const CHUNK_UNITS = 4096;

/** One array of each short length, since `String.fromCharCode` takes a whole array as its arguments. */
const shortUnits: number[][] = [];
let hostDecoder: TextDecoder | null = null;

function decodeShortAscii(data: DataView, first: number, size: number): string | undefined {
  while (shortUnits.length <= size) shortUnits.push(Array.from(shortUnits, () => 0));
  const units = shortUnits[size];
  let seen = 0;
  for (let index = 0; index < size; index++) {
    const byte = data.getUint8(first + index);
    units[index] = byte;
    seen |= byte;
  }
  return seen < 0x80 ? String.fromCharCode.apply(null, units) : undefined;
}

/** The WHATWG decoder: each maximal part of a malformed sequence becomes one U+FFFD. */
function decodeAny(data: DataView, first: number, end: number): string {
  let text = '';
  let units: number[] = [];
  for (let at = first; at < end; ) {
    const lead = data.getUint8(at++);
    let scalar = lead < 0x80 ? lead : 0xfffd;
    if (lead >= 0xc2 && lead <= 0xf4) {
      let missing = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
      let bits = lead & (0x3f >> missing);
      // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
      let least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
      let most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
      for (; missing > 0 && at < end; missing--, at++) {
        const byte = data.getUint8(at);
        if (byte < least || byte > most) break;
        bits = (bits << 6) | (byte & 0x3f);
        least = 0x80;
        most = 0xbf;
      }
      if (missing === 0) scalar = bits;
    }
    if (scalar > 0xffff) units.push(0xd7c0 + (scalar >> 10), 0xdc00 | (scalar & 0x3ff));
    else units.push(scalar);
    if (units.length >= CHUNK_UNITS) {
      text += String.fromCharCode.apply(null, units);
      units = [];
    }
  }
  return text + String.fromCharCode.apply(null, units);
}

function newDecoder(): TextDecoder | null {
  return typeof TextDecoder === 'function' ? new TextDecoder('utf-8', { ignoreBOM: true }) : null;
}

function decodeLong(data: DataView, first: number, end: number): string {
  if (end - first > MAX_BYTES) {
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `the ${end - first} bytes at offset ${first} are too many for one string, which takes ${MAX_BYTES}; read them in pieces`,
    );
  }
  hostDecoder ??= newDecoder();
  if (hostDecoder === null) return decodeAny(data, first, end);
  const { buffer } = data;
  const bytes = new Uint8Array(buffer, data.byteOffset + first, end - first);
  // Browsers refuse to decode shared or resizable memory, so that is copied first.
  const isAccepted = buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
  try {
    return hostDecoder.decode(isAccepted ? bytes : bytes.slice());
  } catch {
    // A decoder of Safari 16 to 18.4 is reported to fail for good once it has decoded 2 GiB in all.
    hostDecoder = null;
    return decodeAny(data, first, end);
  }
}

/** Decodes [first, end) as UTF-8, keeping a leading U+FEFF. */
export function decodeUtf8(data: DataView, first: number, end: number): string {
  if (end - first >= HOST_MIN_BYTES) return decodeLong(data, first, end);
  return decodeShortAscii(data, first, end - first) ?? decodeAny(data, first, end);
}
