import { Kind } from '../kernels/numbers.js';
import { requireBetween } from '../support/checks.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { CompositeType } from './composite.js';
import { Family, requireType, type Type, type ValueOf } from './type.js';
import { ValueMismatch } from './value-mismatch.js';
import { compileArrayWriter, type Writer } from './writers.js';

/** What `array` returns. */
export class ArrayType<Element extends Type = Type> extends CompositeType<ValueOf<Element>[]> {
  /** The type of each element. */
  readonly element: Element;
  /** The number of elements. */
  readonly length: number;

  /** @internal */ constructor(element: Element, length: number) {
    const name = `array(${element.name}, ${length})`;
    const layout = [Family.Array, element.fingerprint];
    const uniformKind = element.stride === element.size ? element.uniformKind : Kind.None;
    super(name, element.stride * length, element.align, layout, Kind.None, uniformKind);
    this.measure('array', [element], length);
    this.element = element;
    this.length = length;
  }

  /** @internal */ read(data: DataView, at: number): ValueOf<Element>[] {
    this.requireReadable();
    const { element } = this;
    const values: unknown[] = [];
    for (let index = 0; index < this.length; index++) values.push(element.read(data, at + index * element.stride));
    return values as ValueOf<Element>[];
  }

  /** @internal */ override equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    for (let offset = 0; offset < this.size; offset += this.element.stride) {
      if (!this.element.equal(data, at + offset, otherData, otherAt + offset)) return false;
    }
    return true;
  }

  /** @internal */ compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let offset = 0; offset < this.size; offset += this.element.stride) {
      const order = this.element.compare(data, at + offset, otherData, otherAt + offset);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** @internal */ protected requireShape(value: unknown): asserts value is object {
    const length = typeof value === 'object' ? (value as ArrayLike<unknown> | null)?.length : undefined;
    if (length === undefined) throw new ValueMismatch(`an array of ${this.length}`, value);
    if (length !== this.length) throw ValueMismatch.within('.length', new ValueMismatch(String(this.length), length));
  }

  /** @internal */ protected writeMembers(data: DataView, at: number, value: ArrayLike<unknown>): void {
    for (let index = 0; index < this.length; index++) {
      try {
        this.element.write(data, at + index * this.element.stride, value[index]);
      } catch (error) {
        throw ValueMismatch.within(`[${index}]`, error);
      }
    }
  }

  /** @internal */ protected compileWriter(): Writer | undefined {
    return compileArrayWriter(this.element, this.length);
  }
}

/** Unlike `instanceof`, this does not bring the class into a bundle. */
export const isArray = (type: Type): type is ArrayType => 'element' in type;

/**
 * An inline array of `length` values of type `element`: `array(f32, 3)` is C's `float[3]`. Allocates the type.
 * @throws `INVALID_ARGUMENT` for a length below 1, or a type that is too large or too deeply nested
 */
export function array<Element extends Type>(element: Element, length: number): ArrayType<Element> {
  requireType('array', 'the element', element);
  requireBetween('array', 'the length', length, 1, MAX_CAPACITY);
  return new ArrayType(element, length);
}
