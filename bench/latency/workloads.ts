import { arenaEngine } from '../../examples/game/arena-engine.js';
import { objectEngine } from '../../examples/game/object-engine.js';
import { type Engine, HEIGHT, WIDTH } from '../../examples/game/rules.js';
import { BLOCK } from '../../examples/synth/instrument.js';
import { compileInstrument } from '../../examples/synth/synth.js';
import { expertInstrument } from '../compiled/expert-instrument.js';
import { METRIC_BODIES } from '../compiled/frames.js';
import { type Backend, sum } from '../row.js';
import { COUNTERS, type Counter } from './counters.js';
import { expertGame } from './expert-game.js';
import { pooledGame } from './pooled-game.js';

interface Workload {
  step(index: number): void;
  /** A figure of the outcome, on which the contenders must agree. */
  outcome(): number;
}

export const BODIES: Buffer[] = METRIC_BODIES.map((body) => Buffer.from(body));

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

interface Synth {
  readonly left: Float32Array;
  readonly right: Float32Array;
  play(hertz: number, loudness: number, pan: number, seconds: number): unknown;
  render(): unknown;
}

/** A note on every 30th block keeps about 14 voices sounding. */
function synth({ left, play, render, right }: Synth): Workload {
  return {
    step(index) {
      const key = Math.floor(index / 30) & 15;
      if (index % 30 === 0) play(220.5 + key * 32, 0.25, (key + 0.5) / 16, 0.3);
      render();
    },
    outcome: () => sum(BLOCK, (index) => Math.abs(left[index]) + Math.abs(right[index])),
  };
}

function classSynth(backend: Backend): Workload {
  const { left, play, render, right } = compileInstrument(48_000, { backend });
  return synth({ left: left.samples, play, render, right: right.samples });
}

function lines({ ingest, total }: Counter): Workload {
  return { step: (index) => ingest(BODIES[index & 63]), outcome: total };
}

/** What makes each contender, by workload. */
export const WORKLOADS: Readonly<Record<string, Record<string, () => Workload>>> = {
  'game frame': {
    flatarena: () => game(arenaEngine()),
    'typed arrays': () => game(expertGame()),
    'pooled objects': () => game(pooledGame()),
    'plain JS': () => game(objectEngine()),
  },
  'audio block': {
    flatarena: () => classSynth('wasm'),
    'typed arrays': () => synth(expertInstrument(48_000)),
    'plain JS': () => classSynth('js'),
  },
  '100 metric lines': {
    flatarena: () => lines(COUNTERS.flatarena()),
    'typed arrays': () => lines(COUNTERS['typed arrays']()),
    'plain JS': () => lines(COUNTERS['plain JS']()),
  },
};
