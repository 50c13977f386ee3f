// The telemetry parser as an expert would write it without a library: typed arrays, and no allocation once running.
const [MAX_NAMES, MAX_LINES, MAX_NAME_BYTES] = [4096, 1 << 16, 100];
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

const KEYS = Int32Array.of(0x1234567, 0x7654321);

/** HalfSipHash-1-3, as flatarena's tables use. */
function keyedHash(body: Uint8Array, first: number, end: number): number {
  let v0 = KEYS[0];
  let v1 = KEYS[1];
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  // A round for each word, one for the rest and the size, and three to finish.
  for (let at = first, left = ((end - first) >> 2) + 4; left > 0; left--, at += 4) {
    let word = 0;
    if (left > 4) {
      word = body[at] | (body[at + 1] << 8) | (body[at + 2] << 16) | (body[at + 3] << 24);
    } else if (left === 4) {
      for (let tail = end - 1; tail >= at; tail--) word = (word << 8) | body[tail];
      word |= (end - first) << 24;
    }
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
    if (left === 4) v2 ^= 0xff;
  }
  return v1 ^ v3;
}

/** Unless it `isSafe`, it hashes a name as it scans it, with a hash that a client could make collide. */
export function expertMetrics(isSafe: boolean) {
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
  function parse(body: Uint8Array, first: number, end: number, line: number): void {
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
      : Number(String.fromCharCode(...body.subarray(first, end)) || 'x');
  }

  /** All or nothing. Returns -1 for a malformed body. */
  function ingest(body: Uint8Array): number {
    let lines = 0;
    for (let at = 0; at < body.length; at++) {
      if (body[at] === 10) continue;
      const first = at;
      let hash = 0x1c9dc5;
      if (isSafe) {
        while (at < body.length && body[at] > 32) at++;
        hash = keyedHash(body, first, at);
      } else {
        for (; at < body.length && body[at] > 32; at++) hash = Math.imul(hash ^ body[at], 0x01000193);
      }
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

  return {
    ingest,
    totals,
    sum: (): number => totals.reduce((total, value, at) => (at % 4 === 1 ? total + value : total), 0),
  };
}
