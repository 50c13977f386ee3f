import { Arena, copyN, f32, fillN, forEachN, generateN } from 'flatarena';
import { type Backend, batchFor, type Row, type Suite, sum } from '../row.js';
import { arenaParticles, initialParticle } from './particles.js';

const DT = 1 / 64;
// A module-level constant, with a loop of its own below, is the form that an engine compiles best.
const FLOATS = new Float32Array(8_000_000);
const SAMPLES = new Float32Array(40_960);

function updateByHand(count: number): void {
  for (let at = 0, end = count * 8; at < end; at += 8) {
    FLOATS[at] += FLOATS[at + 3] * DT;
    FLOATS[at + 1] += FLOATS[at + 4] * DT;
    FLOATS[at + 2] += FLOATS[at + 5] * DT;
  }
}

function updateObjects(objects: ReturnType<typeof initialParticle>[]): void {
  for (let index = 0; index < objects.length; index++) {
    const particle = objects[index];
    particle.x += particle.vx * DT;
    particle.y += particle.vy * DT;
    particle.z += particle.vz * DT;
  }
}

function updateRow(backend: Backend, count: number): Row {
  const { update, total, reset } = arenaParticles(backend, count);
  const objects = Array.from({ length: count }, (_, index) => initialParticle(index));
  return {
    operations: count,
    native: `update ${count}`,
    flatarena: update,
    peers: [
      { name: 'Float32Array loop', run: () => updateByHand(count) },
      { name: 'plain objects', run: () => updateObjects(objects) },
    ],
    agree: () => [
      total(count),
      sum(count, (index) => FLOATS[index * 8] + FLOATS[index * 8 + 1] + FLOATS[index * 8 + 2]),
      sum(count, (index) => objects[index].x + objects[index].y + objects[index].z),
    ],
    reset() {
      reset();
      for (const [index, particle] of objects.entries())
        FLOATS.set(Object.values(Object.assign(particle, initialParticle(index))), index * 8);
    },
  };
}

function rampByHand(count: number): void {
  for (let index = 0; index < count; index++) SAMPLES[index] = index * 0.25 - 1;
}

const ramp = (index: number): number => index * 0.25 - 1;

function generateRow(backend: Backend, count: number): Row {
  const samples = new Arena(count * 4, { backend }).view(f32);
  const first = samples.alloc(count);
  const batch = batchFor(count * 32);
  return {
    operations: batch,
    native: `generate ${count}`,
    flatarena() {
      for (let call = 0; call < batch; call++) generateN(samples, first, count, ramp);
    },
    peers: [
      {
        name: 'Float32Array loop',
        run() {
          for (let call = 0; call < batch; call++) rampByHand(count);
        },
      },
    ],
    agree: () => [sum(count, (index) => samples.get(samples.at(first, index))), sum(count, (index) => SAMPLES[index])],
    reset() {
      fillN(samples, first, count, 0);
      SAMPLES.fill(0);
    },
  };
}

// Both sides run the same closure: Array.prototype.forEach goes over an array of the records' offsets.
function freshForEachRow(backend: Backend): Row {
  const count = 1024;
  const batch = 64;
  const { particles, first, total, reset } = arenaParticles(backend, 2 * count);
  const { x, vx } = particles.fields;
  const offsets = Array.from({ length: count }, (_, index) => particles.at(first, count + index));
  return {
    operations: batch,
    flatarena() {
      for (let call = 0; call < batch; call++) {
        const dt = call * DT;
        forEachN(particles, first, count, (p) => x.set(p, x.get(p) + vx.get(p) * dt));
      }
    },
    peers: [
      {
        name: 'Array.prototype.forEach',
        run() {
          for (let call = 0; call < batch; call++) {
            const dt = call * DT;
            offsets.forEach((p) => {
              x.set(p, x.get(p) + vx.get(p) * dt);
            });
          }
        },
      },
    ],
    agree: () => [total(count), total(2 * count) - total(count)],
    reset() {
      reset();
      copyN(particles, first, count, offsets[0]);
    },
  };
}

function freshGenerateRow(backend: Backend): Row {
  const count = 1024;
  const batch = 64;
  const samples = new Arena(count * 4, { backend }).view(f32);
  const first = samples.alloc(count);
  const slots = Array.from({ length: count }, () => 0);
  return {
    operations: batch,
    flatarena() {
      for (let call = 0; call < batch; call++) {
        const gain = call * DT;
        generateN(samples, first, count, (index) => index * gain);
      }
    },
    peers: [
      {
        name: 'Array.prototype.forEach',
        run() {
          for (let call = 0; call < batch; call++) {
            const gain = call * DT;
            slots.forEach((_, index) => {
              SAMPLES[index] = index * gain;
            });
          }
        },
      },
    ],
    agree: () => [sum(count, (index) => samples.get(samples.at(first, index))), sum(count, (index) => SAMPLES[index])],
    reset() {
      fillN(samples, first, count, 0);
      SAMPLES.fill(0);
    },
  };
}

export const callbacks: Suite = {
  'forEachN, 100,000 records of 32 B, per record': (backend) => updateRow(backend, 100_000),
  'forEachN, 1,000,000 records of 32 B, per record': (backend) => updateRow(backend, 1_000_000),
  'generateN, 128 f32': (backend) => generateRow(backend, 128),
  'generateN, 4,096 f32': (backend) => generateRow(backend, 4096),
  'generateN, 40,960 f32': (backend) => generateRow(backend, 40_960),
  'forEachN, fresh closure, 1,024 records': freshForEachRow,
  'generateN, fresh closure, 1,024 f32': freshGenerateRow,
};
