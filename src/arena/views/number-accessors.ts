// Each kind of number has its own source here, on purpose. An engine keeps type feedback per function source, so one
// body shared by all kinds would turn megamorphic, run a hundred times slower and box every float. The bodies call no
// helper on their normal path because V8 inlines only about 900 bytes of bytecode into one function: the shorter an
// accessor, the more of them a callback can hold.
import { FloatCell } from '../../engine/floats.js';
import { dataViewMethod, Kind, loadNumber, storeNumber } from '../../kernels/numbers.js';

export interface Accessors<Value> {
  get(p: number): Value;
  set(p: number, value: Value): void;
}

/** `data` starts at the field, and `least` and `most` bound the record, so that a record's checks fold into one. */
export type DirectFactory = (
  data: DataView,
  least: number,
  most: number,
  isInteger: typeof Number.isInteger,
  refusal: (p: number, value?: unknown) => Error,
) => Accessors<number>;

/** For little-endian numbers in memory that the arena owns. `data` throws once that is detached, and `refusal` then says so. */
export const DIRECT: Readonly<Record<number, DirectFactory>> = {
  [Kind.I8]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getInt8(p);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setInt8(p, value);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.U8]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getUint8(p);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setUint8(p, value);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.I16]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getInt16(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setInt16(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.U16]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getUint16(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setUint16(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.I32]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getInt32(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setInt32(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.U32]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getUint32(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number') return data.setUint32(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.F32]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getFloat32(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number')
          return data.setFloat32(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
  [Kind.F64]: (data, least, most, isInteger, refusal) => ({
    get: (p) => {
      try {
        if (isInteger(p) && p >= least && p <= most) return data.getFloat64(p, true);
      } catch {}
      throw refusal(p);
    },
    set: (p, value) => {
      try {
        if (isInteger(p) && p >= least && p <= most && typeof value === 'number')
          return data.setFloat64(p, value, true);
      } catch {}
      throw refusal(p, value);
    },
  }),
};

/** The text of a `DIRECT` factory for JavaScriptCore, where an offset may be a double and so needs `| 0`. */
export function directSource(kind: Kind): string {
  const isPlace = 'isInteger(p) && p >= least && p <= most';
  const method = dataViewMethod(kind);
  return `(data, least, most, isInteger, refusal) => ({
    get: (p) => { try { if (${isPlace}) return data.get${method}(p | 0, true); } catch {} throw refusal(p); },
    set: (p, v) => { try { if (${isPlace} && typeof v === 'number') return data.set${method}(p | 0, v, true); } catch {} throw refusal(p, v); },
  })`;
}

export interface LocatedAccessors<Value> {
  get(p: number, index?: number): Value;
  set(p: number, value: Value): void;
  setAt(p: number, index: number, value: Value): void;
}

/** Checks an access and returns where its bytes are. `isValid` says whether the value to write has the right type. */
export type Locate = (p: number, index: number | undefined, isValid: boolean) => number;

/** For debug mode, and where code generation is refused: array elements, big-endian numbers and wrapped bytes. */
export function locatedNumbers(data: DataView, locate: Locate, kind: Kind): LocatedAccessors<number> {
  const { get, set } = boundMethods(data, kind);
  const little = kind < Kind.BigEndian;
  return {
    get: (p, index) => get(locate(p, index, true), little),
    set: (p, value) => set(locate(p, 0, typeof value === 'number'), value, little),
    setAt: (p, index, value) => set(locate(p, index, typeof value === 'number'), value, little),
  };
}

const operand = /* @__PURE__ */ new FloatCell();

/** A bound method is a constant wherever its caller is inlined, even if that caller's source has seen other methods. */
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
