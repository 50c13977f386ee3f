import type { ElementLayout } from '../../kernels/memory.js';
import type { ArrayType } from '../../types/array.js';
import type { InferredOffset, Offset } from '../../types/offset.js';
import type { StructType } from '../../types/struct.js';
import type { Type, ValueOf } from '../../types/type.js';
import type { Arena } from '../arena.js';
import type { Cursor, CursorOptions } from './cursors/cursor.js';

/** What every view has, whatever its value. Users see only the public part. */
export interface RawView extends ElementLayout {
  /** The arena whose bytes it reaches. */
  readonly arena: Arena;
  readonly type: Type;
  /** @internal The type of the whole record: `type` itself, unless this is a field. */ readonly record: Type;
  /** @internal For messages. */ readonly label: string;
  /** @internal Whether the values lie side by side, with nothing else in their bytes. */ readonly isDense: boolean;
}

/**
 * A view as the algorithms take it. They infer `Of` as a short list of field names, which keeps their hovers short. Its
 * calls make no garbage, except those that say what they allocate.
 */
export interface Elements<Value, Of> extends RawView {
  /** The type of its values. */
  readonly type: Type<Value>;
  /** As `View.get(p)`. Allocates only a bigint, string, array or record. @throws `OUT_OF_BOUNDS`, `OUT_OF_MEMORY` */
  get(p: InferredOffset<Of>): Value;
  /** As `View.set(p, value)`. @throws `OUT_OF_BOUNDS` */
  set(p: InferredOffset<Of>, value: Value): void;
  /** As `View.alloc(count)`. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  alloc(count?: number): InferredOffset<Of>;
  /** As `View.tryAlloc(count)`. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAlloc(count?: number): InferredOffset<Of>;
  /** As `View.at(first, index)`. @throws `OUT_OF_BOUNDS` */
  at(first: InferredOffset<Of>, index: number): InferredOffset<Of>;
}

/**
 * Reads and writes one type, or one field of a struct, at offsets in an arena. Its calls make no garbage, except those
 * that say what they allocate.
 */
export interface View<Value = unknown, Of = unknown> extends RawView {
  /** Carries `Of` for the compiler; absent at run time. */
  readonly __of?: Of;
  /** The type of its values. */
  readonly type: Type<Value>;
  /**
   * The value at offset `p`. Allocates only if that is a bigint, string, array or record.
   * @throws `OUT_OF_BOUNDS`, `OUT_OF_MEMORY` for a value too large to read at once
   */
  get(p: Offset<Of>): Value;
  /** Stores `value` at offset `p`. @throws `OUT_OF_BOUNDS` */
  set(p: Offset<Of>, value: Value): void;
  /** Reserves `count` zeroed elements. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE` */
  alloc(count?: number): Offset<Of>;
  /** As `alloc(count)`, but returns `NULL` when the arena is full. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryAlloc(count?: number): Offset<Of>;
  /** The offset of element `index` from `first`, which may be the arena's end. @throws `OUT_OF_BOUNDS` */
  at(first: Offset<Of>, index: number): Offset<Of>;
}

export interface StructView<T extends StructType, Of = T> extends View<ValueOf<T>, Of> {
  /** Carries `T` for the compiler; absent at run time. */
  readonly __struct?: T;
  /** A view of each field, addressed by the record's offset. */
  readonly fields: { readonly [Name in keyof T['fields']]: ViewOf<T['fields'][Name], Of> };
  /**
   * A new cursor, which `options` can let take any offset. Allocates, so make it once: using its numbers does not.
   * @throws `INVALID_ARGUMENT` for a struct with a field named `seek`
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
  /** Element `index` of the array at `p`. Allocates only a bigint, string, array or record. @throws `OUT_OF_BOUNDS` */
  getAt(p: Offset<Of>, index: number): ValueOf<Element>;
  /** Sets element `index` of the array at `p` to `value`. No garbage. @throws `OUT_OF_BOUNDS` */
  setAt(p: Offset<Of>, index: number, value: ValueOf<Element>): void;
  /** The offset of element `index` of the array at `p`, for its own type's view. No garbage. @throws `OUT_OF_BOUNDS` */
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
