// A flock whose members steer by their neighbours in a grid, written with vector helpers.
// The two contenders have the same text, but for how they reach a boid: an engine must not share code between them.
'use flatarena';

import { Arena, type Cursor, f64, forEachN, i32, NULL, ptr, struct } from 'flatarena';
import { type Backend, type Row, randomWords, sum } from '../row.js';

const COUNT = 5000;
/** The world is a cube of this many cells a side, each as wide as a boid can see. */
const SIDE = 12;
const MAX_SPEED = 1.5;
const DT = 1 / 64;

const Vec3 = struct({ x: f64, y: f64, z: f64 });
const Boid = struct({ at: Vec3, speed: Vec3, force: Vec3, cell: i32, next: ptr });
type Vector = Cursor<typeof Vec3>;

class PlainVector {
  x = 0.5;
  y = 0.5;
  z = 0.5;
}

class PlainBoid {
  readonly at = new PlainVector();
  readonly speed = new PlainVector();
  readonly force = new PlainVector();
  cell = 0;
  next: PlainBoid | null = null;
}

/** A cell's own number and those of the six that touch it, as differences. The grid has an empty layer all round. */
const nearIn = (side: number): number[] => [0, 1, -1, side + 2, -side - 2, (side + 2) ** 2, -((side + 2) ** 2)];
const words = randomWords(COUNT * 6);

export function place(boid: { at: PlainVector; speed: PlainVector }, index: number, side: number): void {
  for (const [axis, name] of (['x', 'y', 'z'] as const).entries()) {
    boid.at[name] = (words[index * 6 + axis] / 2 ** 32) * side;
    boid.speed[name] = words[index * 6 + axis + 3] / 2 ** 31 - 1;
  }
}

export function cursorFlock(backend: Backend, count: number, side: number) {
  const arena = new Arena(count * Boid.size + (1 << 14), { backend });
  const boids = arena.view(Boid);
  const first = boids.alloc(count);
  const [boid, other] = [boids.cursor(), boids.cursor()];
  const [grid, near] = [(side + 2) ** 3, 7].map((length) => arena.typedArray(Int32Array, length));
  near.set(nearIn(side));

  const addScaled = (to: Vector, from: Vector, factor: number): void => {
    to.x += from.x * factor;
    to.y += from.y * factor;
    to.z += from.z * factor;
  };
  const addDifference = (to: Vector, a: Vector, b: Vector, factor: number): void => {
    to.x += (a.x - b.x) * factor;
    to.y += (a.y - b.y) * factor;
    to.z += (a.z - b.z) * factor;
  };
  const scale = (vector: Vector, factor: number): void => {
    vector.x *= factor;
    vector.y *= factor;
    vector.z *= factor;
  };
  const squaredDistance = (a: Vector, b: Vector): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
  const length = (vector: Vector): number => Math.sqrt(vector.x ** 2 + vector.y ** 2 + vector.z ** 2);
  const wrapped = (value: number): number => value - Math.floor(value / side) * side;

  function enter(p: number): void {
    boid.seek(p);
    boid.cell = ((boid.at.x + 1) | 0) + (side + 2) * (((boid.at.y + 1) | 0) + (side + 2) * ((boid.at.z + 1) | 0));
    boid.next = grid[boid.cell];
    grid[boid.cell] = p;
  }

  function steer(p: number): void {
    boid.seek(p);
    scale(boid.force, 0);
    for (let way = 0; way < near.length; way++) {
      for (let q = grid[boid.cell + near[way]]; q !== NULL; q = other.next) {
        other.seek(q);
        const squared = squaredDistance(boid.at, other.at);
        if (q === p || squared > 1) continue;
        addDifference(boid.force, boid.at, other.at, 0.3 / (squared + 0.01) - 0.1);
        addDifference(boid.force, other.speed, boid.speed, 0.05);
      }
    }
  }

  function fly(p: number): void {
    boid.seek(p);
    addScaled(boid.speed, boid.force, DT);
    scale(boid.speed, Math.min(MAX_SPEED / length(boid.speed), 1));
    addScaled(boid.at, boid.speed, DT);
    boid.at.x = wrapped(boid.at.x);
    boid.at.y = wrapped(boid.at.y);
    boid.at.z = wrapped(boid.at.z);
  }

  const nth = (index: number): Cursor<typeof Boid> => {
    boid.seek(boids.at(first, index));
    return boid;
  };
  return {
    arena,
    reset(): void {
      for (let index = 0; index < count; index++) place(nth(index), index, side);
    },
    total: () => sum(count, (index) => nth(index).at.x + boid.at.y + boid.speed.z),
    run(): void {
      grid.fill(NULL);
      forEachN(boids, first, count, enter);
      forEachN(boids, first, count, steer);
      forEachN(boids, first, count, fly);
    },
  };
}

