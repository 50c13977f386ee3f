import { piece, registerFormat } from '../kernels/codec.js';
import { isSignedKind, Kind } from '../kernels/numbers.js';
import { requireBetween } from '../support/checks.js';
import { ArenaError, invalid, show } from '../support/errors.js';
import { bigEndian } from './big-endian.js';
import { i8, i16, i32, StoredNumber, u8, u16, u32 } from './scalars.js';
import { checkNames, StructType } from './struct.js';
import { Family, nameOf, type Type } from './type.js';

function bitsKind({ kind, size }: Type, shift: number, width: number): Kind {
  // Some engines take an unsigned word for a float.
  const word = (kind & Kind.BigEndian) + (size === 4 ? Kind.I32 : size === 2 ? Kind.U16 : Kind.U8);
  return registerFormat({ pieces: [piece(word, 0, { shift, width, signed: isSignedKind(kind) })] });
}

/** @internal `width` bits of a `unit`, above its lowest `shift`. It has the size of the whole unit. */
export class BitFieldType extends StoredNumber {
  override readonly mask: number;

  constructor(
    readonly unit: Type,
    readonly shift: number,
    readonly width: number,
  ) {
    const layout = [Family.BitField, unit.kind, shift, width];
    super(`bit field (${width} at bit ${shift} of ${unit.name})`, unit.size, bitsKind(unit, shift, width), layout);
    const bytes = new DataView(new ArrayBuffer(4));
    this.write(bytes, 0, -1);
    this.mask = bytes.getInt32(0, true);
  }
}

const known = /* @__PURE__ */ new Map<string, BitFieldType>();

/** @internal There is one of each, since a codec is never freed. */
export function bitField(unit: Type, shift: number, width: number): BitFieldType {
  const key = `${unit.name} ${shift} ${width}`;
  const field = known.get(key) ?? new BitFieldType(unit, shift, width);
  known.set(key, field);
  return field;
}

class Bits extends StructType {
  constructor(
    private readonly unit: Type<number>,
    private readonly widths: readonly (readonly [string, number])[],
    isFromHighest: boolean,
  ) {
    let used = 0;
    const members = widths.map(([name, width]) => {
      used += width;
      return { name, offset: 0, type: bitField(unit, isFromHighest ? 8 * unit.size - used : used - width, width) };
    });
    super(members, unit.size, unit.align, 0, 'bits');
  }

  override toBigEndian(): Type {
    return new Bits(bigEndian(this.unit), this.widths, true);
  }
}

/**
 * Fields of so many bits each, as `widths` says, that share one `unit`: an integer of 8, 16 or 32 bits. They are signed if
 * that is, and start at its lowest bit, as in GCC. Too large a value wraps, and never reaches another field. Allocates the type.
 * @throws `INVALID_ARGUMENT` if the widths add up to more than the unit has
 * @example
 * const Flags = bits(u16, { kind: 3, level: 12, on: 1 });
 */
export function bits<Widths extends Readonly<Record<string, number>>>(
  unit: Type<number>,
  widths: Widths,
): StructType<{ [Name in keyof Widths]: Type<number> }> {
  if (![u8, u16, u32, i8, i16, i32].includes(unit)) {
    const expected =
      'u8, u16, u32, i8, i16 or i32 (use two of them for 64 bits, and bigEndian(bits(…)) for the other order)';
    throw invalid('bits', 'the unit', expected, nameOf(unit));
  }
  const entries = checkNames('bits', widths).map((name) => [name, widths[name]] as const);
  for (const [name, width] of entries) requireBetween('bits', `the width of ${show(name)}`, width, 1, 8 * unit.size);
  const total = entries.reduce((sum, [, width]) => sum + width, 0);
  if (total > 8 * unit.size)
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `bits: the widths add up to ${total}, and ${unit.name} has ${8 * unit.size} bits`,
    );
  return new Bits(unit, entries, false) as StructType<{ [Name in keyof Widths]: Type<number> }>;
}
