// The flock of suites/boids.ts in AssemblyScript, with no bounds checks.

const COUNT = 2000;
const SIDE = 9;
const WIDTH = SIDE + 2;
const DT: f64 = 1.0 / 64;
const NEAR: StaticArray<i32> = [0, 1, -1, WIDTH, -WIDTH, WIDTH * WIDTH, -WIDTH * WIDTH];

class Boid {
  x: f64 = 0;
  y: f64 = 0;
  z: f64 = 0;
  vx: f64 = 0;
  vy: f64 = 0;
  vz: f64 = 0;
  fx: f64 = 0;
  fy: f64 = 0;
  fz: f64 = 0;
  cell: i32 = 0;
  next: Boid | null = null;
}

const boids = new StaticArray<Boid>(COUNT);
const grid = new StaticArray<Boid | null>(WIDTH * WIDTH * WIDTH);
for (let index = 0; index < COUNT; index++) boids[index] = new Boid();

/** Where its six numbers lie, from x to vz. */
export function boidAt(index: i32): usize {
  return changetype<usize>(boids[index]);
}

function wrapped(value: f64): f64 {
  return value - Math.floor(value / SIDE) * SIDE;
}

function steer(boid: Boid): void {
  let fx = boid.fx * 0;
  let fy = boid.fy * 0;
  let fz = boid.fz * 0;
  for (let side = 0; side < 7; side++) {
    for (let other = grid[boid.cell + NEAR[side]]; other !== null; other = changetype<Boid>(other).next) {
      const dx = boid.x - other.x;
      const dy = boid.y - other.y;
      const dz = boid.z - other.z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (other === boid || squared > 1) continue;
      const push = 0.3 / (squared + 0.01) - 0.1;
      fx = fx + dx * push + (other.vx - boid.vx) * 0.05;
      fy = fy + dy * push + (other.vy - boid.vy) * 0.05;
      fz = fz + dz * push + (other.vz - boid.vz) * 0.05;
    }
  }
  boid.fx = fx;
  boid.fy = fy;
  boid.fz = fz;
}

export function stepFlock(): void {
  grid.fill(null);
  for (let index = 0; index < COUNT; index++) {
    const boid = boids[index];
    boid.cell = i32(boid.x + 1) + WIDTH * (i32(boid.y + 1) + WIDTH * i32(boid.z + 1));
    boid.next = grid[boid.cell];
    grid[boid.cell] = boid;
  }
  for (let index = 0; index < COUNT; index++) steer(boids[index]);
  for (let index = 0; index < COUNT; index++) {
    const boid = boids[index];
    const vx = boid.vx + boid.fx * DT;
    const vy = boid.vy + boid.fy * DT;
    const vz = boid.vz + boid.fz * DT;
    const brake = Math.min(1.5 / Math.sqrt(vx * vx + vy * vy + vz * vz), 1);
    boid.x = wrapped(boid.x + (boid.vx = vx * brake) * DT);
    boid.y = wrapped(boid.y + (boid.vy = vy * brake) * DT);
    boid.z = wrapped(boid.z + (boid.vz = vz * brake) * DT);
  }
}
