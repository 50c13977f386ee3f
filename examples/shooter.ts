// Two fleets of 250 ships fight with homing bullets among rocks. A frame is one compiled function.
'use flatarena';

import {
  Arena,
  type Cursor,
  f32,
  type Handle,
  HashMap,
  i32,
  NULL,
  Pool,
  PriorityQueue,
  struct,
  u8,
  u32,
} from 'flatarena';
import { type CompileOptions, compile } from 'flatarena/compile';

export const SHIPS = 500;
export const BULLETS = 4000;
export const TIMERS = 8000;
/** The world is a square, whose edges join. */
export const WORLD = 2048;
export const CELL = 64;
export const CELLS = WORLD / CELL;
export const RULES = Object.freeze({
  shipSpeed: 1.5,
  bulletSpeed: 2.5,
  sight: 96,
  hitRadius: 2,
  reload: 12,
  life: 150,
  respawn: 30,
});

export enum Action {
  Fire,
  Expire,
  Respawn,
}

const Point = struct({ x: f32, y: f32 });
const Ship = struct({ at: Point, speed: Point, team: u8, health: i32, target: u32, nextInCell: u32 });
const Bullet = struct({ at: Point, speed: Point, team: u8, target: u32 });
const Timer = struct({ frame: i32, action: u8, subject: u32 });
const Clock = struct({ frame: i32, random: u32 });

type Body = Pick<Cursor<typeof Bullet>, 'at' | 'speed'>;

class Vec {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}

  static between(from: Vec | Body['at'], to: Vec | Body['at']): Vec {
    return new Vec(to.x - from.x, to.y - from.y);
  }

  get squaredLength(): number {
    return this.x * this.x + this.y * this.y;
  }

  withLength(length: number): Vec {
    const scale = length / Math.sqrt(this.squaredLength + 1e-6);
    return new Vec(this.x * scale, this.y * scale);
  }
}

const wrapped = (x: number): number => (x < 0 ? x + WORLD : x >= WORLD ? x - WORLD : x);
const cellOf = (x: number): number => Math.min(Math.max(Math.floor(x / CELL), 0), CELLS - 1);

function steer({ at, speed }: Body, goal: Body['at'], pace: number, share: number): void {
  const wanted = Vec.between(at, goal).withLength(pace);
  speed.x += (wanted.x - speed.x) * share;
  speed.y += (wanted.y - speed.y) * share;
}

function advance({ at, speed }: Body): void {
  at.x = wrapped(at.x + speed.x);
  at.y = wrapped(at.y + speed.y);
}

/** A byte for each square of 2 × 2, which is 1 for a rock. */
export function drawRocks(rocks: Uint8Array): Uint8Array {
  for (let index = 0; index < rocks.length; index += 997) rocks[index] = 1;
  return rocks;
}

class Battle {
  private readonly ships: Pool<typeof Ship>;
  readonly bullets: Pool<typeof Bullet>;
  readonly kills: HashMap<number>;
  private readonly timers: PriorityQueue<typeof Timer>;
  private readonly clock: Cursor<typeof Clock>;
  private readonly ship: Cursor<typeof Ship>;
  private readonly other: Cursor<typeof Ship>;
  private readonly bullet: Cursor<typeof Bullet>;

  /** All that a frame changes lies in `state`, the random numbers too. The grid is made anew in each frame. */
  constructor(
    state: Arena,
    private readonly rocks: Uint8Array,
    private readonly grid: Uint32Array,
  ) {
    this.ships = new Pool(state.view(Ship), SHIPS);
    this.bullets = new Pool(state.view(Bullet), BULLETS);
    this.kills = new HashMap(state.view(i32), 2, { seed: 1 });
    this.timers = new PriorityQueue(state.view(Timer).fields.frame, TIMERS);
    this.ship = this.ships.view.cursor();
    this.other = this.ships.view.cursor();
    this.bullet = this.bullets.view.cursor();
    this.clock = state.view(Clock).cursor();
    this.clock.seek(state.view(Clock).alloc());
    this.clock.random = 2026;
    for (let index = 0; index < SHIPS; index++) this.spawn(index % 2);
  }

  /** `haste` is the second player's input, by which that fleet flies faster. */
  step(haste: number): void {
    this.clock.frame++;
    this.fillGrid();
    this.moveShips(haste);
    this.runTimers();
    this.moveBullets();
  }

  private random(): number {
    this.clock.random = Math.imul(this.clock.random, 1664525) + 1013904223;
    return this.clock.random / 2 ** 32;
  }

  private after(frames: number, action: Action, subject: number): void {
    this.timers.push({ frame: this.clock.frame + frames, action, subject });
  }

