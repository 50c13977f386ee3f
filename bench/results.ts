// Starts the processes that measure a row, and sums up their rounds.
import { execFileSync } from 'node:child_process';
import type { Result } from './measure.js';
import type { Suite } from './row.js';
import { figure } from './table.js';

/** An engine does not compile a program the same way each time, so each row is measured in this many processes. */
export const PROCESSES: number = Number(process.env.PROCESSES ?? 3);

export function namesMatching(suites: Readonly<Record<string, Suite>>, filter: string): string[] {
  const names = Object.entries(suites).flatMap(([suite, rows]) =>
    Object.keys(rows).filter((name) => new RegExp(filter, 'i').test(`${suite} ${name}`)),
  );
  if (names.length === 0) throw new Error(`No row matches ${filter}`);
  return names;
}

/** Measures each row in turn. One that fails is reported and left out, so that it does not cost the others. */
export async function measureEach<Row>(
  names: readonly string[],
  measure: (name: string) => Promise<Row>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const name of names) {
    console.error(name);
    try {
      rows.push(await measure(name));
    } catch (error) {
      console.error(`FAILED: ${error}`);
      process.exitCode = 1;
    }
  }
  return rows;
}

export function resultOfProcess(command: string, parameters: readonly string[]): Result {
  const output = execFileSync(command, parameters, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
  return JSON.parse(output.slice('result '.length));
}

/** One result with the rounds of several. */
export async function repeated(measureOnce: () => Result | Promise<Result>, processes = PROCESSES): Promise<Result> {
  const results: Result[] = [];
  while (results.length < processes) results.push(await measureOnce());
  const timings = results[0].timings.map((timing, index) => ({
    ...timing,
    times: results.flatMap((result) => result.timings[index].times),
  }));
  return { ...results[0], timings };
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];
}

/** The median of each figure over some runs, as text. */
export function mediansOf(runs: readonly (readonly number[])[]): string[] {
  const columns = runs[0].map((_, column) => runs.map((run) => run[column]));
  return columns.map((values) => figure(quantile(values, 0.5)));
}

/** The median of the rounds' speed-ups, and if asked the range of their middle four fifths. */
export function speedUp(own: readonly number[], peer: readonly number[], withRange: boolean): string {
  const ratios = own.map((time, round) => peer[round] / time);
  const [low, median, high] = [0.1, 0.5, 0.9].map((share) => figure(quantile(ratios, share)));
  return withRange ? `${median}× (${low}–${high})` : `${median}×`;
}
