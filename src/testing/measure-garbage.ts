import { outOfLine } from '../engine/out-of-line.js';
import { requireBetween, requireFunction, requireOptions } from '../support/checks.js';
import { bytesAllocatedBy, codeBytes, emptyYoungSpace, requireMeter } from './heap-meter.js';

/** The options of `measureGarbage` and `findGarbage`. */
export interface GarbageOptions {
  /** How many calls are measured. The default is 100,000, or as many as take a second if that is fewer. */
  readonly calls?: number;
  /** The longest that the engine may take to optimise the work first. The default is 3,000. */
  readonly warmUpMs?: number;
}

const WINDOW = { calls: 100_000, ms: 1000 };
/** The clock is read between rounds of at most this length, and so is the heap. */
const ROUND = { calls: 10_000, ms: 10 };
/** A compiler in the background may be about to finish, so the warm-up ends early only after this much quiet. */
const QUIET_MS = 100;
/** More than the engine's compiling can account for. */
const COMPILER_BYTES = 1 << 18;

// Unlike Date and performance, this is left alone by most of the fake clocks of tests.
const now = (): number => process.uptime() * 1000;

export interface Measurement {
  /** The work, as it was called. */
  readonly call: () => void;
  readonly calls: number;
  readonly bytes: number;
}

// Calls the work until it has allocated nothing for a window's length, or the time is up. Returns how many calls that
// took, and the window's length.
function warmUp(
  call: () => void,
  options: GarbageOptions,
  deadline: number,
  before: number,
): { made: number; calls: number } {
  let quiet = { since: now(), calls: 0 };
  for (let round = 1, made = before + 1; ; made += round) {
    const start = now();
    const isClean = bytesAllocatedBy(call, round) === 0;
    const end = now();
    const callsIn = (ms: number): number => Math.ceil((round * ms) / Math.max(end - start, 1e-3));
    // Allocating again after a long quiet may be an array or map that doubles. As many calls again will show that.
    const isSporadic = !isClean && quiet.calls >= WINDOW.calls;
    const calls = options.calls ?? (isSporadic ? made : Math.min(WINDOW.calls, callsIn(WINDOW.ms)));
    quiet = isClean ? { since: quiet.since, calls: quiet.calls + round } : { since: end, calls: 0 };
    if (isSporadic || end >= deadline || (quiet.calls >= calls && end - quiet.since >= QUIET_MS))
      return { made, calls };
    round = Math.min(2 * round, ROUND.calls, callsIn(Math.min(ROUND.ms, deadline - end)));
  }
}

export function measureWork(operation: string, work: () => void, options: GarbageOptions): Measurement {
  requireFunction(operation, work);
  requireOptions(operation, options, ['calls', 'warmUpMs']);
  const { warmUpMs = 3000 } = options;
  if (options.calls !== undefined) requireBetween(operation, 'calls', options.calls, 1, 2 ** 30);
  requireBetween(operation, 'warmUpMs', warmUpMs, 0, 2 ** 30);
  requireMeter(operation);
  // Inlined into the loop, the work could lose allocations that it makes everywhere else.
  const call = outOfLine(work);
  const deadline = now() + warmUpMs;
  for (let total = 0; ; ) {
    const { made, calls } = warmUp(call, options, deadline, total);
    total = made + calls;
    emptyYoungSpace();
    const code = codeBytes();
    const bytes = bytesAllocatedBy(call, calls);
    // Installing code allocates a little. While the engine does that, the warm-up goes on, even after a clean window.
    if (now() >= deadline || bytes > COMPILER_BYTES || codeBytes() === code) return { call, calls, bytes };
  }
}

/**
 * The bytes of JS heap that one call of `work` allocates once it is warm: the mean over a window of calls whose length
 * is fixed before it starts. The warm-up ends once the work has stopped allocating and the engine compiling, or after
 * `options.warmUpMs`. Measuring itself allocates. @throws `UNSUPPORTED` on a host that cannot tell, such as Bun
 * @example
 * assert.equal(measureGarbage(frame), 0);
 */
export function measureGarbage(work: () => void, options: GarbageOptions = {}): number {
  const { bytes, calls } = measureWork('measureGarbage', work, options);
  return bytes / calls;
}
