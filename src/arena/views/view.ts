import type { ElementLayout } from '../../kernels/memory.js';
import type { ArrayType } from '../../types/array.js';
import type { InferredOffset, Offset } from '../../types/offset.js';
import type { StructType } from '../../types/struct.js';
import type { Type, ValueOf } from '../../types/type.js';
import type { Arena } from '../arena.js';
import type { Extent } from '../bounds.js';
import type { Cursor, CursorOptions } from './cursors/cursor.js';

/** What every view has, whatever its value. Users see only the public part. */
export interface RawView extends ElementLayout, Extent {
  readonly arena: Arena;
  readonly type: Type;
  /** @internal The type of the whole record: `type` itself, unless this is a field. */ readonly record: Type;
  /** @internal For messages. */ readonly label: string;
  /** @internal The base 2 logarithm of the stride, rounded down. */ readonly strideBits: number;
  /** @internal See generate-loops.ts. */ boundLoops: WeakMap<object, unknown> | null;
}

/** A view as the algorithms take it. They infer `Of` as a short list of field names, which keeps their hovers short. */
export interface Elements<Value, Of> extends RawView {
  readonly type: Type<Value>;
  get(p: InferredOffset<Of>): Value;
  set(p: InferredOffset<Of>, value: Value): void;
  alloc(count?: number): InferredOffset<Of>;
  tryAlloc(count?: number): InferredOffset<Of>;
  at(first: InferredOffset<Of>, index: number): InferredOffset<Of>;
}

/** Reads and writes one type, or one field of a struct, at offsets in an arena. */
export interface View<Value = unknown, Of = unknown> extends RawView {
  /** Carries `Of` for the compiler; absent at run time. */
  readonly __of?: Of;
  readonly type: Type<Value>;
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
