import { memoryId } from '../kernels/same-memory.js';
import { isShared } from '../kernels/wasm.js';
import { ArenaError, invalid } from '../support/errors.js';
import type { Allocator, Placement } from './allocator.js';
import { ARENA_HEADER_BYTES, ArenaWord, headerAt } from './arena-words.js';
import { joinMemory } from './backing.js';

/** What `arena.share()` returns. It survives `postMessage`; its members are the library's own. */
export interface SharedArena {
  /** Tells it from other messages. */
  readonly flatarena: 'shared arena';
  /** @internal */ readonly buffer: SharedArrayBuffer;
  /** @internal */ readonly wasmMemory: object | null;
  /** @internal */ readonly header: number;
  /** @internal */ readonly end: number;
  /** @internal */ readonly stamp: number;
  /** @internal */ readonly id: string;
}

export function describeShared(operation: string, arena: Allocator): SharedArena {
  const { _end: end, _memory: memory, _start: start } = arena;
  arena._top(operation);
  const stamp = arena._identity.tag;
  if (!memory.isShared || memory.isWrapped) {
    throw new ArenaError('INVALID_ARGUMENT', `${operation}: this arena is not shared; make it with { shared: true }`);
  }
  const buffer = memory.buffer as SharedArrayBuffer;
  return {
    flatarena: 'shared arena',
    buffer,
    wasmMemory: memory.wasmMemory,
    header: start - ARENA_HEADER_BYTES,
    end,
    stamp,
    id: memoryId(buffer),
  };
}

/** @internal */ export function joinShared(shared: SharedArena): Placement {
  if (shared?.flatarena !== 'shared arena' || !isShared(shared.buffer ?? {})) {
    throw invalid('Arena.attach', 'the argument', 'the result of arena.share(), sent by postMessage', shared);
  }
  const { buffer, end, header, wasmMemory, stamp } = shared;
  memoryId(buffer, shared.id);
  const memory = joinMemory(buffer, end, wasmMemory);
  const state = headerAt(memory, header);
  if (state[ArenaWord.Stamp] !== stamp) {
    throw new ArenaError(
      'STALE_HANDLE',
      'Arena.attach: this child arena was released by its parent after it was shared',
    );
  }
  return { memory, start: header + ARENA_HEADER_BYTES, end, floor: header + ARENA_HEADER_BYTES, state, isRemote: true };
}
