import { fillN } from '../algorithms/fill.js';
import { forEachN } from '../algorithms/for-each.js';
import { generate } from '../algorithms/generate.js';
import { type Compare, sort } from '../algorithms/sort.js';
import type { Identity } from '../arena/container-base/identity.js';
import { checkRange, requireView } from '../arena/views/ranges.js';
import { readValue } from '../arena/views/values.js';
import type { OwnView, View } from '../arena/views/view.js';
import { type Passed, pass, unpass } from '../engine/floats.js';
import { arrayClassOf, Kind, type NumberArray } from '../kernels/numbers.js';
import { checkIndex, requireBetween, requireSize } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import { INSPECT, type Inspect, inspectSummary, preview } from '../support/inspect.js';
import type { Offset } from '../types/offset.js';
import { setElement } from './elements.js';
import { forNumbers, getNumber } from './typed-methods.js';

function followedBy(
  callback: (...parameters: number[]) => unknown,
  check: (operation: string) => void,
  operation: string,
) {
  return (...parameters: number[]): unknown => {
    const result = callback(...parameters);
    check(operation);
    return result;
  };
}

/**
 * A view with a range. It owns nothing. A span of a container throws `STALE_HANDLE` once that is released. Its calls
 * make no garbage, except those that say what they allocate.
 * @example
 * const block = new Span(samples, samples.alloc(128), 128);
 * block.fill(0);
 */
export class Span<Value = unknown, Of = unknown> {
  /** The view of its elements. */
  readonly view: OwnView<Value, Of>;
  /** The offset of the first element. */
  readonly first: Offset<Of>;
  /** The offset just past the last element. */
  readonly last: Offset<Of>;
  /** The number of elements. */
  readonly length: number;
  /** The container whose elements these are, if that is known. */
  private _owner: Identity | undefined = undefined;
  /** In debug mode. */
  private _checkAllocation: ((operation: string) => void) | undefined;

  /** The `length` elements of `view` at `first`. Allocates the span. @throws `OUT_OF_BOUNDS` */
  constructor(view: View<Value, Of>, first: NoInfer<Offset<Of>>, length: number) {
    requireView('new Span', view);
    requireSize('new Span', 'the length', length);
    this.view = view as OwnView<Value, Of>;
    this.first = first;
    this.length = checkRange('new Span', view, first, length);
    this.last = first + length * view.stride;
    this._checkAllocation = length > 0 ? view.arena._tracker?.watch(first) : undefined;
    this.get = forNumbers(view, this.get, Span.prototype.get, getNumber);
  }

  /** @internal */ _ownedBy(owner: Identity | undefined): this {
    this._owner = owner;
    if (owner && this._checkAllocation) this._checkAllocation = (operation) => void owner.live(operation);
    return this;
  }

  /** The offset of element `index`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  at(index: number): Offset<Of> {
    this._requireLive('at');
    checkIndex('at', index, this.length);
    return this.first + index * this.view.stride;
  }

  /** The value of element `index`. Allocates as `view.get` does. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  get(index: number): Value {
    return unpass(this._read(index)) as Value;
  }

  /** Replaces element `index` by `value`. @throws `OUT_OF_BOUNDS`, `STALE_HANDLE` */
  set(index: number, value: Value): void {
    setElement(this, index, pass(value));
  }

  /**
   * A new span of `length` elements from index `start`: by default, all the rest. Allocates the span.
   * @throws `INVALID_ARGUMENT` if they do not lie in this span, `STALE_HANDLE`
   */
  subspan(start: number, length?: number): Span<Value, Of> {
    this._requireLive('subspan');
    requireBetween('subspan', 'start', start, 0, this.length);
    const count = length === undefined ? this.length - start : length;
    requireBetween('subspan', 'the length', count, 0, this.length - start);
    return new Span(this.view, this.first + start * this.view.stride, count)._ownedBy(this._owner);
  }

  /** Sets every element to `value`. @throws `STALE_HANDLE` */
  fill(value: Value): this {
    this._requireLive('fill');
    fillN(this.view, this.first, this.length, value);
    return this;
  }

  /** Sets each element to `next(index)`, in order. Allocates unless `next` is reused. @throws `STALE_HANDLE` */
  generate(next: (index: number) => Value): this {
    this._requireLive('generate');
    generate(this.view, this.first, this.last, this._watched('generate', next));
    return this;
  }

