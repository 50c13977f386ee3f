import { Copies, generateCopy } from '../../engine/codegen.js';
import { IS_JSC } from '../../engine/detect.js';
import { copyForward } from '../../kernels/copy.js';
import { Kind } from '../../kernels/numbers.js';
import { ArenaError, invalid } from '../../support/errors.js';
import type { ArrayType } from '../../types/array.js';
import { BoolType } from '../../types/scalars.js';
import type { Type } from '../../types/type.js';
import { checkSpan, spanRefusal } from '../bounds.js';
import { generatedAccessors } from './generated-accessors.js';
import {
  type Accessors,
  DIRECT,
  type DirectFactory,
  directSource,
  type Locate,
  type LocatedAccessors,
  locatedNumbers,
} from './number-accessors.js';
import { encodeFor } from './values.js';
import type { RawView } from './view.js';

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

function boolAccessors(data: DataView, locate: Locate): LocatedAccessors<unknown> {
  return {
    get: (p, index) => data.getUint8(locate(p, index, true)) !== 0,
    set: (p, value) => data.setUint8(locate(p, 0, typeof value === 'boolean'), value ? 1 : 0),
    setAt: (p, index, value) => data.setUint8(locate(p, index, typeof value === 'boolean'), value ? 1 : 0),
  };
}

function locatedAccessors(view: RawView, type: Type, locate: Locate): LocatedAccessors<unknown> {
  const { data } = view.memory;
  if (type.kind !== Kind.None) return locatedNumbers(data, locate, type.kind);
  if (type instanceof BoolType) return boolAccessors(data, locate);
  const operation = operationOn(view);
  const setAt = (p: number, index: number, value: unknown): void => {
    const at = locate(p, index, true);
    copyForward(data, at, encodeFor(operation, view.memory, type, value), 0, type.size);
  };
  return { get: (p, index) => type.read(data, locate(p, index, true)), set: (p, value) => setAt(p, 0, value), setAt };
}

export function valueAccessors(view: RawView): Accessors<unknown> {
  const { arena, memory, kind, fieldOffset, size, stride } = view;
  const most = arena._end - stride;
  if (!(kind in DIRECT) || arena._isGuarded || most < arena._start) {
    return generatedAccessors(view, view.type, locatedAccessors(view, view.type, locateRecord(view)));
  }
  const data = new DataView(memory.buffer, memory.byteOffset + fieldOffset, most + size);
  const factory = (IS_JSC && generateCopy<DirectFactory>(directSource(kind), Copies.PerView)) || DIRECT[kind];
  return factory(data, arena._start, most, Number.isInteger, (p, value) =>
    Number.isInteger(p) && p >= arena._start && p <= most && !memory.isDetached
      ? invalid(operationOn(view), 'the value', 'a number', value)
      : spanRefusal(operationOn(view), arena, p, stride),
  );
}

export interface ElementAccessors {
  getAt(p: number, index: number): unknown;
  setAt(p: number, index: number, value: unknown): void;
  offsetAt(p: number, index: number): number;
}

export function elementAccessors(view: RawView, { element, length }: ArrayType): ElementAccessors {
  const locate = locateElement(view, element, length);
  const { get, setAt } = generatedAccessors(view, element, locatedAccessors(view, element, locate), length);
  return { getAt: get, setAt, offsetAt: (p, index) => locate(p, index, true) };
}
