import { Kind } from '../kernels/numbers.js';
import { ArrayType } from './array.js';
import { StructType } from './struct.js';
import type { Type } from './type.js';

/** Two structs of one layout still differ by the names of their fields. */
function isSame(a: Type, b: Type): boolean {
  return a.fingerprint === b.fingerprint && (a.kind !== Kind.None || a.name === b.name);
}

function holds(outer: Type, at: number, inner: Type, size: number): boolean {
  if (outer instanceof ArrayType)
    return repeatedlyHolds(outer.element, outer.element.size, at, inner, size) && at + size <= outer.size;
  if (!(outer instanceof StructType)) return false;
  const member = outer.members.findLast(({ offset }) => offset <= at) ?? outer.members[0];
  const within = at - member.offset;
  return within + size <= member.type.size && repeatedlyHolds(member.type, member.type.size, within, inner, size);
}

/**
 * Whether the `size` bytes at `at`, in a row of `element`s that lie `stride` apart, are values of `inner`: the elements
 * themselves, or something nested in them. As in C, anything may be taken as bytes.
 */
export function repeatedlyHolds(element: Type, stride: number, at: number, inner: Type, size: number): boolean {
  const within = at % stride;
  if (stride !== element.size && within + size > element.size) return false;
  if (inner.kind === Kind.U8 || (within === 0 && isSame(element, inner))) return true;
  if (inner.kind !== Kind.None && inner.kind === element.uniformKind) return within % inner.size === 0;
  return holds(element, within, inner, size);
}
