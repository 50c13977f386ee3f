import { MAX_SMALL_INTEGER } from '../support/limits.js';
import { wordAt } from './scan.js';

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
  let at = first | 0;
  for (; ((at + 4) | 0) <= end; at = (at + 4) | 0) {
    let word = wordAt(bytes, at);
    if (ignoreCase) word = foldCase(word);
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
  let word = 0;
  for (let tail = end - 1; tail >= at; tail--) word = (word << 8) | bytes[tail];
  word = (ignoreCase ? foldCase(word) : word) | ((end - first) << 24);
  // The same round for the tail and the size, and three more to finish. One loop for all takes a quarter longer.
  for (let round = 0; round < 4; round++, word = 0) {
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
    if (round === 0) v2 ^= 0xff;
  }
  return (v1 ^ v3) & MAX_SMALL_INTEGER;
}
