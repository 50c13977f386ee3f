import { checkFlag, requireOptions } from '../../../support/checks.js';
import { ArenaError, detached, invalid } from '../../../support/errors.js';
import { isArray } from '../../../types/array.js';
import { isStruct, type StructType } from '../../../types/struct.js';
import type { Type } from '../../../types/type.js';
import { type Bounds, checkSpan } from '../../bounds.js';
import type { RawView } from '../view.js';
import { closureCursor } from './closures.js';
import type { CursorOptions } from './cursor.js';
import { generatedCursor } from './generated.js';
import { type Layout, layoutOf, type Range } from './layout.js';
import { origins } from './origins.js';

function hasSeek(type: Type): boolean {
  if (isArray(type)) return hasSeek(type.element);
  return isStruct(type) && type.members.some((member) => member.name === 'seek' || hasSeek(member.type));
}

export function createCursor(arena: Bounds, layout: Layout, range: Range): object {
  const { _memory: memory, _tracker: tracker } = arena;
  if (memory.isDetached) throw detached('cursor');
  if (hasSeek(layout.type)) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      "cursor: a field named seek would hide the cursor's own method; rename it, or use get and set",
    );
  }
  // A class serves every arena in the buffer, and `seek` has checked the bounds of its own.
  const { size } = memory;
  const fastEnd = tracker === null ? size : -1;
  const bounds = { _memory: memory, _start: 0, _end: size, _fastEnd: fastEnd, _tracker: tracker };
  const { cursor, position } = generatedCursor(bounds, layout, range) ?? closureCursor(bounds, layout, range);
  origins.set(cursor, { arena, layout, range, position });
  return cursor;
}

export function recordCursor(view: RawView, options: CursorOptions): object {
  const { arena, memory, label, record, fieldOffset, stride, type } = view;
  if (!isStruct(type)) throw invalid('cursor', 'the view', 'of a struct', label);
  requireOptions('cursor', options, ['unaligned']);
  const step = checkFlag('cursor', 'unaligned', options.unaligned) ? 1 : record.align;
  // In bytes wrapped at an odd address, a file's records are aligned by offset and allocated ones by address.
  const skew = memory.byteOffset & 7;
  const check = (p: number): void => {
    checkSpan('seek', arena, p, stride, record);
    if (p % step === 0 || (p + skew) % step === 0) return;
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `seek: offset ${p} is not a multiple of ${step}, as ${record.name} needs; cursor({ unaligned: true }) takes any`,
    );
  };
  const fields = type.members.map((member) => ({ ...member, offset: fieldOffset + member.offset, scale: 1 }));
  const { align } = layoutOf(record as StructType, step, skew);
  return createCursor(
    arena,
    { type, fields, align, step },
    { least: arena._start, most: arena._fastEnd - stride, check },
  );
}
