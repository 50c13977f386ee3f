// The shooter as an expert would write it without a library: flat typed arrays, and the same checks on handles.
import { Action, BULLETS, CELL, CELLS, drawRocks, RULES, SHIPS, TIMERS, WORLD } from '../../examples/shooter.js';

/** Floats and then words, in a record of 8. A ship's `Next` is the handle of the next ship in its cell. */
const enum Field {
  X = 0,
  Y = 1,
  Vx = 2,
  Vy = 3,
  Team = 4,
  Target = 5,
  Health = 6,
  Next = 7,
}

const enum Word {
  Frame = 0,
  Random = 1,
  Timers = 2,
  Tickets = 3,
  Kills = 4,
}

export function expertShooter() {
  // An engine folds these, and not imports.
  const [world, cell, cells, shipCount, bulletCount] = [WORLD, CELL, CELLS, SHIPS, BULLETS];
  const { bulletSpeed, hitRadius, life, reload, respawn, shipSpeed, sight } = RULES;
  const buffer = new ArrayBuffer(1 << 19);
  let used = 0;
  const words = (count: number): Int32Array => new Int32Array(buffer, (used += 4 * count) - 4 * count, count);
  const [rocks, grid] = [drawRocks(new Uint8Array(1 << 20)), new Int32Array(cells * cells)];
  const keys = new Float64Array(words(2 * TIMERS).buffer, 0, TIMERS);
  const [state, actions, subjects] = [words(8), words(TIMERS), words(TIMERS)];
  const [ships, bullets] = [words(8 * shipCount), words(8 * bulletCount)];
  const [shipFloats, bulletFloats] = [ships, bullets].map(
    ({ byteOffset, length }) => new Float32Array(buffer, byteOffset, length),
  );
  // A handle is a count of uses and a slot, negated once it is freed. The free slots wait in a queue: its head, its size, the slots.
  const [shipHandles, bulletHandles] = [words(512), words(4096)];
  const [freeShips, freeBullets] = [shipCount, bulletCount].map((count) => {
    const queue = words(count + 2);
    queue.set([0, count, ...Array(count).keys()]);
    return queue;
  });

  function alloc(handles: Int32Array, queue: Int32Array): number {
    if (queue[1] === 0) return 0;
    const slot = queue[2 + queue[0]];
    queue[0] = queue[0] + 3 === queue.length ? 0 : queue[0] + 1;
    queue[1]--;
    return (handles[slot] = (-handles[slot] || slot) + handles.length);
  }

  function free(handles: Int32Array, queue: Int32Array, handle: number): void {
    const slot = handle & (handles.length - 1);
    if (handles[slot] !== handle) throw new Error('a stale handle');
    const tail = queue[0] + queue[1]++;
    queue[tail + 2 < queue.length ? tail + 2 : tail + 4 - queue.length] = slot;
    handles[slot] = -handle;
  }

  const hasShip = (handle: number): boolean => handle > 0 && shipHandles[handle & 511] === handle;

  function shipAt(handle: number): number {
    if (!hasShip(handle)) throw new Error('a stale handle');
    return (handle & 511) << 3;
  }

  const random = (): number =>
    ((state[Word.Random] = Math.imul(state[Word.Random], 1664525) + 1013904223) >>> 0) / 2 ** 32;

  /** A key is the frame and then the count of arrivals. */
  function after(frames: number, action: Action, subject: number): void {
    if (state[Word.Timers] === keys.length) throw new Error('too many timers');
    const key = (state[Word.Frame] + frames) * 2 ** 30 + state[Word.Tickets]++;
    let gap = state[Word.Timers]++;
    for (let parent = (gap - 1) >> 1; gap > 0 && keys[parent] > key; gap = parent, parent = (gap - 1) >> 1) {
      keys[gap] = keys[parent];
      actions[gap] = actions[parent];
      subjects[gap] = subjects[parent];
    }
    keys[gap] = key;
    actions[gap] = action;
    subjects[gap] = subject;
  }

  function dropTimer(): void {
    const last = --state[Word.Timers];
    const key = keys[last];
    let gap = 0;
    for (let child = 1; child < last; gap = child, child = 2 * gap + 1) {
      child += +(keys[child + 1] < keys[child]);
      if (keys[child] >= key) break;
      keys[gap] = keys[child];
      actions[gap] = actions[child];
      subjects[gap] = subjects[child];
    }
    keys[gap] = key;
    actions[gap] = actions[last];
    subjects[gap] = subjects[last];
  }

  function spawn(team: number): void {
    const handle = alloc(shipHandles, freeShips);
    const at = shipAt(handle);
    shipFloats[at + Field.X] = random() * world;
    shipFloats[at + Field.Y] = random() * world;
    shipFloats[at + Field.Vx] = random() - 0.5;
    shipFloats[at + Field.Vy] = random() - 0.5;
    ships[at + Field.Team] = team;
    ships[at + Field.Target] = 0;
    ships[at + Field.Health] = 20;
    after(1 + Math.floor(random() * reload), Action.Fire, handle);
  }

  function fire(shooter: number): void {
    if (!hasShip(shooter)) return;
    after(reload, Action.Fire, shooter);
    const handle = alloc(bulletHandles, freeBullets);
    if (handle === 0) return;
    const ship = shipAt(shooter);
    const at = (handle & 4095) << 3;
    const x = random() - 0.5;
    const y = random() - 0.5;
    const scale = bulletSpeed / Math.sqrt(x * x + y * y + 1e-6);
    bulletFloats[at + Field.X] = shipFloats[ship + Field.X];
    bulletFloats[at + Field.Y] = shipFloats[ship + Field.Y];
    bulletFloats[at + Field.Vx] = x * scale;
    bulletFloats[at + Field.Vy] = y * scale;
    bullets[at + Field.Team] = ships[ship + Field.Team];
    bullets[at + Field.Target] = ships[ship + Field.Target];
    after(life, Action.Expire, handle);
  }

  const cellOf = (x: number): number => Math.min(Math.max((x / cell) | 0, 0), cells - 1);

  /** It takes a record and not its floats, so that none is boxed. */
  function nearestEnemy(floats: Float32Array, at: number, team: number, radius: number): number {
    const x = floats[at + Field.X];
    const y = floats[at + Field.Y];
    const left = cellOf(x - radius);
    const right = cellOf(x + radius);
    let nearest = 0;
    let least = radius * radius;
    for (let row = cellOf(y - radius), last = cellOf(y + radius); row <= last; row++) {
      for (let column = left; column <= right; column++) {
        for (let handle = grid[row * cells + column], other = 0; handle !== 0; handle = ships[other + Field.Next]) {
          other = shipAt(handle);
          const dx = shipFloats[other + Field.X] - x;
          const dy = shipFloats[other + Field.Y] - y;
          const distance = dx * dx + dy * dy;
          if (ships[other + Field.Team] === team || ships[other + Field.Health] <= 0 || distance >= least) continue;
          nearest = handle;
          least = distance;
        }
      }
    }
    return nearest;
  }

  function steer(floats: Float32Array, at: number, goal: number, pace: number, share: number): void {
    const dx = shipFloats[goal + Field.X] - floats[at + Field.X];
    const dy = shipFloats[goal + Field.Y] - floats[at + Field.Y];
    const scale = pace / Math.sqrt(dx * dx + dy * dy + 1e-6);
    floats[at + Field.Vx] += (dx * scale - floats[at + Field.Vx]) * share;
    floats[at + Field.Vy] += (dy * scale - floats[at + Field.Vy]) * share;
  }

  function advance(floats: Float32Array, at: number): void {
    const x = floats[at + Field.X] + floats[at + Field.Vx];
    const y = floats[at + Field.Y] + floats[at + Field.Vy];
    floats[at + Field.X] = x < 0 ? x + world : x >= world ? x - world : x;
    floats[at + Field.Y] = y < 0 ? y + world : y >= world ? y - world : y;
  }

  function moveShips(haste: number): void {
    grid.fill(0);
    for (let slot = 0, at = 0; slot < shipCount; slot++, at += 8) {
      if (shipHandles[slot] <= 0) continue;
      const index = cellOf(shipFloats[at + Field.Y]) * cells + cellOf(shipFloats[at + Field.X]);
      ships[at + Field.Next] = grid[index];
      grid[index] = shipHandles[slot];
    }
    for (let slot = 0, at = 0; slot < shipCount; slot++, at += 8) {
      if (shipHandles[slot] <= 0) continue;
      const team = ships[at + Field.Team];
      if (!hasShip(ships[at + Field.Target])) ships[at + Field.Target] = nearestEnemy(shipFloats, at, team, sight);
      if (ships[at + Field.Target] !== 0)
        steer(shipFloats, at, shipAt(ships[at + Field.Target]), shipSpeed + team * haste, 0.01);
      advance(shipFloats, at);
    }
  }

  function moveBullets(): void {
    for (let slot = 0, at = 0; slot < bulletCount; slot++, at += 8) {
      if (bulletHandles[slot] <= 0) continue;
      const target = bullets[at + Field.Target];
      if (hasShip(target)) steer(bulletFloats, at, (target & 511) << 3, bulletSpeed, 0.02);
      advance(bulletFloats, at);
      const victim = nearestEnemy(bulletFloats, at, bullets[at + Field.Team], hitRadius);
      if (victim !== 0) ships[shipAt(victim) + Field.Health]--;
      const square = ((bulletFloats[at + Field.Y] >> 1) & 1023) * 1024 + ((bulletFloats[at + Field.X] >> 1) & 1023);
      if (victim !== 0 || rocks[square] === 1) free(bulletHandles, freeBullets, bulletHandles[slot]);
    }
    for (let slot = 0, at = 0; slot < shipCount; slot++, at += 8) {
      if (shipHandles[slot] <= 0 || ships[at + Field.Health] > 0) continue;
      state[Word.Kills + 1 - ships[at + Field.Team]]++;
      after(respawn, Action.Respawn, ships[at + Field.Team]);
      free(shipHandles, freeShips, shipHandles[slot]);
    }
  }

  function step(haste: number): void {
    const end = (++state[Word.Frame] + 1) * 2 ** 30;
    moveShips(haste);
    while (state[Word.Timers] > 0 && keys[0] < end) {
      const action = actions[0];
      const subject = subjects[0];
      dropTimer();
      if (action === Action.Respawn) spawn(subject);
      else if (action === Action.Fire) fire(subject);
      else if (bulletHandles[subject & 4095] === subject) free(bulletHandles, freeBullets, subject);
    }
    moveBullets();
  }

  state[Word.Random] = 2026;
  for (let index = 0; index < shipCount; index++) spawn(index % 2);
  return {
    bytes: new Uint8Array(buffer),
    step,
    summary: () =>
      `${bulletCount - freeBullets[1]} bullets in flight, score ${state[Word.Kills]} to ${state[Word.Kills + 1]}`,
  };
}
