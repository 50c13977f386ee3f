'use flatarena';

import { Arena, copyN, generateN, radixSort, sort } from 'flatarena';
import type { CompilableRow } from '../compiled/either.js';
import { type Backend, randomWords, type Suite, sum } from '../row.js';
import { initialParticle, Particle } from './particles.js';

const COUNT = 100_000;

/** Sorts each key with its index as one 64-bit integer, by the engine's own sort, and then gathers the records. */
function sortingKeys(original: Int32Array): { readonly run: () => void; readonly sorted: Float32Array } {
  const pairs = new BigUint64Array(COUNT);
  const halves = new Int32Array(pairs.buffer);
  const sorted = new Int32Array(original.length);
  const run = (): void => {
    for (let index = 0; index < COUNT; index++) {
      const bits = original[index * 8 + 2];
      halves[2 * index] = index;
      halves[2 * index + 1] = bits ^ ((bits >> 31) | (1 << 31));
    }
    pairs.sort();
    for (let index = 0; index < COUNT; index++) {
      const source = halves[2 * index] * 8;
      for (let word = 0; word < 8; word++) sorted[index * 8 + word] = original[source + word];
    }
  };
  return { run, sorted: new Float32Array(sorted.buffer) };
}

// Each run starts by putting the records back out of order, where it sorts in place, which costs under 2% of its time.
export function sortRow(backend: Backend, way: 'radix' | 'comparator' | 'field'): CompilableRow {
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
  const keys = sortingKeys(new Int32Array(particles.arena.buffer, original, COUNT * 8).slice());
  const run = {
    radix: (last: number) => radixSort(z, first, last, scratch),
    comparator: (last: number) => sort(particles, first, last, byDepth),
    field: (last: number) => sort(z, first, last),
  }[way];
  return {
    arena: particles.arena,
    operations: COUNT,
    native: `sort ${COUNT}`,
    flatarena: () => run(copyN(particles, original, COUNT, first)),
    peers: [
      { name: 'Array.prototype.sort', run: () => (objects = shuffled.slice().sort(objectsByDepth)) },
      { name: 'typed-array sort of keys', run: keys.run },
    ],
    agree: () => [
      sum(COUNT, (index) => index * z.get(particles.at(first, index))),
      sum(COUNT, (index) => index * objects[index].z),
      sum(COUNT, (index) => index * keys.sorted[index * 8 + 2]),
    ],
    reset() {
      objects = shuffled;
      keys.sorted.fill(0);
    },
  };
}

export const sorting: Suite = {
  'radixSort, 100,000 records of 32 B, per record': (backend) => sortRow(backend, 'radix'),
  'sort with a comparator, 100,000 records of 32 B, per record': (backend) => sortRow(backend, 'comparator'),
  'sort by a field, 100,000 records of 32 B, per record': (backend) => sortRow(backend, 'field'),
};
