import { Bench } from 'tinybench';
import type { Row } from './row.js';

export interface Result {
  readonly name: string;
  readonly note?: string;
  readonly native?: string;
  readonly nativeTarget?: number;
  /** Nanoseconds an operation. */
  readonly flatarena: number;
  readonly peers: readonly { readonly name: string; readonly time: number; readonly target?: number }[];
}

const ROUNDS = 10;

/** Contenders take turns, and each keeps its best median, so that a noisy moment does not fall on one alone. */
async function bestMedians(runs: readonly (() => unknown)[]): Promise<number[]> {
  const best = runs.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < ROUNDS; round++) {
    const warmup = round === 0;
    const bench = new Bench({ time: 25, iterations: 3, warmup, warmupTime: 100, warmupIterations: 3, throws: true });
    for (const [index, run] of runs.entries()) bench.add(String(index), run);
    for (const [index, { result }] of (await bench.run()).entries()) {
      if (result.state !== 'completed') throw new Error(`a contender ended as ${result.state}`);
      best[index] = Math.min(best[index], result.latency.p50 * 1e6);
    }
  }
  return best;
}

/** How many calls of a synchronous `run` take `ms`, once it is warm. */
function callsIn(ms: number, run: () => unknown): number {
  if (ms === 0) return 1;
  let calls = 0;
  for (const end = performance.now() + 100 * ms; performance.now() < end; calls++) run();
  return Math.ceil(calls / 100);
}

function repeated(run: () => unknown, calls: number): () => unknown {
  if (calls === 1) return run;
  return () => {
    for (let call = 0; call < calls; call++) run();
  };
}

/** With `minSampleMs`, each sample repeats a contender for that long, for a host with a coarse clock. */
export async function measure(row: Row, withPeers: boolean, minSampleMs = 0): Promise<Result> {
  for (const run of [row.flatarena, ...row.peers.map((peer) => peer.run)]) await run();
  const results = row.agree();
  if (results.length < 2 || results.some((result) => result !== results[0])) {
    throw new Error(`${row.name}: the results disagree: ${results.join(', ')}`);
  }
  const peers = withPeers ? row.peers : [];
  const runs = [row.flatarena, ...peers.map((peer) => peer.run)];
  const calls = runs.map((run) => callsIn(minSampleMs, run));
  const medians = await bestMedians(runs.map((run, index) => repeated(run, calls[index])));
  const [own, ...others] = medians.map((median, index) => median / calls[index]);
  return {
    name: row.name,
    note: withPeers ? await row.note?.() : undefined,
    native: row.native,
    nativeTarget: row.nativeTarget,
    flatarena: own / row.operations,
    peers: peers.map(({ name, target, operations = row.operations }, index) => ({
      name,
      target,
      time: others[index] / operations,
    })),
  };
}
