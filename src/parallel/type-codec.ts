// A worker that stores values must know their type, and a blocked worker can only be told through shared memory.
import { aligned } from '../types/aligned.js';
import { ArrayType, array } from '../types/array.js';
import { asNumber } from '../types/as-number.js';
import { bigEndian } from '../types/big-endian.js';
import { BitFieldType, bitField } from '../types/bits.js';
import { CharsType, chars, type Encoding } from '../types/chars.js';
import { f16 } from '../types/f16.js';
import { i24 } from '../types/i24.js';
import { bool, f32, f64, i8, i16, i32, i64, ptr, u8, u16, u32, u64 } from '../types/scalars.js';
import { StructType } from '../types/struct.js';
import type { Type } from '../types/type.js';
import { Union } from '../types/union.js';

/** A type as plain data. A string is a scalar's name. */
export type TypeData =
  | string
  | readonly ['chars', length: number, encoding: Encoding]
  | readonly ['bit field', unit: TypeData, shift: number, width: number]
  | readonly ['array' | 'aligned', inner: TypeData, lengthOrAlign: number]
  | readonly ['struct' | 'union', members: readonly (readonly [string, number, TypeData])[], size: number];

export function typeToData(type: Type): TypeData {
  if (type.natural !== type) return ['aligned', typeToData(type.natural), type.align];
  if (type instanceof ArrayType) return ['array', typeToData(type.element), type.length];
  if (type instanceof CharsType) return ['chars', type.length, type.encoding];
  if (type instanceof BitFieldType) return ['bit field', type.unit.name, type.shift, type.width];
  if (!(type instanceof StructType)) return type.name;
  const members = type.members.map(({ name, offset, type }) => [name, offset, typeToData(type)] as const);
  return [type instanceof Union ? 'union' : 'struct', members, type.size];
}

function scalarNamed(name: string): Type {
  const plain = [i8, u8, i16, u16, i24, i32, u32, f16, f32, f64, i64, u64, ptr, asNumber(i64), asNumber(u64)];
  const numbers = plain as Type<number | bigint>[];
  return [...numbers, ...numbers.map(bigEndian)].find((type) => type.name === name) ?? bool;
}

export function typeFromData(data: TypeData): Type {
  if (typeof data === 'string') return scalarNamed(data);
  switch (data[0]) {
    case 'chars':
      return chars(data[1], { encoding: data[2] });
    case 'bit field':
      return bitField(typeFromData(data[1]), data[2], data[3]);
    case 'array':
      return array(typeFromData(data[1]), data[2]);
    case 'aligned':
      return aligned(typeFromData(data[1]), data[2]);
    default: {
      const members = data[1].map(([name, offset, type]) => ({ name, offset, type: typeFromData(type) }));
      return new (data[0] === 'union' ? Union : StructType)(members, data[2], 1, 1);
    }
  }
}
