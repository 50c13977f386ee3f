import { View } from 'structurae';
import { Struct } from 'typed-struct';
import type { Backend, Row, Suite } from '../row.js';
import { arenaParticles, initialParticle, Particle } from './particles.js';

type Plain = ReturnType<typeof initialParticle>;

const DT = 1 / 64;
const COUNT = 100_000;
const NAMES = Object.keys(Particle.fields);

// Both peers get a ready-made view of each record, which is their fastest form.
function structuraeParticles(initial: Plain[]) {
  const properties = Object.fromEntries(NAMES.map((name) => [name, { type: 'number', btype: 'float32' }]));
  const items = { $id: 'Particle', type: 'object', properties };
  const all = new View().create<Plain[]>({ type: 'array', items } as never).from(initial);
  return [...all] as { get(name: string): number; set(name: string, value: number): void }[];
}

function typedStructParticles(initial: Plain[]): Plain[] {
  const Record = NAMES.reduce(
    (struct, name) => struct.Float32LE(name as never) as never,
    new Struct('Particle'),
  ).compile();
  const bytes = Buffer.alloc(initial.length * Particle.size);
  return initial.map((particle, index) =>
    Object.assign(new Record(bytes.subarray(index * Particle.size, (index + 1) * Particle.size)), particle),
  );
}

function librariesRow(backend: Backend): Row {
  const { update, total, reset } = arenaParticles(backend, COUNT);
  const initial = Array.from({ length: COUNT }, (_, index) => initialParticle(index));
  const views = structuraeParticles(initial);
  const records = typedStructParticles(initial);
  return {
    operations: COUNT,
    flatarena: update,
    peers: [
      {
        name: 'structurae',
        target: 50,
        run() {
          for (const view of views) {
            view.set('x', view.get('x') + view.get('vx') * DT);
            view.set('y', view.get('y') + view.get('vy') * DT);
            view.set('z', view.get('z') + view.get('vz') * DT);
          }
        },
      },
      {
        name: 'typed-struct',
        target: 50,
        run() {
          for (const record of records) {
            record.x += record.vx * DT;
            record.y += record.vy * DT;
            record.z += record.vz * DT;
          }
        },
      },
    ],
    agree: () => [
      total(COUNT),
      views.reduce((all, view) => all + view.get('x') + view.get('y') + view.get('z'), 0),
      records.reduce((all, { x, y, z }) => all + x + y + z, 0),
    ],
    reset() {
      reset();
      for (const [index, { x, y, z }] of initial.entries()) {
        Object.assign(records[index], { x, y, z });
        for (const [name, value] of Object.entries({ x, y, z })) views[index].set(name, value);
      }
    },
  };
}

export const structLibraries: Suite = { 'forEachN against struct libraries, each record': librariesRow };
