import { Arena, generateN } from 'flatarena';
import { type Backend, type Row, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const SIZE = 1 << 20;
const COUNT = SIZE / Particle.size;

function snapshotRow(backend: Backend): Row {
  const arena = new Arena(SIZE, { backend });
  const particles = arena.view(Particle);
  const first = particles.alloc(COUNT);
  generateN(particles, first, COUNT, initialParticle);
  const saved = arena.snapshot();
  const floats = new Float32Array(arena.buffer, first, SIZE / 4).slice();
  const copy = new Float32Array(SIZE / 4);
  return {
    operations: 1,
    flatarena: () => arena.restore(arena.snapshot(saved)),
    peers: [
      {
        name: 'two plain copies',
        target: 1 / 2.5,
        run() {
          copy.set(floats);
          floats.set(copy);
        },
      },
    ],
    agree: () => [
      sum(COUNT, (index) => particles.fields.vx.get(particles.at(first, index))),
      sum(COUNT, (index) => floats[index * 8 + 3]),
    ],
    reset() {
      saved.fill(0);
      copy.fill(0);
    },
  };
}

export const snapshots: Suite = { 'snapshot and restore, 1 MiB': snapshotRow };
