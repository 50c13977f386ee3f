import { FloatCell } from '../engine/floats.js';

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
  /** From here on, the kinds that `registerFormat` hands out. They differ between threads, and are in no fingerprint. */
  Coded = 32,
}

/** Source text that reads and writes one plain number. */
export interface WordSource {
  readonly get: string;
  set(value: string): string;
}

/** The word of `kind` that lies `offset` bytes into a number. */
export type Words = (kind: Kind, offset: number) => WordSource;

export interface NumberSource {
  /** Statements that return the number. */
  readonly read: string;
  /** An expression that stores `v`. */
  readonly write: string;
  /** An expression that says whether `v` can be stored, unless any number can. If not, call `helper.refuse(v)`. */
  readonly test?: string;
  /** What the text calls `helper`. */
  readonly helper?: object;
}

/** `width` bits, above the lowest `shift`, of a plain integer that lies `offset` bytes into a number. */
export interface Piece {
  readonly kind: Kind;
  readonly offset: number;
  /** Of the plain integer, in bytes. */
  readonly size: number;
  readonly shift: number;
  readonly width: number;
  readonly mask: number;
  readonly signed: boolean;
  /** What 1 in this piece adds to the number. */
  readonly weight: number;
}

/** How a number that a DataView has no method for is stored. Every way to read or write it follows from this. */
export interface NumberFormat {
  /** The most significant first. */
  readonly pieces: readonly Piece[];
  /** Without this, any number can be stored, and wraps. */
  readonly range?: {
    readonly least: number;
    readonly most: number;
    refuse(value: unknown): never;
    unreadable(stored: number): never;
  };
  /** For a half-precision float, whose bits the pieces hold: what converts those. */
  readonly half?: () => { readonly values: Float32Array; readonly input: Float64Array; encode(): number };
}

/** What codec.ts makes of a format. */
interface Codec {
  readonly format: NumberFormat;
  /** The kind of each piece. `Kind.None` if they differ. */
  readonly unit: Kind;
  load(data: DataView, at: number, result: FloatCell): void;
  store(data: DataView, at: number, cell: FloatCell): void;
  /** Whether `store` takes the number. */
  holds(cell: FloatCell): boolean;
  source(words: Words): NumberSource;
}

const codecs: Codec[] = [];

/** Codecs are reached by number, so that a program which imports none of their types holds none of their code. */
export function addCodec(codec: Codec): Kind {
  return Kind.Coded + codecs.push(codec) - 1;
}

export function codecOf(kind: Kind): Codec | undefined {
  return kind < Kind.Coded ? undefined : codecs[kind - Kind.Coded];
}

export function isFloatKind(kind: Kind): boolean {
  return kind < Kind.Coded ? kind % Kind.BigEndian >= Kind.F32 : codecOf(kind)?.format.half !== undefined;
}

/** For a plain integer. */
export function isSignedKind(kind: Kind): boolean {
  return kind % 2 === 1;
}

/** In bytes, for a plain number. */
export function sizeOfKind(kind: Kind): number {
  return arrayClassOf(kind % Kind.BigEndian).BYTES_PER_ELEMENT;
}

/** Whether `storeNumber` takes the number, if only by rounding or wrapping it. */
export function canStore(kind: Kind, cell: FloatCell): boolean {
  return codecOf(kind)?.holds(cell) !== false;
}

const loaded = /* @__PURE__ */ new FloatCell();

/** Reads the number at `at`. The cell is valid until the next call. */
export function loadNumber(data: DataView, at: number, kind: Kind): FloatCell {
  const little = kind < Kind.BigEndian;
  const plainKind = kind & ~Kind.BigEndian;
  const cell = loaded;
  if (plainKind === Kind.F32) cell.value = data.getFloat32(at, little);
  else if (plainKind === Kind.F64) cell.value = data.getFloat64(at, little);
  else if (plainKind === Kind.I32) cell.value = data.getInt32(at, little);
  else if (plainKind === Kind.U32) cell.value = data.getUint32(at, little);
  else if (plainKind === Kind.I16) cell.value = data.getInt16(at, little);
  else if (plainKind === Kind.U16) cell.value = data.getUint16(at, little);
  else if (kind < Kind.Coded) cell.value = plainKind === Kind.I8 ? data.getInt8(at) : data.getUint8(at);
  else codecs[kind - Kind.Coded].load(data, at, cell);
  return cell;
}

export function storeNumber(data: DataView, at: number, kind: Kind, cell: FloatCell): void {
  const { value } = cell;
  const little = kind < Kind.BigEndian;
  const plainKind = kind & ~Kind.BigEndian;
  if (plainKind === Kind.F32) data.setFloat32(at, value, little);
  else if (plainKind === Kind.F64) data.setFloat64(at, value, little);
  else if (kind >= Kind.Coded) codecs[kind - Kind.Coded].store(data, at, cell);
  else if (plainKind >= Kind.I32) data.setInt32(at, value | 0, little);
  else if (plainKind >= Kind.I16) data.setInt16(at, value | 0, little);
  else data.setInt8(at, value | 0);
}

/** The natural order of two numbers, as a sign, with NaN last. */
export function compareNumbers({ value: a }: FloatCell, { value: b }: FloatCell): number {
  if (a < b) return -1;
  return a > b ? 1 : (Number.isNaN(a) ? 1 : 0) - (Number.isNaN(b) ? 1 : 0);
}

/** A typed array of numbers, as `span.typedArray()` gives it. */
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

export function arrayClassOf(kind: Kind): NumberArrayClass {
  return ARRAY_CLASSES[kind - Kind.I8];
}

const DATA_VIEW_METHODS = ['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'] as const;

/** What follows "get" and "set" in the names of a DataView's methods for a kind. */
export function dataViewMethod(kind: Kind): (typeof DATA_VIEW_METHODS)[number] {
  return DATA_VIEW_METHODS[(kind % Kind.BigEndian) - Kind.I8];
}
