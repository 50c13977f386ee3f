// A view's `get` and `set` for a number or a bool. An engine keeps type feedback for each function source, so each
// kind gets a text of its own. The texts call nothing on their normal path, since short ones are inlined more readily.

import { Copies, generateCopy } from '../../engine/codegen.js';
import { IS_JSC } from '../../engine/detect.js';
import { FloatCell } from '../../engine/floats.js';
import { dataViewWords, numberSource } from '../../kernels/number-source.js';
import { dataViewMethod, Kind, loadNumber, type NumberSource, storeNumber, type Words } from '../../kernels/numbers.js';
import { BoolType } from '../../types/scalars.js';
import type { Type } from '../../types/type.js';
import type { RawView } from './view.js';

export interface Accessors {
  get(p: number, index?: number): unknown;
  set(p: number, value: unknown): void;
  setAt(p: number, index: number, value: unknown): void;
}

/** `data` starts at the field, and `least` and `most` bound the record, so that a record's checks fold into one. */
type Factory = (
  data: DataView,
  least: number,
  most: number,
  isInteger: typeof Number.isInteger,
  length: number,
  get: Accessors['get'],
  set: Accessors['set' | 'setAt'],
  helper: object | undefined,
) => Accessors;

/** The text that reads and writes a number or a bool, for views and cursors alike. */
export function valueSource(type: Type, words: Words): NumberSource {
  if (!(type instanceof BoolType)) return numberSource(type.kind, words);
  const { get, set } = words(Kind.U8, 0);
  return { read: `return ${get} !== 0`, write: set('v ? 1 : 0') };
}

function sourceOf({ read, test, write }: NumberSource, isBool: boolean, isElement: boolean): string {
  const isValue = `typeof v === '${isBool ? 'boolean' : 'number'}'${test ? ` && ${test}` : ''}`;
  const isPlace = `isInteger(p) && p >= least && p <= most${isElement ? ' && isInteger(i) && i >= 0 && i < length' : ''}`;
  const [place, set] = isElement ? ['p, i', 'setAt'] : ['p', 'set'];
  // `data` throws once the bytes are gone. The checked form then says why.
  return `(data, least, most, isInteger, length, get, ${set}, helper) => ({
    get: (${place}) => { try { if (${isPlace}) { ${read}; } } catch {} throw get(${place}); },
    ${set}: (${place}, v) => {
      try { if (${isPlace} && ${isValue}) return ${write}; } catch {} throw ${set}(${place}, v);
    },
  })`;
}

/** It starts at the field and ends where the memory does, so it throws once that shrinks at all. */
function dataFrom({ fieldOffset, memory }: RawView): DataView {
  return new DataView(memory.buffer, memory.byteOffset + fieldOffset, memory.size - fieldOffset);
}

/** Faster forms of `checked`, which they call to throw the error. `length` is given for the elements of an array. */
export function generatedAccessors(view: RawView, type: Type, checked: Accessors, length = 0): Accessors | undefined {
  const [least, most] = [view.arena._start, view.arena._fastEnd - view.stride];
  const isBool = type instanceof BoolType;
  if ((type.kind === Kind.None && !isBool) || most < least) return undefined;
  // JavaScriptCore may hold an offset as a double.
  const at = `(p${length > 0 ? ` + i * ${type.stride}` : ''}${IS_JSC ? ' | 0' : ''})`;
  const source = valueSource(type, dataViewWords('data', at));
  const factory = generateCopy<Factory>(sourceOf(source, isBool, length > 0), IS_JSC ? Copies.PerView : Copies.One);
  const set = length > 0 ? checked.setAt : checked.set;
  return factory?.(dataFrom(view), least, most, Number.isInteger, length, checked.get, set, source.helper);
}

const operand = /* @__PURE__ */ new FloatCell();

/**
 * For views and cursors where no code is generated. A bound method is a constant wherever its caller is inlined, even if
 * that caller's source has seen other methods.
 */
export function boundMethods(data: DataView, kind: Kind): { get: DataView['getInt32']; set: DataView['setInt32'] } {
  if (kind >= Kind.Coded) {
    return {
      get: (at) => loadNumber(data, at, kind).value,
      set(at, value) {
        operand.value = +value;
        storeNumber(data, at, kind, operand);
      },
    };
  }
  return { get: data[`get${dataViewMethod(kind)}`].bind(data), set: data[`set${dataViewMethod(kind)}`].bind(data) };
}

/** As `generatedAccessors`, for one number, where code generation is refused. */
export function boundAccessors(view: RawView, checked: Accessors): Omit<Accessors, 'setAt'> | undefined {
  const [least, most] = [view.arena._start, view.arena._fastEnd - view.stride];
  if (view.kind === Kind.None || most < least) return undefined;
  const { get, set } = boundMethods(dataFrom(view), view.kind);
  const little = view.kind < Kind.BigEndian;
  const { isInteger } = Number;
  return {
    get(p) {
      try {
        if (isInteger(p) && p >= least && p <= most) return get(p, little);
      } catch {}
      throw checked.get(p);
    },
    set(p, value) {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return set(p, value, little);
      } catch {}
      throw checked.set(p, value);
    },
  };
}
