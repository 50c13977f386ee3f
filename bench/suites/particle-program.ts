// Gravity, drag towards the wind, a bounce and a lifetime: the step that the rows of vectorize share with their workers.
import { type Columns, f32, type ViewOf } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import type { Particle } from './particles.js';

export function particleProgram(source: Columns<typeof Particle> | ViewOf<typeof Particle>) {
  const program = vectorize(source, { dt: f32 }, (p, { dt }) => {
    const [drag, wind] = [dt.mul(-0.25).add(1), dt.mul(0.5)];
    const vx = p.vx.mul(drag).add(wind);
    const vy = p.vy.mul(drag).sub(dt.mul(10));
    const vz = p.vz.mul(drag).add(wind);
    const y = p.y.add(vy.mul(dt));
    const life = p.life.sub(dt);
    return {
      x: p.x.add(vx.mul(dt)),
      y: y.abs(),
      z: p.z.add(vz.mul(dt)),
      vx,
      vy: y.lt(0).select(vy.mul(-0.75), vy),
      vz,
      life: life.lt(0).select(4, life),
    };
  });
  program.args.dt = 1 / 64;
  return program;
}
