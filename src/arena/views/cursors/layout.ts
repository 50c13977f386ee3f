import type { Memory } from '../../../kernels/memory.js';
import { arrayClassOf, codecOf, Kind, type NumberArray, sizeOfKind } from '../../../kernels/numbers.js';
import { type ArrayType, isArray } from '../../../types/array.js';
import { BoolType } from '../../../types/scalars.js';
import { isStruct, type StructType } from '../../../types/struct.js';
import type { Type } from '../../../types/type.js';
import type { Identity } from '../../container-base/identity.js';

export type Composite = StructType | ArrayType;

/** With the cursor at `p`, a field lies at `offset + p * scale`. The scale is 1, except in Columns: `p` is a row. */
export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
  readonly scale: number;
}

/** What the cursors of one class have in common. */
export interface Layout {
  readonly type: Composite;
  /** An array has one, which is its first element. */
  readonly fields: readonly Field[];
  /** The alignment in memory that the cursor's place is known to have. */
  readonly align: number;
  /** `seek` takes multiples of this. */
  readonly step: number;
  /** For Columns: how many rows there are, and the words of their container. */
  readonly rows?: { readonly count: number; readonly words: Int32Array };
}

/** Where one cursor may go. */
export interface Range {
  readonly least: number;
  readonly most: number;
  /** For Columns. */
  readonly identity?: Identity;
  /** Throws if `p` is no place for the cursor. */
  check(p: number): void;
}

/** No typed array needs more. */
export const MAX_ALIGN = 8;
/** Up to this many cursors within an array are moved by each `seek`. More find their place on each access. */
const MAX_MOVED = 8;

export function isComposite(type: Type): type is Composite {
  return isStruct(type) || isArray(type);
}

/** The layout of a type that lies `offset` bytes past a multiple of `align`, as seen from its own first byte. */
export function layoutOf(declared: Composite, align: number, offset: number): Layout {
  const type = declared.natural as Composite;
  const members = isStruct(type) ? type.members : [{ name: '', type: type.element, offset: 0 }];
  const fields = members.map((member) => ({ ...member, scale: 1 }));
  const wanted = Math.min(type.align, MAX_ALIGN);
  const isAligned = wanted <= align && offset % wanted === 0;
  return { type, fields, align: isAligned ? wanted : 1, step: isAligned ? type.align : 1 };
}

function cursorsIn(type: Type): number {
  if (isArray(type)) return 1 + type.length * cursorsIn(type.element);
  return isStruct(type) ? type.members.reduce((total, member) => total + cursorsIn(member.type), 1) : 0;
}

/** Whether an array's elements have few enough cursors to make them at set-up, and to move them all in `seek`. */
export function isShort({ element, length }: ArrayType): boolean {
  return length * cursorsIn(element) <= MAX_MOVED;
}

/** The kind of typed array that reaches a field wherever the cursor is, or `Kind.None`. */
export function typedKindOf({ align, rows, type: holder }: Layout, { offset, type }: Field): Kind {
  const kind = type instanceof BoolType ? Kind.U8 : (codecOf(type.kind)?.unit ?? type.kind);
  if (kind === Kind.None || kind > Kind.F64) return Kind.None;
  const size = sizeOfKind(kind);
  // A row or an array's index is used as the typed array's index.
  const isIndexed = rows !== undefined || isArray(holder);
  return size <= align && offset % size === 0 && (type.stride === size || !isIndexed) ? kind : Kind.None;
}

/** Where the fields end. Only those of a union may end in another order than they start. */
function endOf({ fields, type }: Layout): number {
  const candidates = isStruct(type) && type.keyword === 'union' ? fields : fields.slice(-1);
  return candidates.reduce((end, field) => Math.max(end, field.offset + field.type.size), 0);
}

// A typed array that starts `shift` bytes past the field. Those of one layout are equally long, so that an engine
// checks the cursor's index once for all fields of a size.
export function typedArrayAt(
  { buffer, byteOffset, bytes }: Memory,
  layout: Layout,
  field: Field,
  shift = 0,
): NumberArray {
  const length = layout.rows?.count ?? Math.floor((bytes.length - shift - endOf(layout)) / field.type.size) + 1;
  const ArrayClass = arrayClassOf(typedKindOf(layout, field));
  return length > 0 ? new ArrayClass(buffer, byteOffset + shift + field.offset, length) : new ArrayClass(buffer, 0, 0);
}
