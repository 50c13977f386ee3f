import { type Arena, requireArena } from '../arena/arena.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { createCursor } from '../arena/views/cursors/create.js';
import type { Cursor } from '../arena/views/cursors/cursor.js';
import { MAX_ALIGN } from '../arena/views/cursors/layout.js';
import type { TagOf, View, ViewOf } from '../arena/views/view.js';
import { copyForward } from '../kernels/copy.js';
import { checkIndex, requireBetween } from '../support/checks.js';
import { ArenaError, detached, invalid } from '../support/errors.js';
import { preview } from '../support/inspect.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { alignUp, StructType } from '../types/struct.js';
import type { ValueOf } from '../types/type.js';
import { Span } from './span.js';

// Its bytes: its header, then each column in field order, aligned to this or to the struct's strictest field.
const COLUMN_ALIGN = 64;

type Column<T> = Span<ValueOf<T>, TagOf<T>> & { readonly view: ViewOf<T> };

function formatFor(operation: string, type: StructType): ContainerFormat {
  if (!(type instanceof StructType)) throw invalid(operation, 'the type', 'a struct', type);
  if (type.keyword !== 'struct') {
    const cause = `the members of ${type.name} share their bytes, so none can be a column; make it a field of a struct`;
    throw new ArenaError('INVALID_ARGUMENT', `${operation}: ${cause}`);
  }
  const align = type.members.reduce((most, member) => Math.max(most, member.type.align), COLUMN_ALIGN);
  return { name: 'Columns', kind: ContainerKind.Columns, type, align };
}

/**
 * Records stored as one aligned array for each field, which is the layout that SIMD needs. All rows start zeroed.
 * @example
 * const { x, vx } = new Columns(arena, Particle, 1000).fields;
 * addScaledN(vx.view, vx.first, vx.length, x.first, dt);
 */
export class Columns<T extends StructType = StructType> extends Container {
  /** The struct of a row. */
  readonly type: T;
  /** The number of rows. */
  readonly capacity: number;
  /** Each field's column, as a span of `capacity` elements. */
  readonly fields: { readonly [Name in keyof T['fields']]: Column<T['fields'][Name]> };
  private readonly _spans: readonly Span[];

  /** Reserves `capacity` rows of `type` in `arena`. Allocates. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  constructor(arena: Arena, type: T, capacity: number);
  /** @internal */ constructor(arena: Arena, type: T, capacity: number, found: FoundContainer);
  constructor(arena: Arena, type: T, capacity: number, found?: FoundContainer) {
    requireArena('new Columns', arena);
    const format = formatFor('new Columns', type);
    requireBetween('new Columns', 'the capacity', capacity, 0, MAX_CAPACITY);
    const { members } = type;
    let size = COLUMN_ALIGN;
    const starts = members.map((member) => {
      const start = alignUp(size, format.align);
      size = start + capacity * member.type.stride;
      return start;
    });
    super(arena, { ...format, capacity, option: 0, size }, found);
    this.type = type;
    this.capacity = capacity;
    this._spans = members.map((member, index) =>
      new Span(arena.view(member.type) as View, this.offset + starts[index], capacity)._ownedBy(this._identity),
    );
    if (this._isNew)
      for (const { first, view } of this._spans) arena._tracker?.addElements(this.offset, first, capacity, view.type);
    this.fields = Object.fromEntries(
      members.map(({ name }, index) => [name, this._spans[index]]),
    ) as Columns<T>['fields'];
  }

  /**
   * The columns of `type` at `offset` of `arena`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach<T extends StructType>(arena: Arena, type: T, offset: number): Columns<T> {
    const found = findContainer(formatFor('Columns.attach', type), arena, offset);
    return new Columns(arena, type, found.capacity, found);
  }

  /**
   * A new cursor, whose `seek` takes a row. Allocates, so make it once: moving it and using its numbers do not.
   * @throws `INVALID_ARGUMENT` for a struct with a field named `seek`, `STALE_HANDLE`
   * @example
   * const row = columns.cursor();
   * row.seek(7);
   * row.x += row.vx * dt;
   */
  cursor<Own extends StructType>(this: Columns<Own>): Cursor<Own> {
    const { _arena: arena, capacity, _identity: identity, _spans: spans, type } = this;
    const rows = { count: capacity, words: identity.live('cursor') };
    const fields = type.members.map((member, column) => ({
      ...member,
      offset: spans[column].first,
      scale: member.type.stride,
    }));
    const layout = { type, fields, align: arena.byteOffset % MAX_ALIGN === 0 ? MAX_ALIGN : 1, step: 1, rows };
    const check = (index: number): void => this._checkRow('seek', index);
    return createCursor(arena, layout, { least: 0, most: capacity - 1, identity, check }) as Cursor<Own>;
  }

  /** Row `index` as a new object, which allocates. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  get(index: number): ValueOf<T> {
    this._checkRow('get', index);
    const entries = this._spans.map((span, column) => [this.type.members[column].name, span.view.get(span.at(index))]);
    return Object.fromEntries(entries);
  }

  /** Writes every field of `record` to row `index`. No garbage. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  set(index: number, record: ValueOf<T>): void {
    const encoded = this.type.encode('set', record);
    this._checkRow('set', index);
    for (let column = 0; column < this._spans.length; column++) {
      const { first, view } = this._spans[column];
      copyForward(view.memory.data, first + index * view.stride, encoded, this.type.members[column].offset, view.size);
    }
  }

  /** Copies row `source` over row `target`. No garbage. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  copyRow(source: number, target: number): void {
    this._checkRow('copyRow', source);
    this._checkRow('copyRow', target);
    for (let column = 0; column < this._spans.length; column++) {
      const { first, view } = this._spans[column];
      const { data } = view.memory;
      copyForward(data, first + target * view.stride, data, first + source * view.stride, view.size);
    }
  }

  /** @internal */ protected _summary(): object {
    return { capacity: this.capacity, rows: preview(this.capacity, (index) => this.get(index)) };
  }

  private _checkRow(operation: string, index: number): void {
    this._identity.live(operation);
    if (this._arena._memory.isDetached) throw detached(operation);
    checkIndex(operation, index, this.capacity);
  }
}
