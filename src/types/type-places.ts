import { Kind } from '../kernels/numbers.js';
import { isArray } from './array.js';
import { isStruct } from './struct.js';
import type { Type } from './type.js';

/** Two structs of one layout still differ by the names of their fields. */
function isSame({ natural: a }: Type, { natural: b }: Type): boolean {
  return a.fingerprint === b.fingerprint && (a.kind !== Kind.None || a.name === b.name);
}

function holds(outer: Type, at: number, inner: Type, size: number): boolean {
  if (isArray(outer))
    return repeatedlyHolds(outer.element, outer.element.stride, at, inner, size) && at + size <= outer.size;
  if (!isStruct(outer)) return false;
  return outer.members.some(
    ({ offset, type }) =>
      offset <= at && at - offset + size <= type.stride && repeatedlyHolds(type, type.stride, at - offset, inner, size),
  );
}

/**
 * Whether the `size` bytes at `at`, in a row of `element`s that lie `stride` apart, are values of `inner`: the elements
 * themselves, or something nested in them. As in C, anything may be taken as bytes.
 */
export function repeatedlyHolds(element: Type, stride: number, at: number, inner: Type, size: number): boolean {
  const within = at % stride;
  if (stride !== element.stride && within + size > element.stride) return false;
  if (
    inner.kind === Kind.U8 ||
    (within === 0 && isSame(element, inner) && (inner.stride === element.stride || size <= element.size))
  )
    return true;
  if (inner.kind !== Kind.None && inner.kind === element.uniformKind) return within % inner.size === 0;
  // The unit of `bits` may be taken as the number that it is.
  if (isStruct(element) && element.keyword === 'bits')
    return within === 0 && inner.kind !== Kind.None && inner.size === element.size;
  return holds(element, within, inner, size);
}
