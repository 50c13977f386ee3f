import { piece, registerFormat } from '../kernels/codec.js';
import { Kind } from '../kernels/numbers.js';
import { ArenaError, invalid } from '../support/errors.js';
import { aligned } from './aligned.js';
import { bigEndian } from './big-endian.js';
import { BigIntType, StoredNumber } from './scalars.js';
import { Family, nameOf, type Type } from './type.js';
import { ValueMismatch } from './value-mismatch.js';

const WORD = 2 ** 32;
const MOST = Number.MAX_SAFE_INTEGER;

function rangeOf({ signed }: BigIntType): string {
  return `a number from ${signed ? '−(2⁵³ − 1)' : 0} to 2⁵³ − 1`;
}

function wideKind(name: string, type: BigIntType): Kind {
  const { little, signed } = type;
  const word = little ? Kind.I32 : Kind.I32 + Kind.BigEndian;
  const pieces = [piece(word, little ? 4 : 0, { weight: WORD }), piece(word, little ? 0 : 4, { signed: false })];
  const range = {
    least: signed ? -MOST : 0,
    most: MOST,
    refuse(value: unknown): never {
      throw invalid(`access to ${name}`, 'the value', rangeOf(type), value);
    },
    unreadable(asSigned: number): never {
      const near = signed || asSigned > 0 ? asSigned : asSigned + WORD * WORD;
      const cause = `the stored value, about ${near}, is not ${rangeOf(type)}; read it as ${type.name}`;
      throw new ArenaError('INVALID_ARGUMENT', `access to ${name}: ${cause}`);
    },
  };
  return registerFormat({ pieces, range });
}

/** @internal */ export class WideType extends StoredNumber {
  constructor(readonly exact: BigIntType) {
    const name = `asNumber(${exact.name})`;
    super(name, 8, wideKind(name, exact), [Family.Wide, exact.fingerprint]);
  }

  override write(data: DataView, at: number, value: unknown): void {
    if (typeof value === 'number' && !(value >= (this.exact.signed ? -MOST : 0) && value <= MOST))
      throw new ValueMismatch(rangeOf(this.exact), value);
    super.write(data, at, value);
  }

  // Comparing the stored integers never throws, so a sort is not stopped by a value that is too large to read.
  override equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    return this.exact.equal(data, at, otherData, otherAt);
  }

  override compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    return this.exact.compare(data, at, otherData, otherAt);
  }

  override toBigEndian(): Type {
    return asNumber(bigEndian(this.exact));
  }
}

const known = /* @__PURE__ */ new WeakMap<Type, Type<number>>();

/**
 * The 8 bytes of `type`, which is `u64` or `i64`, read and written as a JS number, with no garbage. A fraction is
 * dropped. A value past 2⁵³ − 1 is refused either way, as are NaN and a negative `u64`. Allocates once a type.
 * @throws `INVALID_ARGUMENT` for any other type
 * @example
 * const Sample = struct({ micros: asNumber(u64), value: f64 });
 */
export function asNumber(type: Type<bigint>): Type<number> {
  if (!(type instanceof BigIntType)) throw invalid('asNumber', 'the type', 'u64 or i64', nameOf(type));
  if (type.natural !== type) return aligned(asNumber(type.natural as BigIntType), type.align);
  const wide = known.get(type) ?? new WideType(type);
  known.set(type, wide);
  return wide;
}
