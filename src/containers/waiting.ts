import { ArenaError, invalid } from '../arena/errors.js';
import type { Heap } from '../kernels/heap.js';

/** Something to wait for. */
export interface Condition {
  readonly words: Int32Array;
  /** The word on which the other side notifies. */
  readonly index: number;
  /** Returns `MET`, or else asks to be notified and returns the value that the word has until then. */
  arm(amount: number): number;
}

export const MET = -1;

type WaitAsync = (words: Int32Array, index: number, value: number, timeoutMs: number) => { value: unknown };

/** Resolves once the word may have changed, or after `timeoutMs`. Without `Atomics.waitAsync`, that is a poll. */
export async function sleepAsync(words: Int32Array, index: number, value: number, timeoutMs: number): Promise<unknown> {
  const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
  if (waitAsync === undefined) return new Promise((resolve) => setTimeout(resolve, Math.min(timeoutMs, 1)));
  // Node does not count a pending wait as a reason to keep running.
  const keepAlive = globalThis.setInterval?.(() => {}, 2 ** 30);
  await waitAsync(words, index, value, timeoutMs).value;
  return globalThis.clearInterval?.(keepAlive);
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

function checkWait(operation: string, heap: Heap, timeoutMs: number): void {
  if (typeof timeoutMs !== 'number' || !(timeoutMs >= 0))
    throw invalid(operation, 'timeoutMs', 'a number, 0 or more', timeoutMs);
  if (!heap.isShared)
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: no other thread can end the wait; make the arena with { shared: true }`,
    );
}

/** Blocks until the condition is met, and returns false if the time runs out first. */
export function waitFor(
  operation: string,
  heap: Heap,
  condition: Condition,
  amount: number,
  timeoutMs: number,
): boolean {
  checkWait(operation, heap, timeoutMs);
  requireBlocking(operation, condition.words, 'call its Async twin');
  // Reading the clock allocates, so a wait that is met at once or has no limit does without.
  let value = condition.arm(amount);
  if (value === MET) return true;
  const isEndless = timeoutMs === Number.POSITIVE_INFINITY;
  const deadline = isEndless ? 0 : Date.now() + timeoutMs;
  for (; value !== MET; value = condition.arm(amount)) {
    if (isEndless) Atomics.wait(condition.words, condition.index, value);
    else if (Atomics.wait(condition.words, condition.index, value, deadline - Date.now()) === 'timed-out')
      return condition.arm(amount) === MET;
  }
  return true;
}

export async function waitForAsync(
  operation: string,
  heap: Heap,
  condition: Condition,
  amount: number,
  timeoutMs: number,
): Promise<boolean> {
  checkWait(operation, heap, timeoutMs);
  const deadline = Date.now() + timeoutMs;
  for (let value = condition.arm(amount); value !== MET; value = condition.arm(amount)) {
    if (Date.now() >= deadline) return false;
    await sleepAsync(condition.words, condition.index, value, Math.max(deadline - Date.now(), 0));
  }
  return true;
}
