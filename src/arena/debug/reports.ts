import { requireBetween } from '../../support/checks.js';
import { type Arena, requireArena } from '../arena.js';
import { requireWithin } from '../bounds.js';

const BYTES_A_LINE = 16;
const MAX_INDENT = 16;
/** Its text stays within the longest string that every engine can make. */
const MAX_DUMP_BYTES = 2 ** 26;

/** A text that gives the use of `arena`, and in debug mode lists its allocations. Allocates. @throws `STALE_HANDLE` */
export function memoryMap(arena: Arena): string {
  requireArena('memoryMap', arena);
  const { capacity, _end: end, _floor: floor, _tracker: tracker, peak, used } = arena;
  const summary = `${used} of ${capacity} bytes used, peak ${peak}`;
  if (tracker === null) return `${summary}; make the arena with { debug: true } to list its allocations`;
  const width = Math.max(String(end).length, 'offset'.length);
  const row = (offset: unknown, size: unknown, text: string): string =>
    `${String(offset).padStart(width)}  ${String(size).padStart(width)}  ${text}`;
  const lines = [row('offset', 'bytes', 'allocation')];
  const enclosing: number[] = [];
  let allocated = 0;
  for (const entry of tracker.between(floor, end)) {
    while (enclosing[enclosing.length - 1] <= entry.first) enclosing.pop();
    if (enclosing.length === 0) allocated += entry.end - entry.first;
    const label = entry.label === undefined ? '' : ` ${JSON.stringify(entry.label)}`;
    lines.push(
      row(
        entry.first,
        entry.end - entry.first,
        `${'  '.repeat(Math.min(enclosing.length, MAX_INDENT))}${entry.what}${label}`,
      ),
    );
    enclosing.push(entry.end);
  }
  return [...lines, `${summary}, ${used - allocated} lost to alignment`].join('\n');
}

/**
 * The `size` bytes at `first` of `arena`, released ones too, in hexadecimal and ASCII after their decimal offsets.
 * Allocates the text. @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for more than 64 MiB
 */
export function hexDump(arena: Arena, first: number, size: number): string {
  requireArena('hexDump', arena);
  requireBetween('hexDump', 'the size', size, 0, MAX_DUMP_BYTES);
  requireWithin('hexDump', arena, first, size);
  const { bytes } = arena._memory;
  const end = first + size;
  const lines = Array.from({ length: Math.ceil(size / BYTES_A_LINE) }, (_, line) => {
    const at = first + line * BYTES_A_LINE;
    const row = [...bytes.subarray(at, Math.min(at + BYTES_A_LINE, end))];
    const hex = row.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const text = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
    return `${String(at).padStart(String(end).length)}  ${hex.padEnd(BYTES_A_LINE * 3 - 1)}  ${text}`;
  });
  return lines.join('\n');
}
