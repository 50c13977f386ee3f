import { NULL } from '../arena/allocator.js';
import { type Arena, requireArena } from '../arena/arena.js';
import { checkSpan } from '../arena/bounds.js';
import { decodeUtf8 } from '../encoding/utf8-decode.js';
import { checkText, encodeUtf8 } from '../encoding/utf8-encode.js';
import { requireSize } from '../support/checks.js';
import { boundedStringEnd, stringEnd, textEnd } from './terminator.js';

function store(arena: Arena, p: number, room: number, text: string, size: number): void {
  const { data } = arena.memory;
  data.setUint8(encodeUtf8(data, p, room, text, size), 0);
}

function allocOrNull(operation: string, arena: Arena, text: string): number {
  requireArena(operation, arena);
  const size = checkText(operation, text);
  const p = arena.bump(operation, size + 1, 1, false);
  arena.tracker?.amend(p, { what: 'a string' });
  if (p !== NULL) store(arena, p, size, text, size);
  return p;
}

/**
 * Stores a text as UTF-8 with a NUL, and returns its offset. Throws `OUT_OF_MEMORY`, or `INVALID_ARGUMENT` for a text
 * that holds U+0000. No garbage.
 */
export function allocString(arena: Arena, text: string): number {
  const p = allocOrNull('allocString', arena, text);
  if (p === NULL) throw arena.full('allocString', checkText('allocString', text) + 1, 'tryAllocString');
  return p;
}

/** As `allocString`, but returns `NULL` when the arena is full. */
export function tryAllocString(arena: Arena, text: string): number {
  return allocOrNull('tryAllocString', arena, text);
}

/** Decodes the string at `p`, up to its NUL or `maxBytes`. Throws `UNTERMINATED`. Allocates the JS string. */
export function readString(arena: Arena, p: number, maxBytes?: number): string {
  const end = textEnd('readString', arena, p, maxBytes);
  return decodeUtf8(arena.memory.data, p, end);
}

/**
 * Writes a text and a NUL into the `size` bytes at `p`, as `strlcpy` does, but cuts only between characters. Returns
 * the bytes that the whole text needs without its NUL, so a result of `size` or more means it was cut. No garbage.
 */
export function writeString(arena: Arena, p: number, size: number, text: string): number {
  requireSize('writeString', 'the size', size);
  checkSpan('writeString', arena, p, size);
  const needed = checkText('writeString', text);
  if (size > 0) store(arena, p, size - 1, text, needed);
  return needed;
}

/** The bytes before the NUL. Throws `UNTERMINATED` if the arena ends first. No garbage. */
export function strlen(arena: Arena, p: number): number {
  return stringEnd('strlen', arena, p) - p;
}

/** As `strlen`, but at most `maxBytes`, which need hold no NUL. */
export function strnlen(arena: Arena, p: number, maxBytes: number): number {
  return boundedStringEnd('strnlen', arena, p, maxBytes) - p;
}
