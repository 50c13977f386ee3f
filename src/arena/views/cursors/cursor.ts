import type { ArrayType } from '../../../types/array.js';
import type { Offset } from '../../../types/offset.js';
import type { StructType } from '../../../types/struct.js';
import type { Type, ValueOf } from '../../../types/type.js';

type Composite = StructType | ArrayType;
type CursorOf<T> = T extends StructType ? Cursor<T> : T extends ArrayType<infer Element> ? ArrayCursor<Element> : never;

/**
 * A struct's fields as properties, at the record or row that `seek` last chose. A nested struct or array is a cursor
 * too, which follows this one.
 * @example
 * const body: Cursor<typeof Body> = bodies.cursor();
 * body.seek(p);
 * body.at.x += body.speed.x * dt;
 */
export type Cursor<T extends StructType> = {
  /** Moves to the record at an offset, or to a row of `Columns`. Throws as `get` does, and then stays where it was. */
  seek(p: Offset<T>): void;
} & {
  -readonly [Name in keyof T['fields'] as T['fields'][Name] extends Composite ? never : Name]: ValueOf<
    T['fields'][Name]
  >;
} & {
  readonly [Name in keyof T['fields'] as T['fields'][Name] extends Composite ? Name : never]: CursorOf<
    T['fields'][Name]
  >;
};

/** An array field of a cursor. An index out of range throws `OUT_OF_BOUNDS`. */
export type ArrayCursor<Element extends Type> = {
  readonly length: number;
  /** Allocates only if the element is a bigint, string, array or record. */
  get(index: number): ValueOf<Element>;
  set(index: number, value: ValueOf<Element>): void;
} & (Element extends Composite
  ? {
      /** The element's own cursor: the same object each time. */
      at(index: number): CursorOf<Element>;
    }
  : unknown);

export interface CursorOptions {
  /** Lets `seek` take an offset that is not aligned for the struct. Slower. */
  readonly unaligned?: boolean;
}
