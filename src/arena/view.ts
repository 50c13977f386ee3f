import type { Heap } from '../kernels/heap.js';
import type { Kind } from '../kernels/numbers.js';
import { elementAccessors, valueAccessors } from './accessors.js';
import type { Arena } from './arena.js';
import { ArrayType } from './array.js';
import { checkSpan } from './bounds.js';
import { recordCursor } from './cursors/create.js';
import type { Cursor, CursorOptions } from './cursors/cursor.js';
import { requireInteger, requireSize } from './errors.js';
import { INSPECT, type Inspect, shown } from './inspect.js';
import type { InferredOffset, Offset } from './offset.js';
import { StructType } from './struct.js';
import type { Type, ValueOf } from './type.js';

/** What algorithms need of a view, whatever its value. */
export interface RawView extends Layout {
  readonly arena: Arena;
  readonly type: Type;
  readonly stride: number;
}

/** The part of a view that users do not see. It repeats some of the arena and the type, to save hot calls a load. */
export interface Layout {
  /** @internal */ readonly heap: Heap;
  /** @internal */ readonly bytes: Uint8Array;
  /** @internal */ readonly minOffset: number;
  /** @internal */ readonly endOffset: number;
  /** @internal The type of the whole record: `type` itself, unless this is a field. */ readonly record: Type;
  /** @internal For messages. */ readonly label: string;
  /** @internal The base 2 logarithm of the stride, rounded down. */ readonly strideBits: number;
  /** @internal Bytes from the record to the value. */ readonly shift: number;
  /** @internal */ readonly size: number;
  /** @internal */ readonly kind: Kind;
  /** @internal The loops that `generate` has bound to this view, by callback. */ boundLoops: WeakMap<
    object,
    unknown
  > | null;
}

/** A view as the algorithms take it. They infer `Of` as a short list of field names, which keeps their hovers short. */
export interface Elements<Value, Of> extends Layout {
  readonly arena: Arena;
  readonly type: Type<Value>;
  readonly stride: number;
  get(p: InferredOffset<Of>): Value;
  set(p: InferredOffset<Of>, value: Value): void;
  alloc(count?: number): InferredOffset<Of>;
  tryAlloc(count?: number): InferredOffset<Of>;
  at(first: InferredOffset<Of>, index: number): InferredOffset<Of>;
}

/** Reads and writes one type, or one field of a struct, at offsets in an arena. */
export interface View<Value = unknown, Of = unknown> extends Layout {
  /** Carries `Of` for the compiler; absent at run time. */
  readonly __of?: Of;
  readonly arena: Arena;
  readonly type: Type<Value>;
  /** Bytes from one element to the next. A field has the stride of its record. */
  readonly stride: number;
  /** Allocates only if the value is a bigint, string, array or record. */
  get(p: Offset<Of>): Value;
  set(p: Offset<Of>, value: Value): void;
  /** Allocates `count` zeroed elements and returns the first. Throws `OUT_OF_MEMORY`. */
  alloc(count?: number): Offset<Of>;
  /** As `alloc`, but returns `NULL` when the arena is full. */
  tryAlloc(count?: number): Offset<Of>;
  /** The offset of element `index`, counted from `first`. It may be the end of the arena. */
  at(first: Offset<Of>, index: number): Offset<Of>;
}

export interface StructView<T extends StructType, Of = T> extends View<ValueOf<T>, Of> {
  /** Carries `T` for the compiler; absent at run time. */
  readonly __struct?: T;
  /** A view of each field, addressed by the record's offset. */
  readonly fields: { readonly [Name in keyof T['fields']]: ViewOf<T['fields'][Name], Of> };
  /**
   * A new cursor. Make it once: moving it and using its numbers make no garbage. Throws `INVALID_ARGUMENT` for a struct
   * with a field named `seek`.
   *
   * @example
   * const body = bodies.cursor();
   * body.seek(p);
   * body.x += body.vx * dt;
   */
  // Taking the types from `this` keeps a view assignable to the view of a wider type.
  cursor<Own extends StructType, Tag>(
    this: { readonly __struct?: Own; readonly __of?: Tag },
    options?: CursorOptions,
  ): [Tag, Own] extends [Own, Tag] ? Cursor<Own> : Cursor<Own> & { seek(p: Offset<Tag>): void };
}

