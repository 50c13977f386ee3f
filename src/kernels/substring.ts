import { Comparison, mismatch } from './compare.js';
import type { Memory } from './memory.js';

/** The second result of `maximalSuffix`. */
let suffixPeriod = 1;

/** Where the needle's greatest suffix starts, with bytes ordered upwards (`order` 1) or downwards (-1). */
function maximalSuffix(bytes: Uint8Array, needle: number, size: number, order: number): number {
  let best = 0;
  let period = 1;
  for (let candidate = 1, matched = 0; candidate + matched < size; ) {
    const difference = (bytes[needle + candidate + matched] - bytes[needle + best + matched]) * order;
    if (difference > 0) {
      best = candidate++;
      matched = 0;
      period = 1;
    } else if (difference < 0) {
      candidate += matched + 1;
      matched = 0;
      period = candidate - best;
    } else if (++matched === period) {
      candidate += period;
      matched = 0;
    }
  }
  suffixPeriod = period;
  return best;
}

/** Crochemore and Perrin's two-way search: linear time, and no table. */
function twoWay(memory: Memory, first: number, end: number, needle: number, size: number): number {
  const { bytes } = memory;
  // The needle is cut at the later of its two maximal suffixes.
  const upward = maximalSuffix(bytes, needle, size, 1);
  const upwardPeriod = suffixPeriod;
  const cut = Math.max(upward, maximalSuffix(bytes, needle, size, -1));
  const period = cut === upward ? upwardPeriod : suffixPeriod;
  const isPeriodic = mismatch(memory, needle, needle + period, cut, Comparison.Bytes) === cut;
  const shift = isPeriodic ? period : Math.max(cut, size - cut) + 1;

  // `known` counts the bytes at the needle's start that match already, after a shift by the period.
  for (let at = first, known = 0; at <= end - size; ) {
    let right = Math.max(cut, known);
    while (right < size && bytes[needle + right] === bytes[at + right]) right++;
    if (right < size) {
      at += right - cut + 1;
      known = 0;
      continue;
    }
    let left = cut;
    while (left > known && bytes[needle + left - 1] === bytes[at + left - 1]) left--;
    if (left <= known) return at;
    at += shift;
    known = isPeriodic ? size - period : 0;
  }
  return -1;
}

/** The first offset in [first, end) where the `size` bytes at `needle` occur, or -1. `size` is 1 or more. */
export function findSubstring(memory: Memory, first: number, end: number, needle: number, size: number): number {
  const found = memory.wasm === null ? ~first : memory.wasm.findCandidate(first, end, needle, size);
  if (found >= 0) return found;
  return end - ~found < size ? -1 : twoWay(memory, ~found, end, needle, size);
}
