import { Kind } from '../kernels/numbers.js';
import { invalid } from '../support/errors.js';
import { aligned } from './aligned.js';
import { ArrayType } from './array.js';
import { BigIntType, StoredNumber } from './scalars.js';
import { StructType } from './struct.js';
import { nameOf, type Type } from './type.js';

const known = /* @__PURE__ */ new WeakMap<Type, Type>();

function create(type: Type): Type {
  const name = `bigEndian(${type.name})`;
  if (type.natural !== type) return aligned(swapped(type.natural), type.align);
  if (type.toBigEndian !== undefined) return type.toBigEndian();
  if (type instanceof ArrayType) return new ArrayType(swapped(type.element), type.length);
  if (type instanceof StructType) {
    const members = type.members.map((member) => ({ ...member, type: swapped(member.type) }));
    return new (type.constructor as typeof StructType)(members, type.size, type.align, type.packing);
  }
  if (type instanceof BigIntType && type.little) return new BigIntType(name, type.signed, false);
  const isLittle = type instanceof StoredNumber && type.size > 1 && type.kind < Kind.BigEndian;
  return isLittle ? new StoredNumber(name, type.size, type.kind + Kind.BigEndian) : type;
}

function swapped(type: Type): Type {
  const result = known.get(type) ?? create(type);
  known.set(type, result).set(result, result);
  return result;
}

/**
 * `type` with the most significant byte first: a number, or every number in a struct, union or array. The fields of
 * `bits` then start at the highest bit. Allocates once a type. @throws `INVALID_ARGUMENT` for any other type
 */
export function bigEndian<
  Value extends number | bigint,
  T extends Type<number | bigint> | StructType | ArrayType = Type<Value>,
>(type: T): T {
  if (![StoredNumber, BigIntType, StructType, ArrayType].some((kind) => type instanceof kind))
    throw invalid('bigEndian', 'the type', 'an integer or float type, a struct or an array', nameOf(type));
  return swapped(type) as T;
}
