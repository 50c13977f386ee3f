import { Arena, copyN, generateN, radixSort, sort } from 'flatarena';
import { type Backend, type Row, randomWords, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const COUNT = 100_000;

// Each run starts by putting the records back out of order, which costs every contender under 2% of its time.
function sortRow(backend: Backend, way: 'radix' | 'comparator' | 'field', target?: number): Row {
  const shuffled = Array.from(randomWords(COUNT), (word, index) =>
    Object.assign(initialParticle(index), { z: Math.fround(word / 2 ** 22 - 512) }),
  );
  const particles = new Arena(3 * COUNT * Particle.size, { backend }).view(Particle);
  const { z } = particles.fields;
  const [original, first, scratch] = [particles.alloc(COUNT), particles.alloc(COUNT), particles.alloc(COUNT)];
  generateN(particles, original, COUNT, (index) => shuffled[index]);
  const byDepth = (a: number, b: number): number => z.get(a) - z.get(b);
  const objectsByDepth = (a: { z: number }, b: { z: number }): number => a.z - b.z;
  let objects = shuffled;
  const run = {
    radix: (last: number) => radixSort(z, first, last, scratch),
    comparator: (last: number) => sort(particles, first, last, byDepth),
    field: (last: number) => sort(z, first, last),
  }[way];
  return {
    operations: COUNT,
    native: `sort ${COUNT}`,
    flatarena: () => run(copyN(particles, original, COUNT, first)),
    peers: [{ name: 'Array.prototype.sort', target, run: () => (objects = shuffled.slice().sort(objectsByDepth)) }],
    agree: () => [
      sum(COUNT, (index) => index * z.get(particles.at(first, index))),
      sum(COUNT, (index) => index * objects[index].z),
    ],
    reset: () => (objects = shuffled),
  };
}

export const sorting: Suite = {
  'radixSort, 100,000 records of 32 B, each': (backend) => sortRow(backend, 'radix', 4),
  'sort with a comparator, 100,000 records of 32 B, each': (backend) => sortRow(backend, 'comparator', 1),
  'sort by a field, 100,000 records of 32 B, each': (backend) => sortRow(backend, 'field'),
};
