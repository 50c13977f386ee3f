import { Arena, generateN } from 'flatarena';
import { type Backend, type Row, randomWords, type Suite, sum } from '../row.js';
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

/** A copy has no result, so the two agree on the checksum of what was copied. */
function checksumRow(backend: Backend): Row {
  const size = 4 << 20;
  const arenas = [new Arena(size, { backend }), new Arena(size, { backend })];
  const [words, copy] = arenas.map((arena) => arena.typedArray(Uint32Array, size / 4));
  words.set(randomWords(size / 4));
  let checksum = 0;
  return {
    operations: 1,
    flatarena: () => (checksum = arenas[0].checksum()),
    peers: [{ name: 'a plain copy', run: () => copy.set(words) }],
    agree: () => [checksum, arenas[1].checksum()],
    reset: () => copy.fill((checksum = 0)),
  };
}

export const snapshots: Suite = { 'snapshot and restore, 1 MiB': snapshotRow, 'checksum, 4 MiB': checksumRow };
