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

export const ELEMENTS = [
  scalar('i8', flat.i8, 'setInt8'),
  scalar('u8', flat.u8, 'setUint8'),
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
