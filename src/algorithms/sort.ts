import { indexIn } from '../arena/views/ranges.js';
import { detachedOr } from '../arena/views/values.js';
import type { Elements, RawView } from '../arena/views/view.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { swapBytes } from '../kernels/swap.js';
import { checkUntil, type Last } from '../sentinels/sentinel.js';
import { requireFunction } from '../support/checks.js';
import type { Offset } from '../types/offset.js';

/** Negative if the record at `a` sorts before the one at `b`, as for `Array.prototype.sort`. */
export type Compare<Of = unknown> = (a: Offset<Of>, b: Offset<Of>) => number;

/** Says whether the record at `a` sorts before the one at `b`. `order` is a comparator or a view. */
type Precedes<Order> = (order: Order, a: number, b: number) => boolean;

// A function of its own, reached through `.call`, which V8 does not inline. So it has room to inline the comparator,
// whose float then never crosses a call.
function precedesBy(compare: Compare, a: number, b: number): boolean {
  return compare(a, b) < 0;
}

function precedesNaturally({ memory, fieldOffset, type }: RawView, a: number, b: number): boolean {
  return type.compare(memory.data, a + fieldOffset, memory.data, b + fieldOffset) < 0;
}

function heapSort<Order>(
  data: DataView,
  first: number,
  count: number,
  stride: number,
  order: Order,
  precedes: Precedes<Order>,
): void {
  for (let size = count, unordered = count >> 1; size > 1; ) {
    if (unordered > 0) unordered--;
    else swapBytes(data, first, data, first + --size * stride, stride);
    for (let parent = unordered; parent < size >> 1; ) {
      let child = 2 * parent + 1;
      if (child + 1 < size && precedes.call(undefined, order, first + child * stride, first + (child + 1) * stride))
        child++;
      if (!precedes.call(undefined, order, first + parent * stride, first + child * stride)) break;
      swapBytes(data, first + parent * stride, data, first + child * stride, stride);
      parent = child;
    }
  }
}

/** What `introSort` needs, since a copy of it reaches nothing but its parameters. */
const HELPERS = { swapBytes, heapSort, maxInsertionSorted: 8 };

// Quicksort that turns to heapsort after `depth` splits. Records only ever change places, so a comparator that throws
// loses none, and every scan is bounded, so one that contradicts itself stays in the range. `self` is this function.
// Unless `nth` is -1, it goes on only with the side that holds that offset.
function introSort<Order>(
  data: DataView,
  first: number,
  count: number,
  stride: number,
  order: Order,
  precedes: Precedes<Order>,
  depth: number,
  nth: number,
  helpers: typeof HELPERS,
  self: typeof introSort,
): void {
  const swap = helpers.swapBytes;
  let start = first | 0;
  let size = count | 0;
  for (let splitsLeft = depth; size > helpers.maxInsertionSorted; splitsLeft--) {
    if (splitsLeft === 0) {
      helpers.heapSort(data, start, size, stride, order, precedes);
      return;
    }
    // The median of three goes to the start, as the pivot.
    const a = start + (size >> 2) * stride;
    const b = start + (size >> 1) * stride;
    const c = start + (size - 1 - (size >> 2)) * stride;
    const isRising = precedes.call(undefined, order, a, b);
    const median =
      isRising === precedes.call(undefined, order, b, c)
        ? b
        : isRising === precedes.call(undefined, order, a, c)
          ? c
          : a;
    swap(data, start, data, median, stride);

    let low = (start + stride) | 0;
    let high = (start + (size - 1) * stride) | 0;
    for (;;) {
      while (low <= high && precedes.call(undefined, order, low, start)) low = (low + stride) | 0;
      while (low <= high && precedes.call(undefined, order, start, high)) high = (high - stride) | 0;
      if (low >= high) break;
      swap(data, low, data, high, stride);
      low = (low + stride) | 0;
      high = (high - stride) | 0;
    }
    swap(data, start, data, high, stride);
    const before = ((high - start) / stride) | 0;
    if (nth < high) self(data, start, before, stride, order, precedes, splitsLeft - 1, nth, helpers, self);
    if (nth >= 0 && nth <= high) return;
    start = (high + stride) | 0;
    size -= before + 1;
  }
  for (let index = 1; index < size; index++) {
    for (
      let p = (start + index * stride) | 0;
      p > start && precedes.call(undefined, order, p, (p - stride) | 0);
      p = (p - stride) | 0
    ) {
      swap(data, p, data, p - stride, stride);
    }
  }
}

const comparisons = /* @__PURE__ */ new LoopCopies(precedesBy, loopTexts.precedesBy);
const sorts = /* @__PURE__ */ new LoopCopies(introSort, loopTexts.introSort);

function sortRange(
  operation: string,
  view: RawView,
  first: number,
  count: number,
  nth: number,
  compare?: Compare,
): void {
  const { memory, stride } = view;
  const depth = 2 * (32 - Math.clz32(count));
  const work = Math.min(count, 1 << 16) * depth;
  if (compare !== undefined) requireFunction(operation, compare);
  const precedes = (compare === undefined ? precedesNaturally : comparisons.pick(compare, work)) as Precedes<unknown>;
  const loop = sorts.pick(compare ?? precedesNaturally, work);
  try {
    loop(memory.data, first, count, stride, compare ?? view, precedes, depth, nth, HELPERS, loop);
  } catch (error) {
    throw detachedOr(operation, memory, error);
  }
}

/**
 * Sorts [`first`, `last`) in place, in n log n at worst, and returns the end. Not stable: `radixSort` is. Whole records
 * move. Without `compare`, `view` is the key: numbers rise with NaN last, and records compare field by field.
 * No garbage. @throws `OUT_OF_BOUNDS`, `UNTERMINATED` if `last` is a sentinel that is not found
 * @example
 * sort(particles, first, last, (a, b) => depth.get(b) - depth.get(a));
 * sort(depth, first, last);
 */
export function sort<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  compare?: NoInfer<Compare<Of>>,
): Offset<Of> {
  const count = checkUntil('sort', view, first, last);
  sortRange('sort', view, first, count, -1, compare as Compare | undefined);
  return first + count * view.stride;
}

/**
 * Puts at `nth` the record that `sort(view, first, last, compare)` would, with none greater before it and none less after
 * it, and returns `nth`. Takes linear time on usual input, and n log n at worst. No garbage.
 * @param nth The offset of an element of the range. For the range's end, nothing changes.
 * @throws `OUT_OF_BOUNDS`, `INVALID_ARGUMENT` for any other `nth`, `UNTERMINATED`
 * @example
 * const median = times.get(nthElement(times, first, times.at(first, count >> 1), last));
 */
export function nthElement<Value, Of>(
  view: Elements<Value, Of>,
  first: NoInfer<Offset<Of>>,
  nth: NoInfer<Offset<Of>>,
  last: NoInfer<Last<Value, Of>>,
  compare?: NoInfer<Compare<Of>>,
): Offset<Of> {
  const count = checkUntil('nthElement', view, first, last);
  const isEnd = indexIn('nthElement', 'nth', view, first, count, nth) === count;
  sortRange('nthElement', view, first, isEnd ? 0 : count, nth | 0, compare as Compare | undefined);
  return nth;
}
