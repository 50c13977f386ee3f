import { checkRange, countBetween } from '../arena/views/ranges.js';
import { encodeFor } from '../arena/views/values.js';
import type { RawView } from '../arena/views/view.js';
import { keepingPassed } from '../engine/floats.js';
import { invalid } from '../support/errors.js';
import type { Offset } from '../types/offset.js';
import type { Type } from '../types/type.js';
import { findMatch } from './match.js';
import { scanLimit, unterminated } from './terminator.js';

const ALL_ZERO = Symbol();

/** Stands in for `last`: the range ends at the first element that equals a value. */
export class Sentinel<Value = never> {
  protected readonly value: Value | typeof ALL_ZERO;
  private readonly encodings = new WeakMap<Type, DataView>();

  /** @internal */ constructor(value: Value | typeof ALL_ZERO) {
    this.value = value;
  }

  /** @internal The value as the view's type stores it. */
  encodedFor(operation: string, view: RawView): DataView {
    return this.encodings.get(view.type) ?? this.encode(operation, view);
  }

  private encode(operation: string, { memory, type }: RawView): DataView {
    const { value } = this;
    const encode = (): ArrayBufferLike => encodeFor(operation, memory, type, value).buffer.slice(0);
    const encoded = new DataView(value === ALL_ZERO ? new ArrayBuffer(type.size) : keepingPassed(encode));
    this.encodings.set(type, encoded);
    return encoded;
  }
}

/** Ends a range at the first zero: a NUL byte, a 0, a `NULL` pointer, an empty `chars` or a record of such. */
export const untilNul: Sentinel = /* @__PURE__ */ new Sentinel<never>(ALL_ZERO);

/** Ends a range at the first element equal to `value`. Allocates, so reuse it. @throws `INVALID_ARGUMENT` for NaN */
export function until<Value>(value: Value): Sentinel<Value> {
  if (Number.isNaN(value)) throw invalid('until', 'the value', 'one that equals itself', value);
  return new Sentinel(value);
}

/** Where a range ends: the offset past its last element, or a sentinel. */
export type Last<Value, Of> = Offset<Of> | Sentinel<Value>;

export type AnyLast = Last<unknown, unknown>;

/** The number of elements that a scan from `first` may read. */
export function scanCount(operation: string, view: RawView, first: number): number {
  checkRange(operation, view, first, 1);
  return Math.floor((scanLimit(operation, view.arena, first) - first) / view.stride);
}

function countToSentinel(operation: string, view: RawView, first: number, sentinel: Sentinel<unknown>): number {
  const count = scanCount(operation, view, first);
  const last = findMatch(view, first, count, sentinel.encodedFor(operation, view));
  if (last < 0) throw unterminated(operation, first, first + count * view.stride);
  return (last - first) / view.stride;
}

/** Checks the range [first, last) and returns its number of elements. */
export function checkUntil(operation: string, view: RawView, first: number, last: AnyLast): number {
  if (typeof last !== 'number' && last instanceof Sentinel) return countToSentinel(operation, view, first, last);
  return checkRange(operation, view, first, countBetween(operation, view, first, last));
}
