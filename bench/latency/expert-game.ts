// The game as an expert would write it without a library: typed arrays, and no allocation once running.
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

export function expertGame(): Pick<Engine, 'step' | 'draw'> {
  // Each starts at another place in its page, so that they do not slow each other in the cache.
  const [x, y, vx, vy, weight] = [0, 1, 2, 3, 4].map(
    (index) => new Float32Array(new ArrayBuffer(4 * CAPACITY + 4096), index * 704, CAPACITY),
  );
  const lastFrame = new Uint8Array(CAPACITY);
  let [count, frame, random] = [0, 0, 0];

  function expire(): void {
    for (let row = lastFrame.indexOf(frame & 255); row >= 0 && row < count; row = lastFrame.indexOf(frame & 255, row)) {
      const last = --count;
      x[row] = x[last];
      y[row] = y[last];
      vx[row] = vx[last];
      vy[row] = vy[last];
      weight[row] = weight[last];
      lastFrame[row] = lastFrame[last];
    }
  }

  function spawn(fountainX: number, fountainY: number): void {
    const dice = nextRandom(random);
    random = nextRandom(dice);
    const angle = (dice / 2 ** 30 - 0.5) * 1.2;
    const speed = 200 + (random >> 22);
    const row = count++;
    x[row] = fountainX;
    y[row] = fountainY;
    vx[row] = Math.sin(angle) * speed;
    vy[row] = -Math.cos(angle) * speed;
    weight[row] = 1 + ((random >> 14) & 255) / 1024;
    lastFrame[row] = frame + LIFE.least + ((dice >> 10) % LIFE.spread);
  }

  function move(end: number): void {
    for (let row = 0; row < end; row++) {
      const speed = vy[row] + weight[row] * FALL;
      const height = y[row] + speed * STEP;
      x[row] += vx[row] * STEP;
      if (height > BOTTOM) {
        y[row] = BOTTOM;
        vy[row] = speed * REBOUND;
      } else {
        y[row] = height;
        vy[row] = speed;
      }
    }
  }

  return {
    step(fountainX, fountainY) {
      frame++;
      expire();
      for (let spawned = 0; spawned < SPAWNS_A_FRAME && count < CAPACITY; spawned++) spawn(fountainX, fountainY);
      move(count);
    },
    draw(pixels) {
      for (let row = 0; row < count; row++) brighten(pixels, x[row] | 0, y[row] | 0);
    },
  };
}
