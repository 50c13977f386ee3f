/** A 30-bit digest of some integers. Snapshots hold its results: never change it. */
export function digest(words: readonly number[]): number {
  let hash = 0x2545f491;
  for (const word of words) {
    hash = Math.imul(hash ^ word, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return (hash >>> 2) | 1;
}