  private spawn(team: number): void {
    const handle = this.ships.alloc();
    const at = { x: this.random() * WORLD, y: this.random() * WORLD };
    const speed = { x: this.random() - 0.5, y: this.random() - 0.5 };
    this.ships.view.set(this.ships.offsetOf(handle), { at, speed, team, health: 20, target: NULL, nextInCell: NULL });
    this.after(1 + Math.floor(this.random() * RULES.reload), Action.Fire, handle);
  }

  private fillGrid(): void {
    const { grid, ship } = this;
    grid.fill(NULL);
    this.ships.forEach((p, handle) => {
      ship.seek(p);
      const cell = cellOf(ship.at.y) * CELLS + cellOf(ship.at.x);
      ship.nextInCell = grid[cell];
      grid[cell] = handle;
    });
  }

  private nearestEnemy({ x, y }: Body['at'], team: number, radius: number): Handle {
    const { grid, other, ships } = this;
    const here = new Vec(x, y);
    let nearest = NULL;
    let least = radius * radius;
    for (let row = cellOf(y - radius); row <= cellOf(y + radius); row++) {
      for (let column = cellOf(x - radius); column <= cellOf(x + radius); column++) {
        for (let handle = grid[row * CELLS + column]; handle !== NULL; handle = other.nextInCell) {
          other.seek(ships.offsetOf(handle));
          const distance = Vec.between(here, other.at).squaredLength;
          if (other.team === team || other.health <= 0 || distance >= least) continue;
          nearest = handle;
          least = distance;
        }
      }
    }
    return nearest;
  }

  private moveShips(haste: number): void {
    const { other, ship, ships } = this;
    ships.forEach((p) => {
      ship.seek(p);
      if (!ships.has(ship.target)) ship.target = this.nearestEnemy(ship.at, ship.team, RULES.sight);
      if (ship.target !== NULL) {
        other.seek(ships.offsetOf(ship.target));
        steer(ship, other.at, RULES.shipSpeed + ship.team * haste, 0.01);
      }
      advance(ship);
    });
  }

  private runTimers(): void {
    const { bullets, timers } = this;
    while (timers.size > 0 && timers.view.fields.frame.get(timers.peek()) <= this.clock.frame) {
      const { action, subject } = timers.pop();
      if (action === Action.Respawn) this.spawn(subject);
      else if (action === Action.Fire) this.fire(subject);
      else if (bullets.has(subject)) bullets.free(subject);
    }
  }

  private fire(shooter: Handle): void {
    const { bullets, ship, ships } = this;
    if (!ships.has(shooter)) return;
    this.after(RULES.reload, Action.Fire, shooter);
    const handle = bullets.tryAlloc();
    if (handle === NULL) return;
    ship.seek(ships.offsetOf(shooter));
    const speed = new Vec(this.random() - 0.5, this.random() - 0.5).withLength(RULES.bulletSpeed);
    bullets.view.set(bullets.offsetOf(handle), { at: ship.at, speed, team: ship.team, target: ship.target });
    this.after(RULES.life, Action.Expire, handle);
  }

  private moveBullets(): void {
    const { bullet, bullets, other, ships } = this;
    bullets.forEach((p, handle) => {
      bullet.seek(p);
      if (ships.has(bullet.target)) {
        other.seek(ships.offsetOf(bullet.target));
        steer(bullet, other.at, RULES.bulletSpeed, 0.02);
      }
      advance(bullet);
      const victim = this.nearestEnemy(bullet.at, bullet.team, RULES.hitRadius);
      if (victim !== NULL) {
        other.seek(ships.offsetOf(victim));
        other.health--;
      }
      if (victim !== NULL || this.isRock(bullet.at)) bullets.free(handle);
    });
    // The grid links the ships, so none goes before all the bullets have moved.
    ships.forEach((p, handle) => {
      other.seek(p);
      if (other.health > 0) return;
      this.kills.set(1 - other.team, this.kills.get(1 - other.team, 0) + 1);
      this.after(RULES.respawn, Action.Respawn, other.team);
      ships.free(handle);
    });
  }

  private isRock({ x, y }: Body['at']): boolean {
    return this.rocks[((y >> 1) & 1023) * 1024 + ((x >> 1) & 1023)] === 1;
  }
}

export function createShooter(options: CompileOptions = {}) {
  const arena = new Arena(1 << 21);
  const rocks = drawRocks(arena.typedArray(Uint8Array, 1 << 20));
  // Snapshots and checksums of the child leave the level out.
  const state = arena.child(1 << 19);
  const battle = new Battle(state, rocks, arena.typedArray(Uint32Array, CELLS * CELLS));
  const { bullets, kills } = battle;
  return {
    state,
    step: compile(arena, (haste: number) => battle.step(haste), options),
    summary: () => `${bullets.size} bullets in flight, score ${kills.get(0, 0)} to ${kills.get(1, 0)}`,
  };
}
