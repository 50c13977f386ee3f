import { copyForward } from '../../kernels/copy.js';
import { Kind } from '../../kernels/numbers.js';
import { ArenaError, invalid } from '../../support/errors.js';
import type { ArrayType } from '../../types/array.js';
import { BoolType } from '../../types/scalars.js';
import type { Type } from '../../types/type.js';
import { checkSpan } from '../bounds.js';
import { type Accessors, boundMethods, generatedAccessors } from './number-accessors.js';
import { encodeFor } from './values.js';
import type { RawView } from './view.js';

/** Checks an access and returns where its bytes are. `isValid` says whether the value to write has the right type. */
type Locate = (p: number, index: number | undefined, isValid: boolean) => number;

function operationOn(view: RawView): string {
  return `access to ${view.label}`;
}

function wrongType(view: RawView, type: Type): ArenaError {
  const expected = type.kind === Kind.None ? 'a boolean' : 'a number';
  return new ArenaError('INVALID_ARGUMENT', `${operationOn(view)}: the value must be ${expected}`);
}

function locateRecord(view: RawView): Locate {
  const { arena, fieldOffset, stride, type } = view;
  const operation = operationOn(view);
  return (p, _index, isValid) => {
    checkSpan(operation, arena, p, stride, view.record);
    if (!isValid) throw wrongType(view, type);
    return p + fieldOffset;
  };
}

function locateElement(view: RawView, element: Type, length: number): Locate {
  const { arena, fieldOffset, stride } = view;
  const step = element.stride;
  const operation = operationOn(view);
  return (p, index = Number.NaN, isValid) => {
    checkSpan(operation, arena, p, stride, view.record);
    if (Number.isInteger(index) && index >= 0 && index < length && isValid) return p + fieldOffset + index * step;
    if (!isValid) throw wrongType(view, element);
    if (!Number.isInteger(index)) throw invalid(operation, 'the index', 'an integer', index);
    throw new ArenaError('OUT_OF_BOUNDS', `${operation}: index ${index} is outside the array's ${length} elements`);
  };
}

function numberAccessors(data: DataView, locate: Locate, kind: Kind): Accessors {
  const { get, set } = boundMethods(data, kind);
  const little = kind < Kind.BigEndian;
  return {
    get: (p, index) => get(locate(p, index, true), little),
    set: (p, value) => set(locate(p, 0, typeof value === 'number'), value as number, little),
    setAt: (p, index, value) => set(locate(p, index, typeof value === 'number'), value as number, little),
  };
}

function boolAccessors(data: DataView, locate: Locate): Accessors {
  return {
    get: (p, index) => data.getUint8(locate(p, index, true)) !== 0,
    set: (p, value) => data.setUint8(locate(p, 0, typeof value === 'boolean'), value ? 1 : 0),
    setAt: (p, index, value) => data.setUint8(locate(p, index, typeof value === 'boolean'), value ? 1 : 0),
  };
}

function checkedAccessors(view: RawView, type: Type, locate: Locate): Accessors {
  const { data } = view.memory;
  if (type.kind !== Kind.None) return numberAccessors(data, locate, type.kind);
  if (type instanceof BoolType) return boolAccessors(data, locate);
  const operation = operationOn(view);
  const setAt = (p: number, index: number, value: unknown): void => {
    const at = locate(p, index, true);
    copyForward(data, at, encodeFor(operation, view.memory, type, value), 0, type.size);
  };
  return { get: (p, index) => type.read(data, locate(p, index, true)), set: (p, value) => setAt(p, 0, value), setAt };
}

export function valueAccessors(view: RawView): Accessors {
  return generatedAccessors(view, view.type, checkedAccessors(view, view.type, locateRecord(view)));
}

export interface ElementAccessors {
  getAt(p: number, index: number): unknown;
  setAt(p: number, index: number, value: unknown): void;
  offsetAt(p: number, index: number): number;
}

export function elementAccessors(view: RawView, { element, length }: ArrayType): ElementAccessors {
  const locate = locateElement(view, element, length);
  const { get, setAt } = generatedAccessors(view, element, checkedAccessors(view, element, locate), length);
  return { getAt: get, setAt, offsetAt: (p, index) => locate(p, index, true) };
}
