import { type Arena, requireArena } from '../arena/arena.js';
import { Block, BlockKind, readBlockHeader } from '../arena/block.js';
import { createCursor } from '../arena/cursors/create.js';
import type { Cursor } from '../arena/cursors/cursor.js';
import { MAX_ALIGN } from '../arena/cursors/layout.js';
import { checkIndex, detached, invalid, requireBetween } from '../arena/errors.js';
import { preview } from '../arena/inspect.js';
import { alignUp, StructType } from '../arena/struct.js';
import { MAX_CAPACITY, type ValueOf } from '../arena/type.js';
import type { TagOf, View, ViewOf } from '../arena/view.js';
import { copyForward } from '../kernels/copy.js';
import { Span } from './span.js';

// The block: its header, then each column in field order, aligned to this or to the struct's strictest field.
const COLUMN_ALIGN = 64;

type Column<T> = Span<ValueOf<T>, TagOf<T>> & { readonly view: ViewOf<T> };

function requireStruct(operation: string, type: unknown): void {
  if (!(type instanceof StructType)) throw invalid(operation, 'the type', 'a struct', type);
}

/**
 * Records stored as one aligned array for each field, which is the layout that SIMD needs. All rows start zeroed.
 *
 * @example
 * const { x, vx } = new Columns(arena, Particle, 1000).fields;
 * addScaledN(vx.view, vx.first, vx.length, x.first, dt);
 */
export class Columns<T extends StructType = StructType> extends Block {
  readonly type: T;
  /** The number of rows. */
  readonly capacity: number;
  readonly fields: { readonly [Name in keyof T['fields']]: Column<T['fields'][Name]> };
  private readonly spans: readonly Span[];

  constructor(arena: Arena, type: T, capacity: number);
  /** @internal */
  constructor(arena: Arena, type: T, capacity: number, existing: number);
  constructor(arena: Arena, type: T, capacity: number, existing?: number) {
    requireArena('new Columns', arena);
    requireStruct('new Columns', type);
    requireBetween('new Columns', 'the capacity', capacity, 0, MAX_CAPACITY);
    const { fingerprint, members } = type;
    const align = members.reduce((most, member) => Math.max(most, member.type.align), COLUMN_ALIGN);
    let size = COLUMN_ALIGN;
    const starts = members.map((member) => {
      const start = alignUp(size, align);
      size = start + capacity * member.type.size;
      return start;
    });
    super(arena, { name: 'Columns', kind: BlockKind.Columns, fingerprint, capacity, option: 0, size, align }, existing);
    this.type = type;
    this.capacity = capacity;
    this.spans = members.map(
      (member, index) => new Span(arena.view(member.type) as View, this.offset + starts[index], capacity),
    );
    if (existing === undefined)
      for (const { first, view } of this.spans) arena.ledger?.addElements(first, capacity, view.type);
    this.fields = Object.fromEntries(members.map(({ name }, index) => [name, this.spans[index]])) as never;
  }

  /** The columns whose `offset` this is. */
  static attach<T extends StructType>(arena: Arena, type: T, offset: number): Columns<T> {
    requireStruct('Columns.attach', type);
    const { capacity } = readBlockHeader('Columns', BlockKind.Columns, type.fingerprint, arena, offset);
    return new Columns(arena, type, capacity, offset);
  }

  /**
   * A new cursor, whose `seek` takes a row. Make it once: moving it and using its fields make no garbage.
   *
   * @example
   * const row = columns.cursor();
   * row.seek(7);
   * row.x += row.vx * dt;
   */
  cursor<Own extends StructType>(this: Columns<Own>): Cursor<Own> {
    const { arena, capacity, spans, state, type } = this;
    const rows = { count: capacity, words: state.live('cursor') };
    const fields = type.members.map((member, column) => ({
      ...member,
      offset: spans[column].first,
      scale: member.type.size,
    }));
    const layout = { type, fields, align: arena.byteOffset % MAX_ALIGN === 0 ? MAX_ALIGN : 1, step: 1, rows };
    const check = (index: number): void => this.checkRow('seek', index);
    return createCursor(arena, layout, { least: 0, most: capacity - 1, tag: state.tag, check }) as Cursor<Own>;
  }

  /** A row as a new object. */
  get(index: number): ValueOf<T> {
    this.checkRow('get', index);
    const entries = this.spans.map((span, column) => [this.type.members[column].name, span.view.get(span.at(index))]);
    return Object.fromEntries(entries);
  }

  /** Writes every field of a row. No garbage. */
  set(index: number, record: ValueOf<T>): void {
    this.checkRow('set', index);
    const staged = this.type.stage('set', record);
    for (let column = 0; column < this.spans.length; column++) {
      const { first, view } = this.spans[column];
      copyForward(view.heap.data, first + index * view.size, staged, this.type.members[column].offset, view.size);
    }
  }

  /** Copies one row over another, as to fill the place of a removed row with the last. No garbage. */
  copyRow(source: number, target: number): void {
    this.checkRow('copyRow', source);
    this.checkRow('copyRow', target);
    for (let column = 0; column < this.spans.length; column++) {
      const { first, view } = this.spans[column];
      const { data } = view.heap;
      copyForward(data, first + target * view.size, data, first + source * view.size, view.size);
    }
  }

  /** @internal */
  protected facts(): object {
    return { capacity: this.capacity, rows: preview(this.capacity, (index) => this.get(index)) };
  }

  private checkRow(operation: string, index: number): void {
    this.state.live(operation);
    if (this.arena.heap.isDetached) throw detached(operation);
    checkIndex(operation, index, this.capacity);
  }
}
