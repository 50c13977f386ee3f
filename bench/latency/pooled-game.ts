// The game as an expert would write it with objects: all made at the start, and used again and again.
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
} from '../../examples/game/rules.js';

// Copies, since an engine reads an imported constant anew each time.
const [FALL, STEP, BOTTOM, REBOUND] = [GRAVITY * DT, DT, FLOOR, -BOUNCE];

/** The floats start as fractions, so that the engine never has to change the objects' shape. */
class Particle {
  x = 0.5;
  y = 0.5;
  vx = 0.5;
  vy = 0.5;
  weight = 0.5;
  lastFrame = 0;

  copy(other: Particle): void {
    this.x = other.x;
    this.y = other.y;
    this.vx = other.vx;
    this.vy = other.vy;
    this.weight = other.weight;
    this.lastFrame = other.lastFrame;
  }

  move(): void {
    const speed = this.vy + this.weight * FALL;
    const height = this.y + speed * STEP;
    this.x += this.vx * STEP;
    if (height > BOTTOM) {
      this.y = BOTTOM;
      this.vy = speed * REBOUND;
    } else {
      this.y = height;
      this.vy = speed;
    }
  }
}

export function pooledGame(): Pick<Engine, 'step' | 'draw'> {
  /** The first `count` are alive, and the rest are free. */
  const pool = Array.from({ length: CAPACITY }, () => new Particle());
  let [count, frame, random] = [0, 0, 0];

  /** One pass expires and moves. Swapping objects, and not their fields, would scatter that pass over the heap. */
  function advance(now: number): void {
    let live = count;
    for (let index = 0; index < live; ) {
      const particle = pool[index];
      if (particle.lastFrame === now) {
        particle.copy(pool[--live]);
      } else {
        particle.move();
        index++;
      }
    }
    count = live;
  }

  function spawn(fountainX: number, fountainY: number): void {
    const dice = nextRandom(random);
    random = nextRandom(dice);
    const angle = (dice / 2 ** 30 - 0.5) * 1.2;
    const speed = 200 + (random >> 22);
    const particle = pool[count++];
    particle.x = fountainX;
    particle.y = fountainY;
    particle.vx = Math.sin(angle) * speed;
    particle.vy = -Math.cos(angle) * speed;
    particle.weight = 1 + ((random >> 14) & 255) / 1024;
    particle.lastFrame = frame + LIFE.least + ((dice >> 10) % LIFE.spread);
    particle.move();
  }

  return {
    step(fountainX, fountainY) {
      advance(++frame);
      for (let spawned = 0; spawned < SPAWNS_A_FRAME && count < CAPACITY; spawned++) spawn(fountainX, fountainY);
    },
    draw(pixels) {
      for (let index = 0; index < count; index++) brighten(pixels, pool[index].x | 0, pool[index].y | 0);
    },
  };
}
