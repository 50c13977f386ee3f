import type { GCProfiler } from 'node:v8';

export interface Figures {
  readonly collections: number;
  readonly collectingMs: number;
  /** Microseconds: p50, p99, p99.9 and the maximum. */
  readonly times: readonly number[];
  readonly outcome: number;
}

export function collectionsOf(profiler: GCProfiler): Pick<Figures, 'collections' | 'collectingMs'> {
  const { statistics } = profiler.stop();
  return {
    collections: statistics.length,
    collectingMs: statistics.reduce((total, { cost }) => total + cost, 0) / 1000,
  };
}

export function percentiles(milliseconds: Float64Array): number[] {
  const sorted = milliseconds.slice().sort();
  return [0.5, 0.99, 0.999, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1] * 1000);
}
