import { requireBetween } from './checks.js';

/** The options for `attach`, whose keys are never written. With a seed, it draws no random numbers. */
export const KEYS_IN_BYTES = { seed: 0 };

let secret: Int32Array | undefined;
let guessable: Int32Array | undefined;

/** Some hosts have no `crypto`, and workerd refuses it outside a request. */
function drawSecret(): Int32Array | undefined {
  try {
    return crypto.getRandomValues(new Int32Array(2));
  } catch {
    return undefined;
  }
}

function drawGuessable(operation: string): Int32Array {
  globalThis.console?.warn?.(
    `flatarena: ${operation}: the host gives no secure random numbers here, so the hash is keyed by Math.random, ` +
      'which a client could guess; pass a secret seed, or on workerd make the table within a request',
  );
  return Int32Array.of(Math.random() * 2 ** 32, Math.random() * 2 ** 32);
}

/** The two key words of a hash: from `seed`, or else random and the same throughout this thread. */
export function hashKeys(operation: string, seed: number | undefined): ArrayLike<number> {
  if (seed === undefined) return (secret ??= drawSecret()) ?? (guessable ??= drawGuessable(operation));
  requireBetween(operation, 'the seed', seed, 0, Number.MAX_SAFE_INTEGER);
  return [seed | 0, Math.floor(seed / 2 ** 32)];
}
