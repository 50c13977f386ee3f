import { checkRange, requireView } from '../arena/views/ranges.js';
import type { Elements, RawView } from '../arena/views/view.js';
import type { Kind } from '../kernels/numbers.js';
import type { Offset } from '../types/offset.js';
import {
  checkApart,
  checkArray,
  checkArrayRange,
  checkItems,
  elementsIn,
  itemsPerElement,
  type TypedArray,
  transfer,
} from './outside-arrays.js';

function copyOutside(
  operation: string,
  view: RawView,
  first: number,
  n: number,
  array: TypedArray,
  arrayKind: Kind,
  start: number,
): number {
  const count = checkRange(operation, view, first, n);
  if (count === 0) return first;
  const items = count * itemsPerElement(view, arrayKind);
  checkArrayRange(operation, array, start, items);
  checkApart(operation, view, first, count, array, start, items);
  if (operation === 'copyIn') checkItems(operation, view, array, arrayKind, start, count);
  transfer(view, first, count, array, arrayKind, start, operation === 'copyIn');
  return first + count * view.stride;
}

/**
 * Copies `n` elements from a typed `array` to `target` of `view`, and returns their end in the arena. Numbers convert
 * as in `TypedArray.prototype.set`. Records come from a `Uint8Array` of their bytes or, if all their fields are one
 * kind of number, from a typed array of that kind. No garbage, except for bigints.
 * @param arrayStart The index in `array` to start at. Without `n`, all from there on is copied.
 * @throws `OUT_OF_BOUNDS`, `OVERLAP` if `array` covers the target's bytes, `INVALID_ARGUMENT` for an unsuitable array
 * @example
 * copyIn(samples, inputs[0][0], block);
 */
export function copyIn<Value, Of>(
  view: Elements<Value, Of>,
  array: TypedArray,
  target: NoInfer<Offset<Of>>,
  n?: number,
  arrayStart = 0,
): Offset<Of> {
  requireView('copyIn', view);
  const arrayKind = checkArray('copyIn', view, array);
  const count = n ?? elementsIn('copyIn', array, arrayStart, itemsPerElement(view, arrayKind));
  return copyOutside('copyIn', view, target, count, array, arrayKind, arrayStart);
}

/**
 * The reverse of `copyIn`: copies the `n` elements of `view` at `first` to `array`, and returns their end in the arena.
 * No garbage, except for bigints.
 * @param arrayStart The index in `array` to start at.
 * @throws `OUT_OF_BOUNDS`, `OVERLAP` if `array` covers the source's bytes, `INVALID_ARGUMENT` for an unsuitable array
 */
export function copyOut<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  n: number,
  array: TypedArray,
  arrayStart = 0,
): Offset<Of> {
  requireView('copyOut', view);
  return copyOutside('copyOut', view, first, n, array, checkArray('copyOut', view, array), arrayStart);
}
