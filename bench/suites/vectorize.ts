import { Arena, addScaledN, Columns, f32, generateN, Span, sumN } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { type Backend, type Row, type Suite, sum } from '../row.js';
import { particleProgram } from './particle-program.js';
import { initialParticle, Particle } from './particles.js';

const COUNT = 100_000;
const DT = 1 / 64;
const BLOCK = 128;
// Cut from one buffer, as Columns are: arrays of their own would all start on a page, and compete for cache sets.
const FLOATS = new Float32Array(8 * COUNT);
const [X, Y, Z, VX, VY, VZ, LIFE] = Array.from({ length: 7 }, (_, field) =>
  FLOATS.subarray(field * COUNT, (field + 1) * COUNT),
);
const MIX = new Float32Array(BLOCK);

/** The hand-written loops compute in doubles, which is faster for them than rounding each step. */
const rounded = (totals: number[]): string[] => totals.map((total) => total.toPrecision(4));

function particleAt(index: number): ReturnType<typeof initialParticle> {
  return Object.assign(initialParticle(index), { y: (index % 101) / 64, life: (index % 257) / 64 });
}

function stepColumns(dt: number): void {
  const [drag, wind, fall] = [1 - dt * 0.25, dt * 0.5, dt * 10];
  for (let at = 0; at < COUNT; at++) {
    const vx = VX[at] * drag + wind;
    let vy = VY[at] * drag - fall;
    const vz = VZ[at] * drag + wind;
    let y = Y[at] + vy * dt;
    if (y < 0) {
      y = -y;
      vy *= -0.75;
    }
    const life = LIFE[at] - dt;
    X[at] += vx * dt;
    Y[at] = y;
    Z[at] += vz * dt;
    VX[at] = vx;
    VY[at] = vy;
    VZ[at] = vz;
    LIFE[at] = life < 0 ? 4 : life;
  }
}

function stepRecords(dt: number): void {
  const [drag, wind, fall] = [1 - dt * 0.25, dt * 0.5, dt * 10];
  for (let at = 0; at < 8 * COUNT; at += 8) {
    const vx = FLOATS[at + 3] * drag + wind;
    let vy = FLOATS[at + 4] * drag - fall;
    const vz = FLOATS[at + 5] * drag + wind;
    let y = FLOATS[at + 1] + vy * dt;
    if (y < 0) {
      y = -y;
      vy *= -0.75;
    }
    const life = FLOATS[at + 6] - dt;
    FLOATS[at] += vx * dt;
    FLOATS[at + 1] = y;
    FLOATS[at + 2] += vz * dt;
    FLOATS[at + 3] = vx;
    FLOATS[at + 4] = vy;
    FLOATS[at + 5] = vz;
    FLOATS[at + 6] = life < 0 ? 4 : life;
  }
}

function newColumns(backend: Backend) {
  const columns = new Columns(new Arena(1 << 22, { backend }), Particle, COUNT);
  const { first, view } = columns.fields.x;
  const reset = (): void => {
    for (let index = 0; index < COUNT; index++) columns.set(index, particleAt(index));
  };
  return { columns, reset, total: () => sumN(view, first, 8 * COUNT) };
}

export function particlesInColumns(backend: Backend): Row {
  const { columns, reset, total } = newColumns(backend);
  const program = particleProgram(columns);
  return {
    operations: COUNT,
    native: 'step-columns 100000',
    flatarena: () => program.run(0, COUNT),
    peers: [{ name: 'Float32Array loop', run: () => stepColumns(DT) }],
    agree: () => rounded([total(), sum(8 * COUNT, (at) => FLOATS[at])]),
    reset() {
      reset();
      FLOATS.set(new Float32Array(columns.fields.x.view.arena.buffer, columns.fields.x.first, 8 * COUNT));
    },
  };
}

function particlesInRecords(backend: Backend): Row {
  const arena = new Arena(COUNT * Particle.size, { backend });
  const particles = arena.view(Particle);
  const first = particles.alloc(COUNT);
  const program = particleProgram(particles);
  return {
    operations: COUNT,
    native: 'step-records 100000',
    flatarena: () => program.run(first, COUNT),
    peers: [{ name: 'Float32Array loop', run: () => stepRecords(DT) }],
    agree: () => rounded([sumN(arena.view(f32), first, 8 * COUNT), sum(8 * COUNT, (at) => FLOATS[at])]),
    reset() {
      generateN(particles, first, COUNT, particleAt);
      FLOATS.set(new Float32Array(arena.buffer, first, 8 * COUNT));
    },
  };
}

