import { HalfConverter } from '../encoding/half.js';
import { piece, registerFormat } from '../kernels/codec.js';
import { Kind } from '../kernels/numbers.js';
import { type NumberType, StoredNumber } from './scalars.js';
import { Family, type Type } from './type.js';

/** Made at first use, since its table takes 256 KiB. */
let converter: HalfConverter | undefined;

function halfKind(little: boolean): Kind {
  const bits = piece(little ? Kind.U16 : Kind.U16 + Kind.BigEndian, 0);
  return registerFormat({ pieces: [bits], half: () => (converter ??= new HalfConverter()) });
}

/** @internal */ export class HalfType extends StoredNumber {
  constructor(readonly little: boolean) {
    super(little ? 'f16' : 'bigEndian(f16)', 2, halfKind(little), [Family.Half, Number(little)]);
  }

  override toBigEndian(): Type {
    return new HalfType(false);
  }
}

/** A float of two bytes, with about three decimal digits, up to 65,504. It rounds to nearest, with ties to even. */
export const f16: NumberType<'f16'> = /* @__PURE__ */ new HalfType(true);