  /** Calls `visit(offset, index)` for each element, in order. @throws `STALE_HANDLE` */
  forEach(visit: (offset: Offset<Of>, index: number) => unknown): void {
    this._requireLive('forEach');
    forEachN(this.view, this.first, this.length, this._watched('forEach', visit));
  }

  /** Sorts in place, by `compare` or else in natural order. Not stable. @throws `STALE_HANDLE` */
  sort(compare?: Compare<Of>): this {
    this._requireLive('sort');
    sort(this.view, this.first, this.last, this._watched('sort', compare));
    return this;
  }

  /** The values. Iterating allocates, so keep it out of hot code. @throws `STALE_HANDLE` */
  *[Symbol.iterator](): Generator<Value, void> {
    for (let index = 0; index < this.length; index++) yield this.view.get(this.at(index));
  }

  /** @internal */ [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    const { first, length, view } = this;
    const summary = (): object => ({
      type: view.type,
      first,
      length,
      values: preview(length, (index) => view.get(this.at(index))),
    });
    return inspectSummary('Span', summary, options, inspect);
  }

  /**
   * Allocates a typed array over the same bytes, for WebGL or Web Audio. @throws `INVALID_ARGUMENT` unless the elements
   * are aligned little-endian numbers of one kind, side by side, `STALE_HANDLE`
   */
  typedArray(): NumberArray;
  /**
   * As `typedArray()`, checked to be of class `expected`. `Uint8Array` gives the bytes of whole elements of any type.
   * Allocates. @throws `INVALID_ARGUMENT`, `STALE_HANDLE`
   */
  typedArray<Result extends NumberArray>(expected: new (length: number) => Result): Result;
  typedArray(expected?: new (length: number) => NumberArray): NumberArray {
    this._requireLive('typedArray');
    const { isDense, label, memory, record, stride, type } = this.view;
    // A class from another realm, as under Jest, has only its name in common with ours.
    const isBytes = expected?.name === 'Uint8Array';
    const kind = isBytes ? Kind.U8 : type.uniformKind;
    const hasBytes = isDense || type === record;
    const advice = hasBytes ? 'typedArray(Uint8Array) gives its bytes, and copyOut a copy' : 'use copyOut';
    const refusal = (cause: string): ArenaError =>
      new ArenaError('INVALID_ARGUMENT', `typedArray: ${label} ${cause}; ${advice}`);
    if (!(isBytes ? hasBytes : isDense)) throw refusal('does not lie side by side, since other bytes come between');
    if (kind === Kind.None || kind > Kind.F64)
      throw refusal('is not little-endian numbers of one typed array, side by side');
    const ArrayClass = arrayClassOf(kind);
    const address = memory.byteOffset + this.first;
    if (expected !== undefined && expected?.name !== ArrayClass.name)
      throw refusal(`does not hold the numbers of ${expected?.name}`);
    if (address % ArrayClass.BYTES_PER_ELEMENT !== 0) throw refusal(`is not aligned at offset ${this.first}`);
    checkRange('typedArray', this.view, this.first, this.length);
    const Expected = (expected ?? ArrayClass) as typeof ArrayClass;
    return new Expected(memory.buffer, address, (this.length * stride) / ArrayClass.BYTES_PER_ELEMENT);
  }

  /** In debug mode, a callback that throws once it has released the span's bytes. */
  private _watched<Callback>(operation: string, callback: Callback): Callback {
    if (this._checkAllocation === undefined || typeof callback !== 'function') return callback;
    return followedBy(callback as (...parameters: number[]) => unknown, this._checkAllocation, operation) as Callback;
  }

  /** @internal As `at`, for an element whose bytes will be touched. */
  _offsetAt(operation: string, index: number): number {
    this._requireLive(operation);
    checkIndex(operation, index, this.length);
    const p = this.first + index * this.view.stride;
    checkRange(operation, this.view, p, 1);
    return p;
  }

  /** @internal */ _read(index: number): Passed {
    return readValue(this.view, this._offsetAt('get', index));
  }

  /** @internal */ _requireLive(operation: string): void {
    this._owner?.live(operation);
    this._checkAllocation?.(operation);
  }
}
