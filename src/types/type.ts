import { Kind } from '../kernels/numbers.js';
import { digest } from '../support/digest.js';
import { invalid } from '../support/errors.js';
import { INSPECT } from '../support/inspect.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { ValueMismatch } from './value-mismatch.js';

/** Tells apart types of one size. The values go into fingerprints, which snapshots hold: never renumber them. */
export const enum Family {
  Number = 1,
  BigInt = 2,
  Bool = 3,
  Chars = 4,
  Array = 5,
  Struct = 6,
  Half = 7,
  Wide = 8,
  BitField = 9,
  Padded = 10,
  Triple = 11,
}

/** How a value is laid out in bytes. */
export abstract class Type<Value = unknown> {
  /** Carries the value type for the compiler; absent at run time. */
  declare protected readonly value?: Value;
  /** As messages show it. */
  readonly name: string;
  /** In bytes, padding included, as C's `sizeof`. */
  readonly size: number;
  /** Its offsets are a multiple of this many bytes. */
  readonly align: number;
  /** @internal Bytes from one element of an array to the next: the size, unless `aligned` has rounded it up. */
  readonly stride: number;
  /** @internal The type that `aligned` was given. */ readonly unaligned: Type | undefined = undefined;
  /** @internal See `ElementLayout`. */ readonly mask: number = 0;
  /** @internal Equal for types with the same layout, whatever their names. */ readonly fingerprint: number;
  /** @internal `Kind.None` unless the value is a JS number. */ readonly kind: Kind;
  /** @internal The kind of number that fills the type with no gap, if one does. */ readonly uniformKind: Kind;
  private scratch: DataView | undefined = undefined;

  /** @internal */
  constructor(name: string, size: number, align: number, layout: number[], kind = Kind.None, uniformKind = kind) {
    if (size > MAX_CAPACITY) throw invalid(name, 'the size in bytes', `at most ${MAX_CAPACITY}`, size);
    this.name = name;
    // JavaScriptCore can hold a whole number as a double, which as an offset permanently slows each function it
    // reaches.
    this.size = size | 0;
    this.stride = this.size;
    this.align = align;
    this.fingerprint = digest([size, ...layout]);
    this.kind = kind;
    this.uniformKind = uniformKind;
  }

  /** @internal This type without `aligned`. */ get natural(): Type {
    return this.unaligned ?? this;
  }

  /** @internal */ abstract read(data: DataView, at: number): Value;

  /** @internal Throws a `ValueMismatch` for a wrong value, possibly after writing part of it. */
  abstract write(data: DataView, at: number, value: unknown): void;

  /** @internal As C's `==`, member by member. */
  equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    return this.compare(data, at, otherData, otherAt) === 0;
  }

  /** @internal The natural order, as a sign: member by member, with NaN last. */
  abstract compare(data: DataView, at: number, otherData: DataView, otherAt: number): number;

  /** @internal For `bigEndian`, in the types that it does not import. */ toBigEndian?(): Type;

  /** @internal */ [INSPECT](): string {
    return this.name;
  }

  /** @internal Encodes a value outside the arena, so that a wrong one changes nothing. Valid until the next call. */
  encode(operation: string, value: unknown): DataView {
    // A getter of the value may encode another of this type, and must not get the same bytes.
    const scratch = this.scratch ?? new DataView(new ArrayBuffer(this.size));
    this.scratch = undefined;
    try {
      this.write(scratch, 0, value);
    } catch (error) {
      throw error instanceof ValueMismatch ? error.toArenaError(operation) : error;
    } finally {
      this.scratch = scratch;
    }
    return scratch;
  }
}

/** The JS value that a type stores: `ValueOf<typeof Particle>`. */
export type ValueOf<T> =
  T extends Type<infer Value> ? (T extends { readonly __union: true } ? Readonly<Partial<Value>> : Value) : never;

export function requireType(operation: string, what: string, type: unknown): void {
  if (!(type instanceof Type)) throw invalid(operation, what, 'a type, such as f32 or a struct', type);
  if (type.mask !== 0)
    throw invalid(operation, what, 'a type with bytes of its own, such as a whole bits(…)', type.name);
}

/** For a message about an argument that should be some type. */
export function nameOf(argument: unknown): unknown {
  return argument instanceof Type ? argument.name : argument;
}
