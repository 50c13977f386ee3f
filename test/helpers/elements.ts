// Element types, each with an encoder of its own that the tests use as the model.
import fc from 'fast-check';
import * as flat from 'flatarena';

const anyNumber = fc.oneof(fc.integer({ min: -300, max: 300 }), fc.double({ noNaN: true }));

function scalar(name, type, setter, values = anyNumber, little = true) {
  return {
    name,
    type,
    size: type.size,
    shift: 0,
    values,
    encode: (data, at, value) => data[setter](at, value, little),
  };
}

const Mixed = flat.struct({ id: flat.u16, mass: flat.f64, flag: flat.u8 });
const Packed = flat.struct({ tag: flat.u8, x: flat.f32, pair: flat.array(flat.i16, 2) }, { packed: true });

function zero(data, at, size) {
  for (let index = 0; index < size; index++) data.setUint8(at + index, 0);
}

/** The bits of a half, by search among all of them. */
export function halfBits(value) {
  const decode = (bits) => (bits < 0x400 ? bits : 0x400 + (bits & 0x3ff)) * 2 ** (Math.max(bits >> 10, 1) - 25);
  const size = Math.abs(value);
  let below = 0;
  for (let step = 0x4000; step > 0; step >>= 1)
    if (below + step <= 0x7c00 && decode(below + step) <= size) below += step;
  const middle = (decode(below) + decode(below + 1)) / 2;
  const isUp = below < 0x7c00 && (size > middle || (size === middle && below % 2 === 1));
  return (below + Number(isUp)) | (value < 0 || Object.is(value, -0) ? 0x8000 : 0);
}

function converted(name, type, setter, convert, values, little = true) {
  return {
    ...scalar(name, type, setter, values),
    encode: (data, at, value) => data[setter](at, convert(value), little),
  };
}

function text(name, encoding, unit, characters) {
  const type = flat.chars(3, { encoding });
  const values = fc.array(fc.constantFrom(...characters), { maxLength: 3 }).map((list) => list.join(''));
  const encode = (data, at, value) => {
    for (let index = 0; index < 3; index++)
      data[unit === 1 ? 'setUint8' : 'setUint16'](at + unit * index, value.charCodeAt(index) || 0, true);
  };
  return { ...scalar(name, type, '', values), encode };
}

const safe = fc.oneof(fc.integer({ min: -300, max: 300 }), fc.maxSafeInteger());
const Flags = flat.bits(flat.u16, { kind: 3, level: 12 });
const packFlags = ({ kind, level }) => (kind & 7) | ((level & 0xfff) << 3);

export const ELEMENTS = [
  scalar('i8', flat.i8, 'setInt8'),
  scalar('u8', flat.u8, 'setUint8'),
  ...[flat.i24, flat.bigEndian(flat.i24)].map((type, isBig) => ({
    ...scalar(type.name, type, ''),
    encode(data, at, value) {
      for (const byte of [0, 1, 2]) data.setUint8(at + (isBig ? 2 - byte : byte), value >> (8 * byte));
    },
  })),
  scalar('i16', flat.i16, 'setInt16'),
  scalar('u16', flat.u16, 'setUint16'),
  scalar('i32', flat.i32, 'setInt32'),
  scalar('u32', flat.u32, 'setUint32'),
  scalar('ptr', flat.ptr, 'setUint32'),
  scalar('f32', flat.f32, 'setFloat32'),
  scalar('f64', flat.f64, 'setFloat64'),
  scalar('i64', flat.i64, 'setBigInt64', fc.bigInt()),
  scalar('u64', flat.u64, 'setBigUint64', fc.bigInt()),
  scalar('bool', flat.bool, 'setUint8', fc.boolean()),
  scalar('big-endian u32', flat.bigEndian(flat.u32), 'setUint32', anyNumber, false),
  scalar('big-endian f64', flat.bigEndian(flat.f64), 'setFloat64', anyNumber, false),
  scalar('big-endian i64', flat.bigEndian(flat.i64), 'setBigInt64', fc.bigInt(), false),
  {
    ...scalar('chars(5)', flat.chars(5), '', fc.stringMatching(/^[a-z]{0,5}$/)),
    encode(data, at, value) {
      for (let index = 0; index < 5; index++) data.setUint8(at + index, value.charCodeAt(index) || 0);
    },
  },
  {
    ...scalar('padded record', Mixed, '', fc.record({ id: anyNumber, mass: anyNumber, flag: anyNumber })),
    encode(data, at, value) {
      zero(data, at, 24);
      data.setUint16(at, value.id, true);
      data.setFloat64(at + 8, value.mass, true);
      data.setUint8(at + 16, value.flag);
    },
  },
  {
    ...scalar(
      'packed record',
      Packed,
      '',
      fc.record({ tag: anyNumber, x: anyNumber, pair: fc.tuple(anyNumber, anyNumber) }),
    ),
    encode(data, at, value) {
      data.setUint8(at, value.tag);
      data.setFloat32(at + 1, value.x, true);
      data.setInt16(at + 5, value.pair[0], true);
      data.setInt16(at + 7, value.pair[1], true);
    },
  },
  converted('f16', flat.f16, 'setUint16', halfBits, anyNumber),
  converted('big-endian f16', flat.bigEndian(flat.f16), 'setUint16', halfBits, anyNumber, false),
  converted('asNumber(i64)', flat.asNumber(flat.i64), 'setBigInt64', BigInt, safe),
  converted(
    'big-endian asNumber(u64)',
    flat.bigEndian(flat.asNumber(flat.u64)),
    'setBigUint64',
    BigInt,
    safe.map(Math.abs),
    false,
  ),
  converted('bits', Flags, 'setUint16', packFlags, fc.record({ kind: anyNumber, level: anyNumber })),
  text('latin1', 'latin1', 1, 'aé\u0080ÿ'),
  text('utf16le', 'utf16le', 2, 'aé€\u0100'),
  scalar('aligned f32', flat.aligned(flat.f32, 16), 'setFloat32'),
  { ...scalar('f64 field', flat.f64, 'setFloat64'), type: Mixed, field: 'mass', shift: 8 },
  { ...scalar('u16 field', flat.u16, 'setUint16'), type: Mixed, field: 'id' },
  { ...scalar('unaligned f32 field', flat.f32, 'setFloat32'), type: Packed, field: 'x', shift: 1 },
];

export function viewOf(arena, { type, field }) {
  return field === undefined ? arena.view(type) : arena.view(type).fields[field];
}

export const WHOLE_ELEMENTS = ELEMENTS.filter(({ field }) => field === undefined);

const sideArena = new flat.Arena(256);
const sideSlot = sideArena.alloc(256);

/** A value as it reads back from a type. */
export function storedAs(type, value) {
  sideArena.view(type).set(sideSlot, value);
  return sideArena.view(type).get(sideSlot);
}
