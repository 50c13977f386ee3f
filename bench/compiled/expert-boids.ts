// The flock of suites/boids.ts as an expert would write it without a library. jz compiles this file too.

const COUNT = 2000;
const SIDE = 9;
const WIDTH = SIDE + 2;
const DT = 1 / 64;
const NEAR = new Int32Array([0, 1, -1, WIDTH, -WIDTH, WIDTH * WIDTH, -WIDTH * WIDTH]);

/** Nine numbers a boid: its place, speed and force. */
const boids = new Float64Array(COUNT * 9);
const cells = new Int32Array(COUNT);
const links = new Int32Array(COUNT);
const grid = new Int32Array(WIDTH * WIDTH * WIDTH);

export function numberAt(index: number): number {
  return boids[index | 0];
}

export function setNumber(index: number, value: number): void {
  boids[index | 0] = +value;
}

function steer(index: number): void {
  const at = index * 9;
  const x = boids[at];
  const y = boids[at + 1];
  const z = boids[at + 2];
  const vx = boids[at + 3];
  const vy = boids[at + 4];
  const vz = boids[at + 5];
  const cell = cells[index];
  let fx = 0;
  let fy = 0;
  let fz = 0;
  for (let side = 0; side < 7; side++) {
    for (let other = grid[cell + NEAR[side]]; other >= 0; other = links[other]) {
      const to = other * 9;
      const dx = x - boids[to];
      const dy = y - boids[to + 1];
      const dz = z - boids[to + 2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (other === index || squared > 1) continue;
      const push = 0.3 / (squared + 0.01) - 0.1;
      fx = fx + dx * push + (boids[to + 3] - vx) * 0.05;
      fy = fy + dy * push + (boids[to + 4] - vy) * 0.05;
      fz = fz + dz * push + (boids[to + 5] - vz) * 0.05;
    }
  }
  boids[at + 6] = fx;
  boids[at + 7] = fy;
  boids[at + 8] = fz;
}

export function stepFlock(): void {
  grid.fill(-1);
  for (let index = 0, at = 0; index < COUNT; index++, at += 9) {
    const cell = ((boids[at] + 1) | 0) + WIDTH * (((boids[at + 1] + 1) | 0) + WIDTH * ((boids[at + 2] + 1) | 0));
    cells[index] = cell;
    links[index] = grid[cell];
    grid[cell] = index;
  }
  for (let index = 0; index < COUNT; index++) steer(index);
  for (let at = 0; at < COUNT * 9; at += 9) {
    const vx = boids[at + 3] + boids[at + 6] * DT;
    const vy = boids[at + 4] + boids[at + 7] * DT;
    const vz = boids[at + 5] + boids[at + 8] * DT;
    const brake = Math.min(1.5 / Math.sqrt(vx * vx + vy * vy + vz * vz), 1);
    const x = boids[at] + (boids[at + 3] = vx * brake) * DT;
    const y = boids[at + 1] + (boids[at + 4] = vy * brake) * DT;
    const z = boids[at + 2] + (boids[at + 5] = vz * brake) * DT;
    boids[at] = x - Math.floor(x / SIDE) * SIDE;
    boids[at + 1] = y - Math.floor(y / SIDE) * SIDE;
    boids[at + 2] = z - Math.floor(z / SIDE) * SIDE;
  }
}
