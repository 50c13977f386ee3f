import { piece, registerFormat } from '../kernels/codec.js';
import { Kind } from '../kernels/numbers.js';
import { type NumberType, StoredNumber } from './scalars.js';
import { Family, type Type } from './type.js';

function tripleKind(little: boolean): Kind {
  const high = piece(Kind.I8, little ? 2 : 0, { weight: 2 ** 16 });
  return registerFormat({ pieces: [high, little ? piece(Kind.U16, 0) : piece(Kind.U16 + Kind.BigEndian, 1)] });
}

/** @internal */ export class TripleType extends StoredNumber {
  constructor(readonly little: boolean) {
    super(little ? 'i24' : 'bigEndian(i24)', 3, tripleKind(little), [Family.Triple, Number(little)], 1);
  }

  override toBigEndian(): Type {
    return new TripleType(false);
  }
}

/** An integer from −8,388,608 to 8,388,607, as in 24-bit audio. It has 3 bytes, and is aligned to 1. */
export const i24: NumberType<'i24'> = /* @__PURE__ */ new TripleType(true);
