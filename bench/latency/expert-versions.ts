// The game and the server as an expert would write them without a library: typed arrays, and no allocation once running.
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

const [MAX_NAMES, MAX_LINES, MAX_NAME_BYTES] = [4096, 1 << 16, 100];
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Hashes a name while it scans it. Unlike the example, it trusts its clients not to choose names that collide. */
export function expertMetrics() {
  const slots = new Int32Array(2 * MAX_NAMES);
  const names = new Uint8Array(MAX_NAMES * MAX_NAME_BYTES);
  const starts = new Int32Array(MAX_NAMES + 1);
  /** The count, sum, least and greatest value of each name. */
  const totals = new Float64Array(4 * MAX_NAMES);
  const [ids, values] = [new Int32Array(MAX_LINES), new Float64Array(MAX_LINES)];
  let known = 0;

  function idOf(body: Uint8Array, first: number, end: number, hash: number): number {
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) {
        if (known === MAX_NAMES || end - first > MAX_NAME_BYTES) return -1;
        names.set(body.subarray(first, end), starts[known]);
        starts[known + 1] = starts[known] + end - first;
        slots[slot] = ++known;
      }
      const id = slots[slot] - 1;
      const distance = starts[id] - first;
      let at = first;
      while (at < end && names[at + distance] === body[at]) at++;
      if (at === end && end + distance === starts[id + 1]) return id;
    }
  }

  /** Reads the number in [first, end) into `values[line]`. Any but a short decimal goes to the engine. */
  function parse(body: Buffer, first: number, end: number, line: number): void {
    let digits = 0;
    let point = end - 1;
    let isShort = end > first && end - first < 16;
    for (let at = first; at < end && isShort; at++) {
      const digit = body[at] - 48;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (body[at] === 46 && point === end - 1 && at > first) point = at;
      else isShort = false;
    }
    values[line] = isShort
      ? digits / POWERS_OF_TEN[end - 1 - point]
      : Number(body.toString('latin1', first, end) || 'x');
  }

  /** All or nothing. Returns -1 for a malformed body. */
  function ingest(body: Buffer): number {
    let lines = 0;
    for (let at = 0; at < body.length; at++) {
      if (body[at] === 10) continue;
      const first = at;
      let hash = 0x1c9dc5;
      for (; at < body.length && body[at] > 32; at++) hash = Math.imul(hash ^ body[at], 0x01000193);
      if (at === first || body[at] !== 32 || lines === MAX_LINES) return -1;
      ids[lines] = idOf(body, first, at, hash >>> 8);
      const digits = ++at;
      while (at < body.length && body[at] !== 10) at++;
      parse(body, digits, at, lines);
      if (ids[lines] < 0 || !Number.isFinite(values[lines++])) return -1;
    }
    for (let line = 0; line < lines; line++) {
      const at = 4 * ids[line];
      const value = values[line];
      if (totals[at] === 0 || value < totals[at + 2]) totals[at + 2] = value;
      if (totals[at] === 0 || value > totals[at + 3]) totals[at + 3] = value;
      totals[at + 1] += value;
      totals[at]++;
    }
    return lines;
  }

  return { ingest, sum: (): number => totals.reduce((total, value, at) => (at % 4 === 1 ? total + value : total), 0) };
}
