// The same game in plain JavaScript: an object for each particle, changed in place.
import {
  BOUNCE,
  brighten,
  CAPACITY,
  DT,
  type Engine,
  FLOOR,
  GRAVITY,
  LIFE,
  nextRandom,
  SPAWNS_A_FRAME,
} from './rules.js';

class Particle {
  constructor(
    public x: number,
    public y: number,
    public vx: number,
    public vy: number,
    readonly weight: number,
    readonly lastFrame: number,
  ) {}
}

export function objectEngine(): Engine {
  let state = { particles: [] as Particle[], frame: 0, random: 0 };
  const history: (typeof state)[] = [];
  const copyOf = (from: typeof state): typeof state => ({
    ...from,
    particles: from.particles.map(
      ({ x, y, vx, vy, weight, lastFrame }) => new Particle(x, y, vx, vy, weight, lastFrame),
    ),
  });

  function spawn(x: number, y: number): Particle {
    const dice = nextRandom(state.random);
    const more = nextRandom(dice);
    state.random = more;
    const angle = (dice / 2 ** 30 - 0.5) * 1.2;
    const speed = 200 + (more >> 22);
    const weight = 1 + ((more >> 14) & 255) / 1024;
    const lastFrame = state.frame + LIFE.least + ((dice >> 10) % LIFE.spread);
    return new Particle(x, y, Math.sin(angle) * speed, -Math.cos(angle) * speed, weight, lastFrame);
  }

  function move(particle: Particle): void {
    particle.vy += particle.weight * GRAVITY * DT;
    particle.x += particle.vx * DT;
    particle.y += particle.vy * DT;
    if (particle.y <= FLOOR) return;
    particle.y = FLOOR;
    particle.vy *= -BOUNCE;
  }

  return {
    get count() {
      return state.particles.length;
    },
    get frame() {
      return state.frame;
    },
    step(fountainX, fountainY) {
      const { particles } = state;
      const now = ++state.frame;
      let live = 0;
      for (const particle of particles) {
        if (particle.lastFrame === now) continue;
        move(particle);
        particles[live++] = particle;
      }
      particles.length = live;
      while (particles.length < Math.min(live + SPAWNS_A_FRAME, CAPACITY)) {
        const particle = spawn(fountainX, fountainY);
        move(particle);
        particles.push(particle);
      }
    },
    draw(pixels) {
      for (const { x, y } of state.particles) brighten(pixels, x | 0, y | 0);
    },
    save(slot) {
      history[slot] = copyOf(state);
    },
    load(slot) {
      state = copyOf(history[slot]);
    },
  };
}
