import { Bench } from 'tinybench';
import type { Row } from './row.js';

interface Timing {
  readonly name: string;
  /** Nanoseconds an operation: the median of each round. */
  readonly times: readonly number[];
}

export interface Result {
  readonly note?: string;
  readonly native?: string;
  /** flatarena, and then each peer. */
  readonly timings: readonly Timing[];
}

const ROUNDS = 6;
const ROUND_MS = 25;
const WARM_UP_MS = 400;
/** Each sample repeats a contender for at least this long, since a browser's clock ticks in steps of up to 20 µs. */
const SAMPLE_MS = 1;

type Run = () => unknown;

async function requireAgreement(row: Row, runs: readonly Run[], when: string): Promise<void> {
  await row.reset();
  for (const run of runs) await run();
  const results = row.agree();
  if (results.length < 2 || results.some((result) => result !== results[0])) {
    throw new Error(`the results disagree ${when}: ${results.join(', ')}`);
  }
}

interface Sampling {
  /** How many calls make a sample. */
  readonly calls: number;
  readonly isAsync: boolean;
}

async function warmUp(run: Run): Promise<Sampling> {
  const first = run();
  const isAsync = first instanceof Promise;
  await first;
  let calls = 0;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; calls++) await run();
  return { calls: isAsync ? 1 : Math.ceil((calls * SAMPLE_MS) / WARM_UP_MS), isAsync };
}

async function medianNanoseconds(run: Run, { calls, isAsync }: Sampling): Promise<number> {
  const repeat = (): void => {
    for (let call = 0; call < calls; call++) run();
  };
  const bench = new Bench({ time: ROUND_MS, iterations: 3, warmup: false, throws: true });
  // Left to guess `async`, tinybench makes a call that it does not wait for.
  const [{ result }] = await bench.add('', calls === 1 ? run : repeat, { async: isAsync }).run();
  if (result.state !== 'completed') throw new Error(`a contender ended as ${result.state}`);
  return (result.latency.p50 * 1e6) / calls;
}

/** Times a row in rounds, each led by another contender. Results must agree both cold and fully optimised. */
export async function measure(row: Row, withPeers: boolean): Promise<Result> {
  const everyone = [{ name: 'flatarena', run: row.flatarena }, ...row.peers];
  const runs = everyone.map(({ run }) => run);
  await requireAgreement(row, runs, 'before warm-up');
  const contenders = [];
  for (const contender of withPeers ? everyone : everyone.slice(0, 1)) {
    contenders.push({ ...contender, sampling: await warmUp(contender.run), times: [] as number[] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const { run, sampling, times } = contenders[(round + turn) % contenders.length];
      times.push((await medianNanoseconds(run, sampling)) / row.operations);
    }
  }
  await requireAgreement(row, runs, 'after warm-up');
  const note = withPeers ? await row.note?.() : undefined;
  await row.close?.();
  const timings = contenders.map(({ name, times }) => ({ name, times }));
  return { note, native: row.native, timings };
}
