import { Arena, addScaledN, Columns, f32, find, i32, noInline, struct, u8 } from 'flatarena';
import { brighten, CAPACITY, DT, type Engine, GRAVITY, HISTORY, LIFE, nextRandom, SPAWNS_A_FRAME } from './rules.js';

const Particle = struct({ x: f32, y: f32, vx: f32, vy: f32, weight: f32, lastFrame: u8 });
const Counters = struct({ count: i32, frame: i32, random: i32 });

/** Filled anew for each spawn. A literal would share its shape with the struct's above, and so box its floats. */
class Spark {
  x = 0.5;
  y = 0.5;
  vx = 0.5;
  vy = 0.5;
  weight = 0.5;
  lastFrame = 0;
}

export function arenaEngine(): Engine {
  const arena = new Arena(CAPACITY * Particle.size);
  const particles = new Columns(arena, Particle, CAPACITY);
  const { x, y, vx, vy, weight, lastFrame } = particles.fields;
  const { count, frame, random } = arena.view(Counters).fields;
  const counters = arena.view(Counters).alloc();
  const floats = arena.view(f32);
  const [xs, ys] = [x.typedArray(Float32Array), y.typedArray(Float32Array)];
  const history = Array.from({ length: HISTORY }, () => new Uint8Array(arena.snapshotSize));
  // Writing each one now spares the first saves the cost of fresh memory.
  for (const bytes of history) arena.snapshot(bytes);
  const spark = new Spark();

  function spawn(index: number, fountainX: number, fountainY: number): void {
    const dice = nextRandom(random.get(counters));
    const more = nextRandom(dice);
    random.set(counters, more);
    const angle = (dice / 2 ** 30 - 0.5) * 1.2;
    const speed = 200 + (more >> 22);
    spark.x = fountainX;
    spark.y = fountainY;
    spark.vx = Math.sin(angle) * speed;
    spark.vy = -Math.cos(angle) * speed;
    spark.weight = 1 + ((more >> 14) & 255) / 1024;
    spark.lastFrame = frame.get(counters) + LIFE.least + ((dice >> 10) % LIFE.spread);
    particles.set(index, spark);
  }

  /** Removes the particles whose time has come. A search for a byte runs on SIMD. */
  function expire(now: number, before: number): number {
    const { first, view } = lastFrame;
    let live = before;
    for (let p = find(view, first, first + live, now); p < first + live; p = find(view, p, first + live, now)) {
      particles.copyRow(--live, p - first);
    }
    return live;
  }

  const move = noInline((live: number): void => {
    addScaledN(floats, weight.first, live, vy.first, GRAVITY * DT);
    addScaledN(floats, vx.first, live, x.first, DT);
    addScaledN(floats, vy.first, live, y.first, DT);
  });

  return {
    get count() {
      return count.get(counters);
    },
    get frame() {
      return frame.get(counters);
    },
    step(fountainX, fountainY) {
      frame.set(counters, frame.get(counters) + 1);
      let live = expire(frame.get(counters) & 255, count.get(counters));
      for (const most = Math.min(live + SPAWNS_A_FRAME, CAPACITY); live < most; live++)
        spawn(live, fountainX, fountainY);
      count.set(counters, live);
      move(live);
    },
    draw(pixels) {
      for (let index = count.get(counters) - 1; index >= 0; index--) brighten(pixels, xs[index] | 0, ys[index] | 0);
    },
    save: (slot) => arena.snapshot(history[slot]),
    load: (slot) => arena.restore(history[slot]),
  };
}
