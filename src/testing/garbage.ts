/// <reference types="node" />
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { requireBetween, requireFunction, requireOptions } from '../arena/errors.js';
import { outOfLine } from '../kernels/out-of-line.js';

export interface GarbageOptions {
  /** Calls in each measured round. Lower it for slow work. The default is 1,000. */
  readonly calls?: number;
  /** How long the engine may take to optimise the work. The default is 3,000. */
  readonly warmUpMs?: number;
}

const STEADY_ROUNDS = 5;

function bytesAllocatedBy(work: () => void, calls: number): number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  for (let call = 0; call < calls; call++) work();
  const after = getHeapStatistics().used_heap_size;
  const collections = profiler.stop().statistics;
  const freed = collections.map(
    ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
  );
  return freed.reduce((total, bytes) => total + bytes, after - before);
}

/**
 * The bytes of JS heap that one call of `work` allocates once it is warm. It runs rounds of calls until five in a row
 * allocate nothing, and returns 0, or until the warm-up time is over, and returns the mean of the last five. Node only.
 *
 * @example
 * assert.equal(measureGarbage(frame), 0);
 */
export function measureGarbage(work: () => void, options: GarbageOptions = {}): number {
  requireFunction('measureGarbage', work);
  requireOptions('measureGarbage', options, ['calls', 'warmUpMs']);
  const { calls = 1000, warmUpMs = 3000 } = options;
  requireBetween('measureGarbage', 'calls', calls, 1, 2 ** 30);
  requireBetween('measureGarbage', 'warmUpMs', warmUpMs, 0, 2 ** 30);
  // Inlined into the loop, the work could lose allocations that it makes everywhere else.
  const call = outOfLine(work);
  const deadline = Date.now() + warmUpMs;
  const rounds: number[] = [];
  for (;;) {
    // Reading the heap's size allocates too: a round of no calls shows how much.
    const overhead = Math.min(bytesAllocatedBy(call, 0), bytesAllocatedBy(call, 0));
    rounds.push(Math.max(bytesAllocatedBy(call, calls) - overhead, 0));
    if (rounds.length < STEADY_ROUNDS) continue;
    const total = rounds.slice(-STEADY_ROUNDS).reduce((sum, bytes) => sum + bytes);
    if (total === 0 || Date.now() >= deadline) return total / STEADY_ROUNDS / calls;
  }
}
