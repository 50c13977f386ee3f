import { Arena, Columns, f32, find, i32, struct, u8 } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import {
  BOUNCE,
  brighten,
  CAPACITY,
  DT,
  type Engine,
  FLOOR,
  GRAVITY,
  HISTORY,
  LIFE,
  nextRandom,
  SPAWNS_A_FRAME,
} from './rules.js';

const Particle = struct({ x: f32, y: f32, vx: f32, vy: f32, weight: f32, lastFrame: u8 });
const Game = struct({ count: i32, frame: i32, random: i32 });
/** The speed that a particle of weight 1 gains in a frame. */
const FALL = GRAVITY * DT;

export function arenaEngine(): Engine {
  const arena = new Arena(CAPACITY * Particle.size);
  const particles = new Columns(arena, Particle, CAPACITY);
  const { lastFrame } = particles.fields;
  const particle = particles.cursor();
  const game = arena.view(Game).cursor();
  game.seek(arena.view(Game).alloc());
  const history = Array.from({ length: HISTORY }, () => new Uint8Array(arena.snapshotSize));
  // Writing each one now spares the first saves the cost of fresh memory.
  for (const bytes of history) arena.snapshot(bytes);

  function spawn(fountainX: number, fountainY: number): void {
    const dice = nextRandom(game.random);
    game.random = nextRandom(dice);
    const angle = (dice / 2 ** 30 - 0.5) * 1.2;
    const speed = 200 + (game.random >> 22);
    particle.seek(game.count++);
    particle.x = fountainX;
    particle.y = fountainY;
    particle.vx = Math.sin(angle) * speed;
    particle.vy = -Math.cos(angle) * speed;
    particle.weight = 1 + ((game.random >> 14) & 255) / 1024;
    particle.lastFrame = game.frame + LIFE.least + ((dice >> 10) % LIFE.spread);
  }

  /** Removes the particles whose time has come. A search for a byte runs on SIMD. */
  function expire(): void {
    const { first, view } = lastFrame;
    const now = game.frame & 255;
    let p = find(view, first, first + game.count, now);
    while (p < first + game.count) {
      particles.copyRow(--game.count, p - first);
      p = find(view, p, first + game.count, now);
    }
  }

  /** Every particle moves alike, so this is one SIMD loop. */
  const move = vectorize(particles, {}, (p) => {
    const vy = p.vy.add(p.weight.mul(FALL));
    const y = p.y.add(vy.mul(DT));
    const isBouncing = y.gt(FLOOR);
    return { x: p.x.add(p.vx.mul(DT)), y: y.min(FLOOR), vy: isBouncing.select(vy.mul(-BOUNCE), vy) };
  });

  return {
    get count() {
      return game.count;
    },
    get frame() {
      return game.frame;
    },
    step(fountainX, fountainY) {
      game.frame++;
      expire();
      for (let spawned = 0; spawned < SPAWNS_A_FRAME && game.count < CAPACITY; spawned++) spawn(fountainX, fountainY);
      move.run(0, game.count);
    },
    draw(pixels) {
      for (let row = 0; row < game.count; row++) {
        particle.seek(row);
        brighten(pixels, particle.x | 0, particle.y | 0);
      }
    },
    save: (slot) => arena.snapshot(history[slot]),
    load: (slot) => arena.restore(history[slot]),
  };
}
