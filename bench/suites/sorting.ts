import { Arena, copyN, generateN, radixSort, sort } from 'flatarena';
import { randomWords, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const COUNT = 100_000;

// Each run starts by putting the records back out of order, which costs every contender under 2% of its time.
export const sorting: Suite = function* (backend) {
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
  const contenders = [
    { name: 'radixSort', target: 4, run: (last: number) => radixSort(z, first, last, scratch) },
    { name: 'sort with a comparator', target: 1, run: (last: number) => sort(particles, first, last, byDepth) },
    { name: 'sort by a field', target: undefined, run: (last: number) => sort(z, first, last) },
  ];
  for (const { name, target, run } of contenders) {
    yield {
      name: `${name}, 100,000 records of 32 B, each`,
      operations: COUNT,
      native: `sort ${COUNT}`,
      flatarena: () => run(copyN(particles, original, COUNT, first)),
      peers: [{ name: 'Array.prototype.sort', target, run: () => (objects = shuffled.slice().sort(objectsByDepth)) }],
      agree: () => [
        sum(COUNT, (index) => index * z.get(particles.at(first, index))),
        sum(COUNT, (index) => index * objects[index].z),
      ],
    };
  }
};
