import { type Codec, Kind, registerCodec } from '../kernels/numbers.js';
import { type NumberType, StoredNumber } from './scalars.js';
import { Family, type Type } from './type.js';

function tripleCodec(little: boolean): Codec {
  const [lowAt, highAt] = little ? [0, 2] : [1, 0];
  return {
    unit: Kind.None,
    form: { name: 'triple', little },
    isFloat: false,
    load(data, at, result) {
      result.value = (data.getInt8(at + highAt) << 16) | data.getUint16(at + lowAt, little);
    },
    store(data, at, { value }) {
      data.setUint16(at + lowAt, value | 0, little);
      data.setInt8(at + highAt, value >> 16);
    },
    source(words) {
      const [high, low] = [words(Kind.I8, highAt), words(little ? Kind.U16 : Kind.U16 + Kind.BigEndian, lowAt)];
      return { read: `return ${high.get} << 16 | ${low.get}`, write: `(${low.set('v | 0')}, ${high.set('v >> 16')})` };
    },
  };
}

/** @internal */ export class TripleType extends StoredNumber {
  constructor(readonly little: boolean) {
    super(little ? 'i24' : 'bigEndian(i24)', 3, registerCodec(tripleCodec(little)), [Family.Triple, Number(little)], 1);
  }

  override toBigEndian(): Type {
    return new TripleType(false);
  }
}

/** An integer from −8,388,608 to 8,388,607, as in 24-bit audio. It has 3 bytes, and is aligned to 1. */
export const i24: NumberType<'i24'> = /* @__PURE__ */ new TripleType(true);
