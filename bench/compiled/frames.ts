// A whole frame and a whole request, compiled, beside an expert's.
import { Arena, copyIn, TextWriter, u8 } from 'flatarena';
import { createShooter } from '../../examples/shooter.js';
import { createMetrics, metricsBytes, requestBytes } from '../../examples/telemetry/metrics.js';
import { type Backend, type Row, randomWords, sum } from '../row.js';
import { expertMetrics } from './expert-metrics.js';
import { expertShooter } from './expert-shooter.js';

/** By then the bullets are nearly all in flight. */
const FIRST_FRAME = 400;
const FRAMES = 20;

/** Each contender plays the same frames again and again, so each also copies its state back. */
export function shooterRow(backend: Backend): Row {
  const games = [createShooter({ backend }), expertShooter(), createShooter({ backend: 'js' })];
  const [flatarena, expert, plain] = games.map((game) => {
    for (let frame = 0; frame < FIRST_FRAME; frame++) game.step(0);
    const bytes = 'bytes' in game ? game.bytes : new Uint8Array(game.state.buffer, game.state.offset, 1 << 19);
    const saved = bytes.slice();
    return () => {
      bytes.set(saved);
      for (let frame = 0; frame < FRAMES; frame++) game.step(frame & 1);
    };
  });
  return {
    operations: FRAMES,
    flatarena,
    peers: [
      { name: 'expert', run: expert },
      { name: 'uncompiled', run: plain },
    ],
    agree: () => games.map((game) => game.summary()),
    reset() {},
  };
}

const words = randomWords(6400);
/** Request bodies of 100 lines each, over 1,000 names. */
export const METRIC_BODIES: Uint8Array[] = Array.from({ length: 64 }, (_, body) => {
  const lines = Array.from(
    words.subarray(body * 100, body * 100 + 100),
    (word) => `service.requests.route${word % 1000} ${(word >>> 14) / 100}\n`,
  );
  return new TextEncoder().encode(lines.join(''));
});

/** Ours also copies each body into the arena. */
export function metricsRow(backend: Backend): Row {
  const arena = new Arena(metricsBytes(1000) + requestBytes(8192) + (1 << 19), { backend });
  const metrics = createMetrics(arena, 1000);
  const [request, bytes, writer] = [arena.child(requestBytes(8192)), arena.view(u8), new TextWriter(arena, 200_000)];
  const empty = arena.snapshot();
  const experts = [expertMetrics(true), expertMetrics(false)];
  const [safe, unsafe] = experts.map(({ ingest }) => () => {
    for (const body of METRIC_BODIES) ingest(body);
  });
  const ownSum = (): number => {
    metrics.report(writer);
    const totals: { sum: number }[] = JSON.parse(writer.toString());
    return sum(totals.length, (index) => totals[index].sum);
  };
  return {
    operations: METRIC_BODIES.length,
    flatarena() {
      for (const body of METRIC_BODIES) {
        const first = request.allocUnsafe(body.length, 1);
        metrics.ingest(request, first, copyIn(bytes, body, first));
        request.reset();
      }
    },
    peers: [
      { name: 'expert, same hash', run: safe },
      { name: 'expert, weaker hash', run: unsafe },
    ],
    agree: () => [ownSum(), ...experts.map((expert) => expert.sum())],
    reset() {
      arena.restore(empty);
      for (const { totals } of experts) totals.fill(0);
    },
  };
}