export interface ArrayView<Element extends Type, Of = unknown> extends View<ValueOf<Element>[], Of> {
  getAt(p: Offset<Of>, index: number): ValueOf<Element>;
  setAt(p: Offset<Of>, index: number, value: ValueOf<Element>): void;
  /** The element's own offset, for use with `arena.view(Element)`. */
  offsetAt(p: Offset<Of>, index: number): Offset<TagOf<Element>>;
}

export type TagOf<T> = T extends StructType ? T : unknown;

/** The view that `arena.view(T)` returns: `ViewOf<typeof Particle>`. */
export type ViewOf<T, Of = TagOf<T>> = T extends StructType
  ? StructView<T, Of>
  : T extends ArrayType<infer Element>
    ? ArrayView<Element, Of>
    : View<ValueOf<T>, Of>;

/** The view that a container hands back: with its `fields`, where it is of a whole struct. */
export type OwnView<Value, Of> = View<Value, Of> &
  (Of extends StructType
    ? Value extends ValueOf<Of>
      ? Pick<StructView<Of>, 'fields' | 'cursor' | '__struct'>
      : unknown
    : unknown);

/** @internal One class for every type, so that algorithms see a single shape. */
export class ArenaView implements View {
  readonly arena: Arena;
  readonly heap: Heap;
  readonly bytes: Uint8Array;
  readonly minOffset: number;
  readonly endOffset: number;
  readonly strideBits: number;
  readonly type: Type;
  readonly record: Type;
  readonly label: string;
  readonly stride: number;
  readonly shift: number;
  readonly size: number;
  readonly kind: Kind;
  boundLoops: WeakMap<object, unknown> | null = null;
  readonly get: (p: number) => unknown;
  readonly set: (p: number, value: unknown) => void;
  readonly getAt: unknown;
  readonly setAt: unknown;
  readonly offsetAt: unknown;
  readonly fields: Readonly<Record<string, ArenaView>> | undefined;

  constructor(arena: Arena, type: Type, record = type, shift = 0, path = '') {
    this.arena = arena;
    this.heap = arena.heap;
    this.bytes = arena.heap.bytes;
    this.minOffset = arena.start;
    this.endOffset = arena.fastEnd;
    this.strideBits = 31 - Math.clz32(record.size);
    this.type = type;
    this.record = record;
    this.label = path === '' ? type.name : `the field ${path.slice(1)}`;
    this.stride = record.size;
    this.shift = shift | 0;
    this.size = type.size;
    this.kind = type.kind;
    const { get, set } = valueAccessors(this);
    this.get = get;
    this.set = set;
    const elements = type instanceof ArrayType ? elementAccessors(this, type) : undefined;
    this.getAt = elements?.getAt;
    this.setAt = elements?.setAt;
    this.offsetAt = elements?.offsetAt;
    this.fields = type instanceof StructType ? this.fieldViews(type, path) : undefined;
  }

  private fieldViews({ members }: StructType, path: string): Record<string, ArenaView> {
    const { arena, record, shift } = this;
    return Object.fromEntries(
      members.map(({ name, type, offset }) => [
        name,
        new ArenaView(arena, type, record, shift + offset, `${path}.${name}`),
      ]),
    );
  }

  alloc(count = 1): number {
    requireSize('alloc', 'the count', count);
    return this.noted(this.arena.alloc(count * this.stride, this.record.align), count);
  }

  tryAlloc(count = 1): number {
    requireSize('tryAlloc', 'the count', count);
    return this.noted(this.arena.tryAlloc(count * this.stride, this.record.align), count);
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
    const { fields, label, record, shift, stride, type } = this;
    const place = type === record ? {} : { of: record.name, offset: shift };
    const types = fields && {
      fields: Object.fromEntries(Object.entries(fields).map(([name, view]) => [name, view.type])),
    };
    return shown(`View of ${label}`, () => ({ ...place, stride, ...(types ?? { type }) }), options, inspect);
  }

  private noted(p: number, count: number): number {
    const { arena, record } = this;
    if (arena.ledger !== null && count > 0) arena.ledger.amend(p, { what: `${count} × ${record.name}`, type: record });
    return p;
  }
}
