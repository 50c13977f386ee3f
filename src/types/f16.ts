import { HalfConverter } from '../encoding/half.js';
import { type Codec, Kind, registerCodec } from '../kernels/numbers.js';
import { type NumberType, StoredNumber } from './scalars.js';
import { Family, type Type } from './type.js';

/** Made at first use, since its table takes 256 KiB. */
let converter: HalfConverter | undefined;

function halfCodec(little: boolean): Codec {
  const unit = little ? Kind.U16 : Kind.U16 + Kind.BigEndian;
  return {
    unit,
    form: { name: 'half' },
    isFloat: true,
    load(data, at, result) {
      result.value = (converter ??= new HalfConverter()).values[data.getUint16(at, little)];
    },
    store(data, at, cell) {
      (converter ??= new HalfConverter()).input[0] = cell.value;
      data.setUint16(at, converter.encode(), little);
    },
    source(words) {
      const { get, set } = words(unit, 0);
      return {
        read: `return helper.values[${get}]`,
        write: set('(helper.input[0] = v, helper.encode())'),
        helper: (converter ??= new HalfConverter()),
      };
    },
  };
}

/** @internal */ export class HalfType extends StoredNumber {
  constructor(readonly little: boolean) {
    super(little ? 'f16' : 'bigEndian(f16)', 2, registerCodec(halfCodec(little)), [Family.Half, Number(little)]);
  }

  override toBigEndian(): Type {
    return new HalfType(false);
  }
}

/** A float of two bytes, with about three decimal digits, up to 65,504. It rounds to nearest, with ties to even. */
export const f16: NumberType<'f16'> = /* @__PURE__ */ new HalfType(true);
