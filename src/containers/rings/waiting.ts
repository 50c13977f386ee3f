import { ArenaError, invalid } from '../../support/errors.js';

export interface Condition {
  readonly words: Int32Array;
  readonly isShared: boolean;
  /** The word on which the other side notifies. */
  readonly index: number;
  /** Returns `MET`, or else asks to be notified and returns the value that the word has until then. */
  arm(amount: number): number;
}

export type Wait<Result> = (operation: string, condition: Condition, amount: number, timeoutMs: number) => Result;

export const MET = -1;

// A waiter checks again this often. No notification comes from a thread that is killed between its write and its
// notify, or from an owner that restores or releases a ring which only other threads have attached.
const RECHECK_MS = 250;
const POLL_MS = 1;

type WaitAsync = (words: Int32Array, index: number, value: number, timeoutMs: number) => { value: unknown };

/** Resolves to 0 once the word may have changed, or to the time slept on a timeout. Polls if `waitAsync` is missing. */
export async function sleepAsync(words: Int32Array, index: number, value: number, timeoutMs: number): Promise<number> {
  const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
  if (waitAsync === undefined) return new Promise((resolve) => setTimeout(resolve, POLL_MS, POLL_MS));
  // Node does not count a pending wait as a reason to keep running.
  const keepAlive = globalThis.setInterval?.(() => {}, 2 ** 30);
  const outcome = await waitAsync(words, index, value, timeoutMs).value;
  globalThis.clearInterval?.(keepAlive);
  return outcome === 'timed-out' ? timeoutMs : 0;
}

/** Prefers `performance`, since `Date` can be set back. An AudioWorklet has only `Date`. */
function now(): number {
  return (globalThis.performance ?? Date).now();
}

/** Tests freeze clocks, so the sleeps that ran their full time count too. */
function timeLeft(timeoutMs: number, start: number, sleptMs: number): number {
  return timeoutMs - Math.max(now() - start, sleptMs);
}

let mayBlock: boolean | undefined;

function tryBlocking(words: Int32Array): boolean {
  try {
    Atomics.wait(words, 0, ~words[0], 0);
    return true;
  } catch {
    return false;
  }
}

/** Refuses on a browser's main thread and in an AudioWorklet. `words` is any shared array. */
export function requireBlocking(operation: string, words: Int32Array, remedy: string): void {
  mayBlock ??= tryBlocking(words);
  if (!mayBlock)
    throw new ArenaError(
      'UNSUPPORTED',
      `${operation}: this thread may not block, as on a browser's main thread; ${remedy}`,
    );
}

function checkWait(operation: string, condition: Condition, timeoutMs: number): void {
  if (typeof timeoutMs !== 'number' || !(timeoutMs >= 0))
    throw invalid(operation, 'timeoutMs', 'a number, 0 or more', timeoutMs);
  if (!condition.isShared)
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: no other thread can end the wait; make the arena with { shared: true }`,
    );
}

export function waitFor(operation: string, condition: Condition, amount: number, timeoutMs: number): boolean {
  checkWait(operation, condition, timeoutMs);
  requireBlocking(operation, condition.words, 'call its Async variant');
  // Reading the clock allocates, so a wait that is met at once or has no limit does not read it.
  let value = condition.arm(amount);
  if (value === MET) return true;
  const isEndless = timeoutMs === Number.POSITIVE_INFINITY;
  const start = isEndless ? 0 : now();
  for (let sleptMs = 0; value !== MET; value = condition.arm(amount)) {
    const waitMs = isEndless ? RECHECK_MS : Math.min(Math.ceil(timeLeft(timeoutMs, start, sleptMs)), RECHECK_MS);
    if (waitMs <= 0) return false;
    if (Atomics.wait(condition.words, condition.index, value, waitMs) === 'timed-out') sleptMs += waitMs;
  }
  return true;
}

export async function waitForAsync(
  operation: string,
  condition: Condition,
  amount: number,
  timeoutMs: number,
): Promise<boolean> {
  checkWait(operation, condition, timeoutMs);
  const start = now();
  for (let sleptMs = 0, value = condition.arm(amount); value !== MET; value = condition.arm(amount)) {
    const waitMs = Math.min(Math.ceil(timeLeft(timeoutMs, start, sleptMs)), RECHECK_MS);
    if (waitMs <= 0) return false;
    sleptMs += await sleepAsync(condition.words, condition.index, value, waitMs);
  }
  return true;
}
