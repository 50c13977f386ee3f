// A callback, or a getter of a value, may detach wrapped bytes in the middle of the call that runs it.
import type { Memory } from '../../kernels/memory.js';
import { detached } from '../../support/errors.js';
import type { Type } from '../../types/type.js';

/** Encodes a value that is about to be written to `memory`, or compared with what it holds. */
export function stageFor(operation: string, memory: Memory, type: Type, value: unknown): DataView {
  const staged = type.stage(operation, value);
  if (memory.isDetached) throw detached(operation);
  return staged;
}

/** What to throw for an error from a loop that touches `memory` between callbacks, and does not check it each time. */
export function detachedOr(operation: string, memory: Memory, error: unknown): unknown {
  return error instanceof TypeError && memory.isDetached ? detached(operation, { cause: error }) : error;
}
