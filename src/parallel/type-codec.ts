// A worker that stores values must know their type, and a blocked worker can only be told through shared memory.
import { ArrayType, array } from '../types/array.js';
import { CharsType } from '../types/chars.js';
import { bigEndian, bool, f32, f64, i8, i16, i32, i64, ptr, u8, u16, u32, u64 } from '../types/scalars.js';
import { StructType } from '../types/struct.js';
import type { Type } from '../types/type.js';

/** A type as plain data: a scalar's name, the size of a `chars`, an array or a struct. */
export type TypeData =
  | string
  | number
  | { readonly element: TypeData; readonly length: number }
  | { readonly members: readonly (readonly [string, number, TypeData])[]; readonly size: number };

export function typeToData(type: Type): TypeData {
  if (type instanceof ArrayType) return { element: typeToData(type.element), length: type.length };
  if (type instanceof CharsType) return type.size;
  if (!(type instanceof StructType)) return type.name;
  return { members: type.members.map(({ name, offset, type }) => [name, offset, typeToData(type)]), size: type.size };
}

export function typeFromData(data: TypeData): Type {
  if (typeof data === 'number') return new CharsType(data);
  if (typeof data === 'string') {
    const numbers = [i8, u8, i16, u16, i32, u32, f32, f64, i64, u64, ptr] as Type<number | bigint>[];
    return [...numbers, ...numbers.map(bigEndian)].find((type) => type.name === data) ?? bool;
  }
  if ('element' in data) return array(typeFromData(data.element), data.length);
  const members = data.members.map(([name, offset, type]) => ({ name, offset, type: typeFromData(type) }));
  return new StructType(members, data.size, 1, true);
}
