// One buffer outside every arena, where a key lies while it is looked up. It grows for a key longer than any before.

import { MAX_CAPACITY } from '../support/limits.js';
import { encodeScalars } from './utf8-encode.js';

let bytes = new Uint8Array(0);
let data = /* @__PURE__ */ (() => new DataView(bytes.buffer))();

/** The buffer, with room for `size` bytes. It keeps its contents unless it has to grow. */
export function keyBytes(size: number): Uint8Array {
  if (size > bytes.length) {
    bytes = new Uint8Array(Math.max(Math.min(size * 2, MAX_CAPACITY), 1024));
    data = new DataView(bytes.buffer);
  }
  return bytes;
}

/** Puts the UTF-8 of a text at the start of the buffer, U+0000 included, and returns its size. */
export function encodeKey(text: string): number {
  const { length } = text;
  const target = keyBytes(3 * length);
  let seen = 0;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    target[index] = unit;
    seen |= unit;
  }
  return seen < 0x80 ? length : encodeScalars(data, 0, 3 * length, text);
}