function threeAxes(backend: Backend): Row {
  const [own, peer] = [newColumns(backend), newColumns(backend)];
  const program = vectorize(own.columns, { dt: f32 }, (p, { dt }) => ({
    x: p.x.add(p.vx.mul(dt)),
    y: p.y.add(p.vy.mul(dt)),
    z: p.z.add(p.vz.mul(dt)),
  }));
  program.args.dt = DT;
  const { x, y, z, vx, vy, vz } = peer.columns.fields;
  const run = (): void => {
    addScaledN(vx.view, vx.first, COUNT, x.first, DT);
    addScaledN(vy.view, vy.first, COUNT, y.first, DT);
    addScaledN(vz.view, vz.first, COUNT, z.first, DT);
  };
  return {
    operations: COUNT,
    native: 'columns 100000',
    flatarena: () => program.run(0, COUNT),
    peers: [{ name: 'three addScaledN', run }],
    agree: () => [own.total(), peer.total()],
    reset: () => [own.reset(), peer.reset()],
  };
}

function mixWithMathSin(phase: number, step: number, gain: number, ramp: number): void {
  for (let index = 0; index < BLOCK; index++) {
    const sample = Math.sin(phase + index * step) * (gain + index * ramp);
    MIX[index] += sample / (1 + Math.abs(sample));
  }
}

/** The program's own polynomial. */
function mixWithPolynomial(phase: number, step: number, gain: number, ramp: number): void {
  for (let index = 0; index < BLOCK; index++) {
    const angle = phase + index * step;
    const turns = Math.floor(angle * (1 / Math.PI) + 0.5);
    const x = (angle - turns * Math.PI) * (1 - 2 * (turns & 1));
    const s = x * x;
    const sine = x * (1 + s * (-0.166666596 + s * (0.00833306625 + s * (-0.000198096029 + s * 2.60578064e-6))));
    const sample = sine * (gain + index * ramp);
    MIX[index] += sample / (1 + Math.abs(sample));
  }
}

function audioBlock(backend: Backend): Row {
  const voices = 100;
  const samples = new Arena(1 << 16, { backend }).view(f32);
  const mix = new Span(samples, samples.alloc(BLOCK), BLOCK);
  const program = vectorize(
    { mix },
    { phase: f32, step: f32, gain: f32, ramp: f32 },
    (block, { phase, step, gain, ramp }, index) => {
      const time = index.to(f32);
      const sample = time.mul(step).add(phase).sin().mul(time.mul(ramp).add(gain));
      return { mix: block.mix.add(sample.div(sample.abs().add(1))) };
    },
  );
  const { args } = program;
  const totals = [0, 0];
  const keep = (peer: number): void => {
    totals[peer] = MIX[5] + MIX[BLOCK - 1];
    MIX.fill(0);
  };
  return {
    operations: voices,
    native: 'sine 128',
    flatarena() {
      mix.fill(0);
      for (let voice = 1; voice <= voices; voice++) {
        args.phase = voice / 16;
        args.step = voice / 1024;
        args.gain = voice / 64;
        args.ramp = voice / 65_536;
        program.run(0, BLOCK);
      }
    },
    peers: [
      {
        name: 'Float32Array loop, Math.sin',
        run() {
          for (let voice = 1; voice <= voices; voice++)
            mixWithMathSin(voice / 16, voice / 1024, voice / 64, voice / 65_536);
          keep(0);
        },
      },
      {
        name: 'Float32Array loop, polynomial',
        run() {
          for (let voice = 1; voice <= voices; voice++)
            mixWithPolynomial(voice / 16, voice / 1024, voice / 64, voice / 65_536);
          keep(1);
        },
      },
    ],
    agree: () => rounded([samples.get(mix.at(5)) + samples.get(mix.at(BLOCK - 1)), ...totals]),
    reset: () => totals.fill(0),
  };
}

export const vectorized: Suite = {
  'vectorize, 100,000 particles in Columns, per particle': (backend) => particlesInColumns(backend),
  'vectorize, 100,000 particles in 32 B records, per particle': (backend) => particlesInRecords(backend),
  'vectorize, x += v·dt on three axes in Columns, per particle': threeAxes,
  'vectorize, a sine, ramped, clipped and mixed, 128 samples': (backend) => audioBlock(backend),
  'vectorize without WebAssembly, Columns, per particle': () => particlesInColumns('js'),
  'vectorize without WebAssembly, records, per particle': () => particlesInRecords('js'),
  'vectorize without WebAssembly, a sine of 128 samples': () => audioBlock('js'),
};
