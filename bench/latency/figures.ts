/** The flags of every measured process. With `--expose-gc`, a warm run collects its set-up's garbage before it counts. */
export const FLAGS: string[] = ['--expose-gc', '--import', 'flatarena/register'];

/** How many steps a cold run takes. By then the game has all its particles. */
export const COLD_STEPS = 200;

/** A cold run is the first work of its process. A warm one follows the use of many types, and a fifth as many steps. */
export type Phase = 'cold' | 'warm';

/** A warm run too short to have a p99.9 only checks the outcomes, so it is spared the second that this takes. */
export function needsManyTypes(phase: Phase, steps: number): boolean {
  return phase === 'warm' && steps >= 1000;
}

/** What one process gave. The times are microseconds. */
export interface Run {
  readonly first: number;
  readonly median: number;
  readonly p999: number;
  readonly slowest: number;
  readonly collections: number;
  /** A figure of the result, on which the contenders must agree. */
  readonly outcome: number;
}

export interface Comparison {
  readonly name: string;
  /** Each figure is the median of the contender's runs. */
  readonly contenders: readonly Contender[];
}

export interface Contender extends Readonly<Record<Phase, Run>> {
  readonly name: string;
}

export function timesOf(milliseconds: Float64Array): Pick<Run, 'first' | 'median' | 'p999' | 'slowest'> {
  const sorted = milliseconds.slice().sort();
  const [median, p999, slowest] = [0.5, 0.999, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1] * 1000);
  return { first: milliseconds[0] * 1000, median, p999, slowest };
}
