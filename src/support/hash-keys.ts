import { requireBetween } from './checks.js';

let secret: Int32Array | undefined;

/** The two key words of a hash: from `seed`, or else random and the same throughout this thread. */
export function hashKeys(operation: string, seed: number | undefined): ArrayLike<number> {
  if (seed !== undefined) {
    requireBetween(operation, 'the seed', seed, 0, Number.MAX_SAFE_INTEGER);
    return [seed | 0, Math.floor(seed / 2 ** 32)];
  }
  secret ??=
    globalThis.crypto?.getRandomValues(new Int32Array(2)) ??
    Int32Array.of(Math.random() * 2 ** 32, Math.random() * 2 ** 32);
  return secret;
}
