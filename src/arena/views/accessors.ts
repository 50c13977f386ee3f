import { checkIndex } from '../../support/checks.js';
import type { ArrayType } from '../../types/array.js';
import type { Type } from '../../types/type.js';
import { checkSpan } from '../bounds.js';
import { type Accessors, boundAccessors, generatedAccessors } from './number-accessors.js';
import { encodeFor, writeEncoded } from './values.js';
import type { RawView } from './view.js';

/** Checks an access and returns where its bytes are. */
type Locate = (p: number, index?: number) => number;

function operationOn(view: RawView): string {
  return `access to ${view.label}`;
}

function locateRecord(view: RawView): Locate {
  const { arena, fieldOffset, record, stride } = view;
  const operation = operationOn(view);
  return (p) => {
    checkSpan(operation, arena, p, stride, record);
    return p + fieldOffset;
  };
}

function locateElement(view: RawView, { element, length }: ArrayType): Locate {
  const locate = locateRecord(view);
  const operation = operationOn(view);
  return (p, index = Number.NaN) => {
    const first = locate(p);
    checkIndex(operation, index, length);
    return first + index * element.stride;
  };
}

/** For any type, in any mode. */
function checkedAccessors(view: RawView, type: Type, locate: Locate): Accessors {
  const { memory } = view;
  const operation = operationOn(view);
  const setAt = (p: number, index: number, value: unknown): void => {
    const at = locate(p, index);
    writeEncoded(memory.data, at, type, encodeFor(operation, memory, type, value));
  };
  return { get: (p, index) => type.read(memory.data, locate(p, index)), set: (p, value) => setAt(p, 0, value), setAt };
}

export function valueAccessors(view: RawView): Omit<Accessors, 'setAt'> {
  const checked = checkedAccessors(view, view.type, locateRecord(view));
  return generatedAccessors(view, view.type, checked) ?? boundAccessors(view, checked) ?? checked;
}

export interface ElementAccessors {
  getAt(p: number, index: number): unknown;
  setAt(p: number, index: number, value: unknown): void;
  offsetAt(p: number, index: number): number;
}

export function elementAccessors(view: RawView, type: ArrayType): ElementAccessors {
  const locate = locateElement(view, type);
  const checked = checkedAccessors(view, type.element, locate);
  const { get, setAt } = generatedAccessors(view, type.element, checked, type.length) ?? checked;
  return { getAt: get, setAt, offsetAt: locate };
}