function objectFlock(): Omit<ReturnType<typeof cursorFlock>, 'arena'> {
  const boids = Array.from({ length: COUNT }, () => new PlainBoid());
  const grid = Array.from({ length: (SIDE + 2) ** 3 }, (): PlainBoid | null => null);
  const NEAR = Int32Array.from(nearIn(SIDE));

  const addScaled = (to: PlainVector, from: PlainVector, factor: number): void => {
    to.x += from.x * factor;
    to.y += from.y * factor;
    to.z += from.z * factor;
  };
  const addDifference = (to: PlainVector, a: PlainVector, b: PlainVector, factor: number): void => {
    to.x += (a.x - b.x) * factor;
    to.y += (a.y - b.y) * factor;
    to.z += (a.z - b.z) * factor;
  };
  const scale = (vector: PlainVector, factor: number): void => {
    vector.x *= factor;
    vector.y *= factor;
    vector.z *= factor;
  };
  const squaredDistance = (a: PlainVector, b: PlainVector): number =>
    (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
  const length = (vector: PlainVector): number => Math.sqrt(vector.x ** 2 + vector.y ** 2 + vector.z ** 2);
  const wrapped = (value: number): number => value - Math.floor(value / SIDE) * SIDE;

  function enter(boid: PlainBoid): void {
    boid.cell = ((boid.at.x + 1) | 0) + (SIDE + 2) * (((boid.at.y + 1) | 0) + (SIDE + 2) * ((boid.at.z + 1) | 0));
    boid.next = grid[boid.cell];
    grid[boid.cell] = boid;
  }

  function steer(boid: PlainBoid): void {
    scale(boid.force, 0);
    for (let side = 0; side < NEAR.length; side++) {
      for (let other = grid[boid.cell + NEAR[side]]; other !== null; other = other.next) {
        const squared = squaredDistance(boid.at, other.at);
        if (other === boid || squared > 1) continue;
        addDifference(boid.force, boid.at, other.at, 0.3 / (squared + 0.01) - 0.1);
        addDifference(boid.force, other.speed, boid.speed, 0.05);
      }
    }
  }

  function fly(boid: PlainBoid): void {
    addScaled(boid.speed, boid.force, DT);
    scale(boid.speed, Math.min(MAX_SPEED / length(boid.speed), 1));
    addScaled(boid.at, boid.speed, DT);
    boid.at.x = wrapped(boid.at.x);
    boid.at.y = wrapped(boid.at.y);
    boid.at.z = wrapped(boid.at.z);
  }

  return {
    reset: () => boids.forEach((boid, index) => place(boid, index, SIDE)),
    total: () => sum(COUNT, (index) => boids[index].at.x + boids[index].at.y + boids[index].speed.z),
    run(): void {
      grid.fill(null);
      for (let index = 0; index < COUNT; index++) enter(boids[index]);
      for (let index = 0; index < COUNT; index++) steer(boids[index]);
      for (let index = 0; index < COUNT; index++) fly(boids[index]);
    },
  };
}

export function boidsRow(backend: Backend): Row {
  const flocks = [cursorFlock(backend, COUNT, SIDE), objectFlock()];
  return {
    operations: COUNT,
    flatarena: flocks[0].run,
    peers: [{ name: 'plain objects', run: flocks[1].run }],
    agree: () => flocks.map(({ total }) => total()),
    reset: () => flocks.map(({ reset }) => reset()),
  };
}
