/** How a JS number is stored. The values go into type fingerprints, which snapshots hold: never renumber them. */
export const enum Kind {
  None = 0,
  I8 = 1,
  U8 = 2,
  I16 = 3,
  U16 = 4,
  I32 = 5,
  U32 = 6,
  F32 = 7,
  F64 = 8,
  /** Added to one of the above. */
  BigEndian = 16,
}

/**
 * Carries floats across calls. An engine boxes a float that it passes to or returns from a function it has not
 * inlined, so a public function that takes or returns one is a thin wrapper, small enough to be inlined, that hands
 * the value over here.
 */
export const register: Float64Array = /* @__PURE__ */ new Float64Array(2);

/** The bits of `register`, low word first. */
export const registerWords: Int32Array = /* @__PURE__ */ (() => new Int32Array(register.buffer))();

/** Reads the number at `at` into `register[0]`. */
export function loadRegister(data: DataView, at: number, kind: Kind): void {
  const little = kind < Kind.BigEndian;
  const slots = register;
  switch (kind & (Kind.BigEndian - 1)) {
    case Kind.I8:
      slots[0] = data.getInt8(at);
      break;
    case Kind.U8:
      slots[0] = data.getUint8(at);
      break;
    case Kind.I16:
      slots[0] = data.getInt16(at, little);
      break;
    case Kind.U16:
      slots[0] = data.getUint16(at, little);
      break;
    case Kind.I32:
      slots[0] = data.getInt32(at, little);
      break;
    case Kind.U32:
      slots[0] = data.getUint32(at, little);
      break;
    case Kind.F32:
      slots[0] = data.getFloat32(at, little);
      break;
    default:
      slots[0] = data.getFloat64(at, little);
  }
}

/** Writes `register[0]` at `at`. */
export function storeRegister(data: DataView, at: number, kind: Kind): void {
  const little = kind < Kind.BigEndian;
  const value = register[0];
  const plainKind = kind & (Kind.BigEndian - 1);
  if (plainKind === Kind.F32) data.setFloat32(at, value, little);
  else if (plainKind === Kind.F64) data.setFloat64(at, value, little);
  else if (plainKind >= Kind.I32) data.setInt32(at, value, little);
  else if (plainKind >= Kind.I16) data.setInt16(at, value, little);
  else data.setInt8(at, value);
}

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

interface NumberArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumberArray;
}

const ARRAY_CLASSES: readonly NumberArrayClass[] = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
];

/** The typed array class of a little-endian kind. */
export function arrayClassOf(kind: Kind): NumberArrayClass {
  return ARRAY_CLASSES[kind - Kind.I8];
}

const DATA_VIEW_METHODS = ['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'] as const;

/** What follows "get" and "set" in the names of a DataView's methods for a kind. */
export function dataViewMethod(kind: Kind): (typeof DATA_VIEW_METHODS)[number] {
  return DATA_VIEW_METHODS[(kind % Kind.BigEndian) - Kind.I8];
}
