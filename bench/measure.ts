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

const ROUNDS = 6;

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

export async function measure(row: Row, withPeers: boolean): Promise<Result> {
  for (const run of [row.flatarena, ...row.peers.map((peer) => peer.run)]) await run();
  const results = row.agree();
  if (results.length < 2 || results.some((result) => result !== results[0])) {
    throw new Error(`${row.name}: the results disagree: ${results.join(', ')}`);
  }
  const peers = withPeers ? row.peers : [];
  const [own, ...others] = await bestMedians([row.flatarena, ...peers.map((peer) => peer.run)]);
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
