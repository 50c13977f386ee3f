import { View } from 'structurae';
import type { Backend, Row, Suite } from '../row.js';
import { arenaParticles, initialParticle, Particle } from './particles.js';

type Plain = ReturnType<typeof initialParticle>;

const DT = 1 / 64;
const COUNT = 100_000;
const NAMES = Object.keys(Particle.fields);

// The peer gets a ready-made view of each record, which is its fastest form.
function structuraeParticles(initial: Plain[]) {
  const properties = Object.fromEntries(NAMES.map((name) => [name, { type: 'number', btype: 'float32' }]));
  const items = { $id: 'Particle', type: 'object', properties };
  const all = new View().create<Plain[]>({ type: 'array', items } as never).from(initial);
  return [...all] as { get(name: string): number; set(name: string, value: number): void }[];
}

function librariesRow(backend: Backend): Row {
  const { update, total, reset } = arenaParticles(backend, COUNT);
  const initial = Array.from({ length: COUNT }, (_, index) => initialParticle(index));
  const views = structuraeParticles(initial);
  return {
    operations: COUNT,
    flatarena: update,
    peers: [
      {
        name: 'structurae',
        run() {
          for (const view of views) {
            view.set('x', view.get('x') + view.get('vx') * DT);
            view.set('y', view.get('y') + view.get('vy') * DT);
            view.set('z', view.get('z') + view.get('vz') * DT);
          }
        },
      },
    ],
    agree: () => [total(COUNT), views.reduce((all, view) => all + view.get('x') + view.get('y') + view.get('z'), 0)],
    reset() {
      reset();
      for (const [index, { x, y, z }] of initial.entries()) {
        for (const [name, value] of Object.entries({ x, y, z })) views[index].set(name, value);
      }
    },
  };
}

export const structLibraries: Suite = { 'forEachN beside a struct library, per record': librariesRow };
