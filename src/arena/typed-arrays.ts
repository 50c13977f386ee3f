import { requireSize } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { type Allocator, NULL } from './allocator.js';

/** `Float32Array`, or any of its kin. */
export interface TypedArrayClass<Numbers> {
  /** What its arrays inherit from. */
  readonly prototype: Numbers;
  /** The size of one number. */
  readonly BYTES_PER_ELEMENT: number;
}

type Construct<Numbers> = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => Numbers;

export function allocTypedArray<Numbers>(
  operation: string,
  arena: Allocator,
  ArrayClass: TypedArrayClass<Numbers>,
  length: number,
): Numbers | null {
  // Unlike a look at its prototype, this accepts a class from another realm.
  const size = typeof (ArrayClass as unknown) === 'function' ? ArrayClass.BYTES_PER_ELEMENT : 0;
  if (![1, 2, 4, 8].includes(size)) throw invalid(operation, 'the class', 'Float32Array or one of its kin', ArrayClass);
  requireSize(operation, 'the length', length);
  arena._ownTop(operation);
  const p = arena.tryAlloc(Math.min(length * size, MAX_CAPACITY + 1), size);
  if (p === NULL) return null;
  const { buffer, byteOffset } = arena._memory;
  return new (ArrayClass as unknown as Construct<Numbers>)(buffer, byteOffset + p, length);
}
