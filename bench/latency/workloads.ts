import { Arena, copyIn, TextWriter, u8 } from 'flatarena';
import { arenaEngine } from '../../examples/game/arena-engine.js';
import { objectEngine } from '../../examples/game/object-engine.js';
import { type Engine, HEIGHT, WIDTH } from '../../examples/game/rules.js';
import { BLOCK, createRings, createSynth } from '../../examples/synth/synth.js';
import { createMetrics, metricsBytes, requestBytes } from '../../examples/telemetry/metrics.js';
import { randomWords, sum } from '../row.js';
import { expertGame, expertMetrics, expertSynth } from './expert-versions.js';
import type { Contender } from './figures.js';
import { type Note, plainMetrics, plainSynth } from './plain-versions.js';

export interface Workload {
  step(index: number): void;
  /** A figure of the outcome, on which the contenders must agree. */
  outcome(): number;
}

const words = randomWords(6400);
/** Request bodies of 100 lines each, over 1,000 names. */
export const BODIES: Buffer[] = Array.from({ length: 64 }, (_, body) => {
  const lines = Array.from(
    words.subarray(body * 100, body * 100 + 100),
    (word) => `service.requests.route${word % 1000} ${(word >>> 14) / 100}\n`,
  );
  return Buffer.from(lines.join(''));
});

function game(engine: Pick<Engine, 'step' | 'draw'>): Workload {
  return {
    step: () => engine.step(WIDTH / 2, HEIGHT - 10),
    outcome() {
      const pixels = new Uint32Array(WIDTH * HEIGHT);
      engine.draw(pixels);
      return sum(pixels.length, (at) => (pixels[at] & 0xff) * at);
    },
  };
}

/** A note on every tenth block keeps about 24 voices sounding. */
function synth(
  play: (note: Note) => unknown,
  render: (left: Float32Array, right: Float32Array) => void,
  takeLevel: () => unknown,
): Workload {
  const [left, right] = [new Float32Array(BLOCK), new Float32Array(BLOCK)];
  const notes = Array.from({ length: 16 }, (_, key) => ({
    pan: (key + 0.5) / 16,
    hertz: 220.5 + key * 32,
    loudness: 0.5,
  }));
  return {
    step(index) {
      if (index % 10 === 0) play(notes[(index / 10) & 15]);
      render(left, right);
      takeLevel();
    },
    outcome: () => sum(BLOCK, (index) => Math.abs(left[index]) + Math.abs(right[index])),
  };
}

function arenaSynth(): Workload {
  const shared = new Arena(1 << 13, { shared: true });
  const { notes, levels } = createRings(shared);
  return synth(
    (note) => notes.push(note),
    createSynth(shared, notes.offset, levels.offset, 48_000),
    () => levels.release(),
  );
}

function objectSynth(): Workload {
  const [notes, levels]: [Note[], never[]] = [[], []];
  return synth(
    (note) => notes.push(note),
    plainSynth(notes, levels, 48_000),
    () => levels.pop(),
  );
}

function arenaLines(): Workload {
  const arena = new Arena(metricsBytes(1000) + requestBytes(8192) + (1 << 18), { shared: true });
  const metrics = createMetrics(arena, 1000);
  const request = arena.child(requestBytes(8192));
  const bytes = arena.view(u8);
  return {
    step(index) {
      const body = BODIES[index & 63];
      const first = request.allocUnsafe(body.length, 1);
      metrics.ingest(request, first, copyIn(bytes, body, first));
      request.reset();
    },
    outcome() {
      const writer = new TextWriter(arena, 200_000);
      metrics.report(writer);
      return (JSON.parse(writer.toString()) as { sum: number }[]).reduce((total, entry) => total + entry.sum, 0);
    },
  };
}

function objectLines(): Workload {
  const { ingest, totals } = plainMetrics();
  return {
    step: (index) => ingest(BODIES[index & 63]),
    outcome: () => [...totals.values()].reduce((total, entry) => total + entry.sum, 0),
  };
}

function arraySynth(): Workload {
  const { play, render } = expertSynth(48_000);
  return synth(play, render, () => 0);
}

function arrayLines(): Workload {
  const { ingest, sum: outcome } = expertMetrics();
  return { step: (index) => ingest(BODIES[index & 63]), outcome };
}

export const WORKLOADS: Readonly<Record<string, Record<Contender, () => Workload>>> = {
  'game frame': {
    flatarena: () => game(arenaEngine()),
    'typed arrays': () => game(expertGame()),
    'plain JS': () => game(objectEngine()),
  },
  'audio block': { flatarena: arenaSynth, 'typed arrays': arraySynth, 'plain JS': objectSynth },
  '100 metric lines': { flatarena: arenaLines, 'typed arrays': arrayLines, 'plain JS': objectLines },
};
