import type { Memory } from '../../kernels/memory.js';
import type { Kind } from '../../kernels/numbers.js';
import { requireInteger, requireSize } from '../../support/checks.js';
import { INSPECT, type Inspect, inspectSummary } from '../../support/inspect.js';
import { isArray } from '../../types/array.js';
import { isStruct, type StructType } from '../../types/struct.js';
import type { Type } from '../../types/type.js';
import type { Arena } from '../arena.js';
import { checkSpan } from '../bounds.js';
import { elementAccessors, valueAccessors } from './accessors.js';
import { recordCursor } from './cursors/create.js';
import type { CursorOptions } from './cursors/cursor.js';
import type { View } from './view.js';

/** @internal One class for every type, so that algorithms see a single shape. */
export class ArenaView implements View {
  readonly memory: Memory;
  readonly label: string;
  readonly stride: number;
  readonly fieldOffset: number;
  readonly size: number;
  readonly kind: Kind;
  readonly mask: number;
  readonly isDense: boolean;
  readonly get: (p: number) => unknown;
  readonly set: (p: number, value: unknown) => void;
  readonly getAt: unknown;
  readonly setAt: unknown;
  readonly offsetAt: unknown;
  readonly fields: Readonly<Record<string, ArenaView>> | undefined;

  constructor(
    readonly arena: Arena,
    readonly type: Type,
    readonly record = type,
    fieldOffset = 0,
    path = '',
  ) {
    this.memory = arena._memory;
    this.label = path === '' ? type.name : `the field ${path.slice(1)}`;
    this.stride = record.stride;
    this.fieldOffset = fieldOffset | 0;
    this.size = type.size;
    this.kind = type.kind;
    this.mask = type.mask;
    this.isDense = this.size === this.stride && this.mask === 0;
    ({ get: this.get, set: this.set } = valueAccessors(this));
    const elements = isArray(type) ? elementAccessors(this, type) : undefined;
    this.getAt = elements?.getAt;
    this.setAt = elements?.setAt;
    this.offsetAt = elements?.offsetAt;
    this.fields = isStruct(type) ? this.fieldViews(type, path) : undefined;
  }

  private fieldViews({ members }: StructType, path: string): Record<string, ArenaView> {
    const { arena, record, fieldOffset } = this;
    return Object.fromEntries(
      members.map(({ name, type, offset }) => [
        name,
        new ArenaView(arena, type, record, fieldOffset + offset, `${path}.${name}`),
      ]),
    );
  }

  alloc(count = 1): number {
    requireSize('alloc', 'the count', count);
    return this.tracked(this.arena.alloc(count * this.stride, this.record.align), count);
  }

  tryAlloc(count = 1): number {
    requireSize('tryAlloc', 'the count', count);
    return this.tracked(this.arena.tryAlloc(count * this.stride, this.record.align), count);
  }

  at(first: number, index: number): number {
    requireInteger('at', 'the index', index);
    checkSpan('at', this.arena, first, 0);
    const p = first + index * this.stride;
    checkSpan('at', this.arena, p, 0);
    return p | 0;
  }

  cursor(options: CursorOptions = {}): object {
    return recordCursor(this, options);
  }

  [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    const { fields, label, record, fieldOffset, stride, type } = this;
    const place = type === record ? {} : { of: record.name, offset: fieldOffset };
    const types = fields && {
      fields: Object.fromEntries(Object.entries(fields).map(([name, view]) => [name, view.type])),
    };
    return inspectSummary(`View of ${label}`, () => ({ ...place, stride, ...(types ?? { type }) }), options, inspect);
  }

  private tracked(p: number, count: number): number {
    const { arena, record } = this;
    if (arena._tracker !== null && count > 0)
      arena._tracker.amend(p, { what: `${count} × ${record.name}`, type: record });
    return p;
  }
}
