import type { ArrayType } from './array.js';
import type { StructType } from './struct.js';
import type { Type } from './type.js';

type Suffix<T> = T extends StructType
  ? `.${NameOf<T> & string}`
  : T extends ArrayType<infer Element>
    ? `[]${Suffix<Element>}`
    : T extends Type<number>
      ? ''
      : `: ${T extends Type<bigint> ? 'bigint' : T extends Type<boolean> ? 'bool' : 'chars'}`;

/** A struct in one line, for hovers and errors: `"at.x" | "at.y" | "alive: bool"`. Any other tag stays as it is. */
type NameOf<Of> = Of extends StructType
  ? { [Name in keyof Of['fields']]: `${Name & (string | number)}${Suffix<Of['fields'][Name]>}` }[keyof Of['fields']]
  : Of;

/** `__of` refuses the offset of a struct with more fields, and `__for` that of one with fewer. */
type Tag<Fields> = { readonly __of?: Fields; readonly __for?: (of: Fields) => void };

/** The offset of a record that has these fields. */
export type OffsetOf<Fields> = number & Tag<Fields>;

/**
 * Bytes from the start of the arena's buffer: a plain number. `Offset<typeof Particle>` adds a tag that exists only
 * for the compiler, which then refuses it where a record of another struct is expected.
 */
export type Offset<Of = unknown> = unknown extends Of ? number : OffsetOf<NoInfer<NameOf<Of>>>;

/** As `Offset`, where `Of` may be inferred from it. */
export type InferredOffset<Of> = unknown extends Of ? number : OffsetOf<NameOf<Of>>;
