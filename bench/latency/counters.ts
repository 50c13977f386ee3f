// The parsing and totals of the telemetry server, in three ways. Nothing else differs between its contenders.
import { Arena, copyIn, TextWriter, u8 } from 'flatarena';
import { createMetrics, metricsBytes, requestBytes } from '../../examples/telemetry/metrics.js';
import { expertMetrics } from '../compiled/expert-metrics.js';
import { plainMetrics } from './plain-metrics.js';

export interface Counter {
  /** Adds a body's lines to the totals. Returns how many, or -1 for a malformed body. */
  ingest(body: Buffer): number;
  /** The sum of every value so far. */
  total(): number;
}

const sumOf = (entries: readonly { sum: number }[]): number => entries.reduce((total, { sum }) => total + sum, 0);

function arenaCounter(): Counter {
  const arena = new Arena(metricsBytes(1000) + requestBytes(8192) + (1 << 18), { shared: true });
  const metrics = createMetrics(arena, 1000);
  const request = arena.child(requestBytes(8192));
  const bytes = arena.view(u8);
  return {
    ingest(body) {
      const first = request.allocUnsafe(body.length, 1);
      const outcome = metrics.ingest(request, first, copyIn(bytes, body, first));
      request.reset();
      return typeof outcome === 'number' ? outcome : -1;
    },
    total() {
      const writer = new TextWriter(arena, 200_000);
      metrics.report(writer);
      return sumOf(JSON.parse(writer.toString()));
    },
  };
}

export const COUNTERS: Readonly<Record<string, () => Counter>> = {
  flatarena: arenaCounter,
  'typed arrays'() {
    const { ingest, sum } = expertMetrics(true);
    return { ingest, total: sum };
  },
  'plain JS'() {
    const { ingest, totals } = plainMetrics();
    return { ingest, total: () => sumOf([...totals.values()]) };
  },
};
