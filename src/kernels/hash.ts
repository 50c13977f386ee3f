import { MAX_SMALL_INTEGER } from '../support/limits.js';

/** Turns the ASCII capitals among four bytes into small letters. */
export function foldCase(word: number): number {
  const low = word & 0x7f7f7f7f;
  // Adding sets a byte's top bit from 'A' up in the first sum, and past 'Z' in the second.
  const capitals = (low + 0x3f3f3f3f) & ~(low + 0x25252525) & ~word & 0x80808080;
  return word | (capitals >>> 2);
}

/**
 * HalfSipHash-1-3 of [first, end), cut to 30 bits so that no engine boxes it. Without the key, which is two words of
 * `keys`, nobody can choose inputs that collide. String tables in snapshots hold its results: never change it.
 */
export function keyedHash(
  bytes: Uint8Array,
  first: number,
  end: number,
  keys: Int32Array,
  keyIndex: number,
  ignoreCase: boolean,
): number {
  let v0 = keys[keyIndex];
  let v1 = keys[keyIndex + 1];
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  const size = end - first;
  const wholeWords = size >> 2;
  // One round for each whole word, one for the tail and the size, and three to finish.
  for (let round = 0; round < wholeWords + 4; round++) {
    const at = first + (round << 2);
    let word = 0;
    if (round < wholeWords) {
      word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
      if (ignoreCase) word = foldCase(word);
    } else if (round === wholeWords) {
      for (let tail = end - 1; tail >= at; tail--) word = (word << 8) | bytes[tail];
      word = (ignoreCase ? foldCase(word) : word) | (size << 24);
    } else if (round === wholeWords + 1) {
      v2 ^= 0xff;
    }
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return (v1 ^ v3) & MAX_SMALL_INTEGER;
}
