// A callback, or a getter of a value, may detach wrapped bytes in the middle of the call that runs it.
import type { Heap } from '../kernels/heap.js';
import { detached } from './errors.js';
import type { Type } from './type.js';

/** Encodes a value that is about to be written to `heap`, or compared with what it holds. */
export function stageFor(operation: string, heap: Heap, type: Type, value: unknown): DataView {
  const staged = type.stage(operation, value);
  if (heap.isDetached) throw detached(operation);
  return staged;
}

/** What to throw for an error from a loop that touches `heap` between callbacks, and does not check it each time. */
export function explained(operation: string, heap: Heap, error: unknown): unknown {
  return error instanceof TypeError && heap.isDetached ? detached(operation, { cause: error }) : error;
}
