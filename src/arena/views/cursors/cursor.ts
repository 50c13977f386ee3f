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
  /**
   * Moves to the record at offset `p`, or to row `p` of `Columns`. If it throws, it stays where it was. No garbage.
   * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` if unaligned or a nested cursor, `STALE_HANDLE` for released `Columns`
   */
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

/** An array field of a cursor. */
export type ArrayCursor<Element extends Type> = {
  /** The number of elements. */
  readonly length: number;
  /** Element `index`. Allocates only a bigint, string, array or record. @throws `OUT_OF_BOUNDS` */
  get(index: number): ValueOf<Element>;
  /** Sets element `index` to `value`. No garbage. @throws `OUT_OF_BOUNDS` */
  set(index: number, value: ValueOf<Element>): void;
} & (Element extends Composite
  ? {
      /** The cursor of element `index`, always the same. Allocates at most once. @throws `OUT_OF_BOUNDS` */
      at(index: number): CursorOf<Element>;
    }
  : unknown);

/** The options of `view.cursor`. */
export interface CursorOptions {
  /** Lets `seek` take an offset that is not aligned for the struct. Slower. */
  readonly unaligned?: boolean;
}
