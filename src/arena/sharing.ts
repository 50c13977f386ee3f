import { memoryId } from '../kernels/same-memory.js';
import { isShared } from '../kernels/wasm.js';
import { type Allocator, headerAt, type Placement } from './allocator.js';
import { HEADER_BYTES, Word } from './arena-words.js';
import { joinHeap } from './backing.js';
import { ArenaError, invalid } from './errors.js';

/** What `arena.share()` returns. It survives `postMessage`; its members are the library's own. */
export interface SharedArena {
  readonly flatarena: 'shared arena';
  /** @internal */ readonly buffer: SharedArrayBuffer;
  /** @internal */ readonly memory: object | null;
  /** @internal */ readonly header: number;
  /** @internal */ readonly end: number;
  /** @internal */ readonly stamp: number;
  /** @internal */ readonly id: string;
}

export function describeShared(operation: string, arena: Allocator): SharedArena {
  const { end, heap, start } = arena;
  const stamp = arena.identity.storedTag;
  arena.top(operation);
  if (!heap.isShared || heap.isForeign) {
    throw new ArenaError('INVALID_ARGUMENT', `${operation}: this arena is not shared; make it with { shared: true }`);
  }
  const buffer = heap.buffer as SharedArrayBuffer;
  return {
    flatarena: 'shared arena',
    buffer,
    memory: heap.memory,
    header: start - HEADER_BYTES,
    end,
    stamp,
    id: memoryId(buffer),
  };
}

/** @internal */
export function joinShared(shared: SharedArena): Placement {
  if (shared?.flatarena !== 'shared arena' || !isShared(shared.buffer ?? {})) {
    throw invalid('Arena.attach', 'the argument', 'the result of arena.share(), sent by postMessage', shared);
  }
  const { buffer, end, header, memory, stamp } = shared;
  memoryId(buffer, shared.id);
  const heap = joinHeap(buffer, end, memory);
  const state = headerAt(heap, header);
  if (state[Word.Stamp] !== stamp) {
    throw new ArenaError(
      'STALE_HANDLE',
      'Arena.attach: this child arena was released by its parent after it was shared',
    );
  }
  return { heap, start: header + HEADER_BYTES, end, floor: header + HEADER_BYTES, state, isGuest: true };
}
