import { Arena, f32, forEachN, generateN, struct } from 'flatarena';
import { type Backend, sum } from '../row.js';

export const Particle = struct({ x: f32, y: f32, z: f32, vx: f32, vy: f32, vz: f32, life: f32, mass: f32 });
// A power of two, so that f32 and f64 contenders agree exactly. Each file has its own: V8 does not fold an import.
const DT = 1 / 64;

/** A class, since a literal would share its shape with the struct's above, and an engine would box its floats. */
class PlainParticle {
  x = 0.5;
  y = 1.5;
  z = 2.5;
  vx = 0.5;
  vy = -2.5;
  vz = 0.25;
  life = 1;
  mass = 1;
}

export function initialParticle(index: number): PlainParticle {
  const particle = new PlainParticle();
  particle.vx += index % 7;
  particle.vy += index % 5;
  return particle;
}

export function arenaParticles(backend: Backend, count: number) {
  const particles = new Arena(count * Particle.size, { backend }).view(Particle);
  const { x, y, z, vx, vy, vz } = particles.fields;
  const first = particles.alloc(count);
  const reset = (): unknown => generateN(particles, first, count, initialParticle);
  const step = (p: number): void => {
    x.set(p, x.get(p) + vx.get(p) * DT);
    y.set(p, y.get(p) + vy.get(p) * DT);
    z.set(p, z.get(p) + vz.get(p) * DT);
  };
  const total = (upTo: number): number =>
    sum(upTo, (index) => {
      const p = particles.at(first, index);
      return x.get(p) + y.get(p) + z.get(p);
    });
  return { particles, first, total, reset, update: () => forEachN(particles, first, count, step) };
}
