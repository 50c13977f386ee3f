import type { GCProfiler } from 'node:v8';
import { quantile } from '../results.js';

export const CONTENDERS = ['flatarena', 'typed arrays', 'plain JS'] as const;

export type Contender = (typeof CONTENDERS)[number];

/** The runs of each contender of a workload. */
export interface Comparison {
  readonly name: string;
  readonly runs: Readonly<Record<Contender, readonly Figures[]>>;
}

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

/** The least, the median and the greatest of one figure of some runs. */
export function spreadOf(runs: readonly Figures[], pick: (run: Figures) => number): number[] {
  return [0, 0.5, 1].map((share) => quantile(runs.map(pick), share));
}
