import { NULL } from '../arena/allocator.js';
import { type Arena, requireArena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { checkText, encodeUtf8 } from '../encoding/utf8-encode.js';
import { requireSize } from '../support/checks.js';
import { boundedStringEnd, stringEnd, textEnd } from './terminator.js';

function store(arena: Arena, p: number, room: number, text: string, size: number): void {
  const { data } = arena._memory;
  data.setUint8(encodeUtf8(data, p, room, text, size), 0);
}

function allocOrNull(operation: string, arena: Arena, text: string): number {
  requireArena(operation, arena);
  const size = checkText(operation, text);
  const p = arena._bump(operation, size + 1, 1, false);
  arena._tracker?.amend(p, { what: 'a string' });
  if (p !== NULL) store(arena, p, size, text, size);
  return p;
}

/**
 * Stores `text` in `arena` as UTF-8 with a NUL, and returns its offset. No garbage.
 * @throws `OUT_OF_MEMORY`, `INVALID_ARGUMENT` if it holds U+0000, `NOT_OWNER`, `STALE_HANDLE`
 */
export function allocString(arena: Arena, text: string): number {
  const p = allocOrNull('allocString', arena, text);
  if (p === NULL) throw arena._full('allocString', checkText('allocString', text) + 1, 'tryAllocString');
  return p;
}

/**
 * As `allocString(arena, text)`, but returns `NULL` when the arena is full. No garbage.
 * @throws `INVALID_ARGUMENT` if it holds U+0000, `NOT_OWNER`, `STALE_HANDLE`
 */
export function tryAllocString(arena: Arena, text: string): number {
  return allocOrNull('tryAllocString', arena, text);
}

/**
 * Decodes the string at `p` in `arena`, up to its NUL or `maxBytes`. Allocates the JS string. @throws `OUT_OF_BOUNDS`,
 * `UNTERMINATED` if the arena ends before a NUL, `OUT_OF_MEMORY` if it is too long for a JS string
 */
export function readString(arena: Arena, p: number, maxBytes?: number): string {
  const end = textEnd('readString', arena, p, maxBytes);
  return decodeUtf8(arena._memory.data, p, end);
}

/**
 * Writes `text` and a NUL into the `size` bytes at `p` in `arena`, as `strlcpy` does, but cuts only between characters.
 * Returns the bytes that the whole text needs without its NUL, so `size` or more means it was cut. No garbage.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if `text` holds U+0000
 */
export function writeString(arena: Arena, p: number, size: number, text: string): number {
  requireSize('writeString', 'the size', size);
  checkSpan('writeString', arena, p, size);
  const needed = checkText('writeString', text);
  if (size > 0) store(arena, p, size - 1, text, needed);
  return needed;
}

/** The bytes before the NUL of the string at `p` in `arena`. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function strlen(arena: Arena, p: number): number {
  return stringEnd('strlen', arena, p) - p;
}

/** As `strlen(arena, p)`, but stops after `maxBytes`. No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` */
export function strnlen(arena: Arena, p: number, maxBytes: number): number {
  return boundedStringEnd('strnlen', arena, p, maxBytes) - p;
}
