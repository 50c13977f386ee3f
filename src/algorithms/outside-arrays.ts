import type { RawView } from '../arena/views/view.js';
import { arrayClassOf, codecOf, Kind, type NumberArray } from '../kernels/numbers.js';
import { isSameMemory } from '../kernels/same-memory.js';
import { findUnstorable, transferIn, transferOut } from '../kernels/transfer.js';
import { requireInteger } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { BigIntType } from '../types/scalars.js';

/** `Float16Array`, where the compiler's library has it. */
type HalfArray = typeof globalThis extends { readonly Float16Array: { readonly prototype: infer Half } } ? Half : never;

/** Any typed array, as `copyIn`, `copyOut` and `Ring` take it. */
export type TypedArray = NumberArray | HalfArray | Uint8ClampedArray | BigInt64Array | BigUint64Array;

// Unlike instanceof, the tag recognises an array from another realm.
const readTag = /* @__PURE__ */ (() =>
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag)?.get)() as (
  this: unknown,
) => string | undefined;

/** The raw bytes of an element. Those of a whole `aligned` type include the gap after it, as in `typedArray`. */
function rawSize({ record, size, stride, type }: RawView): number {
  return type === record ? stride : size;
}

/** The kind of number that an element is made of, with no gap, if there is one. */
function uniformKindOf(view: RawView): Kind {
  return rawSize(view) === view.size ? view.type.uniformKind : Kind.None;
}

function refuseArray(operation: string, view: RawView, array: unknown): ArenaError {
  let expected = 'a Uint8Array of raw bytes';
  if (view.kind !== Kind.None) expected = 'a typed array of numbers';
  else if (view.type instanceof BigIntType) expected += ' or a typed array of bigints';
  else if (uniformKindOf(view) !== Kind.None) expected += ' or a typed array of the numbers it is made of';
  return invalid(operation, `the array for ${view.type.name}`, expected, array);
}

/** The items of a Float16Array are only ever read and written as numbers, since no record is made of them. */
const ARRAY_KINDS: Readonly<Record<string, Kind | undefined>> = {
  Int8Array: Kind.I8,
  Uint8Array: Kind.U8,
  Uint8ClampedArray: Kind.U8,
  Int16Array: Kind.I16,
  Uint16Array: Kind.U16,
  Int32Array: Kind.I32,
  Uint32Array: Kind.U32,
  Float16Array: Kind.F64,
  Float32Array: Kind.F32,
  Float64Array: Kind.F64,
};

/** Requires an array that can hold the view's elements, and returns its kind: `Kind.None` for bigints. */
export function checkArray(operation: string, view: RawView, array: TypedArray): Kind {
  const tag = readTag.call(array);
  const kind = ARRAY_KINDS[tag ?? ''] ?? Kind.None;
  const isUsable =
    kind === Kind.None
      ? tag !== undefined && view.type instanceof BigIntType
      : view.kind !== Kind.None ||
        kind === Kind.U8 ||
        (kind === uniformKindOf(view) % Kind.BigEndian && tag !== 'Float16Array');
  if (!isUsable) throw refuseArray(operation, view, array);
  return kind;
}

/** How many items of the array make one element of the view. */
export function itemsPerElement(view: RawView, arrayKind: Kind): number {
  return view.kind !== Kind.None || arrayKind === Kind.None
    ? 1
    : rawSize(view) / arrayClassOf(arrayKind).BYTES_PER_ELEMENT;
}

function arrayRangeRefusal(operation: string, length: number, start: number, items: number): ArenaError {
  return new ArenaError(
    'OUT_OF_BOUNDS',
    `${operation}: ${items} items at index ${start} do not lie within the array, whose length is ${length}`,
  );
}

export function checkArrayRange(operation: string, array: TypedArray, start: number, items: number): void {
  requireInteger(operation, 'arrayStart', start);
  if (start < 0 || start + items > array.length) throw arrayRangeRefusal(operation, array.length, start, items);
}

/** The number of elements from `start` to the end of the array, which must be whole. */
export function elementsIn(operation: string, array: TypedArray, start: number, perElement: number): number {
  checkArrayRange(operation, array, start, 0);
  const items = array.length - start;
  if (items % perElement !== 0) throw invalid(operation, "the array's length", `a multiple of ${perElement}`, items);
  return items / perElement;
}

/** Refuses an array whose `items` from `start` are a window on the `count` elements at `first`. */
export function checkApart(
  operation: string,
  view: RawView,
  first: number,
  count: number,
  array: TypedArray,
  start: number,
  items: number,
): void {
  const arrayFirst = array.byteOffset - view.memory.byteOffset + start * array.BYTES_PER_ELEMENT;
  const arrayEnd = arrayFirst + items * array.BYTES_PER_ELEMENT;
  // Reading `buffer` is slow, so it comes last.
  if (arrayFirst < first + count * view.stride && first < arrayEnd && isSameMemory(array.buffer, view.memory.buffer)) {
    throw new ArenaError(
      'OVERLAP',
      `${operation}: the array is a window on offsets ${arrayFirst} to ${arrayEnd} of this range; use copyN`,
    );
  }
}

/** Refuses an item that the view's type cannot hold, before any is stored. */
export function checkItems(
  operation: string,
  view: RawView,
  array: TypedArray,
  arrayKind: Kind,
  start: number,
  count: number,
): void {
  if (codecOf(view.kind)?.format.range === undefined) return;
  const index = findUnstorable(view.kind, array as NumberArray, arrayKind, start, count);
  if (index >= 0) throw invalid(operation, `item ${index}`, `a number that ${view.type.name} holds`, array[index]);
}

export function transfer(
  view: RawView,
  first: number,
  count: number,
  array: TypedArray,
  arrayKind: Kind,
  start: number,
  isIn: boolean,
): void {
  const { memory, size, stride } = view;
  const at = first + view.fieldOffset;
  const numbers = array as NumberArray;
  const run = isIn ? transferIn : transferOut;
  if (view.kind !== Kind.None) {
    run(memory, at, stride, view.kind, size, numbers, arrayKind, start, count);
  } else if (arrayKind === Kind.None) {
    for (let index = 0; index < count; index++) {
      if (isIn) view.type.write(memory.data, at + index * stride, array[start + index]);
      else array[start + index] = view.type.read(memory.data, at + index * stride) as bigint;
    }
  } else {
    const kind = arrayKind === Kind.U8 ? Kind.U8 : view.type.uniformKind;
    const perElement = itemsPerElement(view, arrayKind);
    const itemSize = rawSize(view) / perElement;
    const runs = rawSize(view) === stride ? 1 : count;
    const items = (count * perElement) / runs;
    for (let index = 0; index < runs; index++) {
      run(memory, at + index * stride, itemSize, kind, itemSize, numbers, arrayKind, start + index * items, items);
    }
  }
}
