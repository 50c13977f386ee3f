import { Kind } from '../kernels/numbers.js';
import { requireAlignment, requireOptions } from '../support/checks.js';
import { ArenaError, invalid, show } from '../support/errors.js';
import { CompositeType, requireFewFields } from './composite.js';
import { Family, requireType, type Type, type ValueOf } from './type.js';
import { ValueMismatch } from './value-mismatch.js';
import { compileStructWriter, type Member, type Writer } from './writers.js';

export type FieldTypes = Readonly<Record<string, Type>>;

/** The options of `struct`. `StructOptions<number>` holds a number in `packed`. */
export interface StructOptions<Packed extends boolean | number = boolean> {
  /** Aligns no field to more than this many bytes, as `#pragma pack(n)`. `true` is 1: no padding at all. */
  readonly packed?: Packed;
  /** Raises the struct's alignment, and so pads its size, as `__attribute__((aligned(n)))`. */
  readonly align?: number;
}

type Keyword = 'struct' | 'union' | 'bits';

export function alignUp(offset: number, align: number): number {
  return offset + (-offset & (align - 1));
}

/** What `struct` returns. */
export class StructType<Fields extends FieldTypes = FieldTypes> extends CompositeType<{
  -readonly [Name in keyof Fields]: ValueOf<Fields[Name]>;
}> {
  /** Carries the struct's own type for the compiler; absent at run time. */
  declare readonly __struct?: StructType<Fields>;
  /** The type of each field, in order. */
  readonly fields: Fields;
  /** @internal */ readonly members: readonly Member[];
  /** @internal The most that a field is aligned to, or 0 for no limit. */ readonly packing: number;
  /** @internal The function that made it. */ readonly keyword: Keyword;
  private readonly blank: object;

  /** @internal */ constructor(
    members: readonly Member[],
    size: number,
    align: number,
    packing: number,
    keyword: Keyword = 'struct',
  ) {
    const kind = members[0].type.uniformKind;
    const isUniform =
      keyword === 'struct' &&
      members.every(({ type }) => type.uniformKind === kind) &&
      members.reduce((total, { type }) => total + type.size, 0) === size;
    const name = `${keyword} { ${members.map((member) => member.name).join(', ')} }`;
    const layout = [Family.Struct, ...members.flatMap(({ type, offset }) => [type.fingerprint, offset])];
    super(name, size, align, layout, Kind.None, isUniform ? kind : Kind.None);
    this.measure(
      'struct',
      members.map(({ type }) => type),
      1,
    );
    this.fields = Object.freeze(Object.fromEntries(members.map((member) => [member.name, member.type]))) as Fields;
    this.members = members;
    this.packing = packing;
    this.keyword = keyword;
    this.blank = Object.fromEntries(members.map((member) => [member.name, undefined]));
  }

  /** The byte offset of the field `name` in a record, as C's `offsetof`. No garbage. @throws `INVALID_ARGUMENT` */
  offsetOf(name: keyof Fields & string): number {
    for (const member of this.members) if (member.name === name) return member.offset;
    throw invalid('offsetOf', 'the name', `a field of ${this.name}`, name);
  }

  /** @internal */ read(data: DataView, at: number): { -readonly [Name in keyof Fields]: ValueOf<Fields[Name]> } {
    this.requireReadable();
    // Starting from own properties keeps a field named __proto__ a field.
    const record: Record<string, unknown> = { ...this.blank };
    for (const { name, type, offset } of this.members) record[name] = type.read(data, at + offset);
    return record as ValueOf<this>;
  }

  /** @internal */ override equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    for (let index = 0; index < this.members.length; index++) {
      const { type, offset } = this.members[index];
      if (!type.equal(data, at + offset, otherData, otherAt + offset)) return false;
    }
    return true;
  }

  /** @internal */ compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let index = 0; index < this.members.length; index++) {
      const { type, offset } = this.members[index];
      const order = type.compare(data, at + offset, otherData, otherAt + offset);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** @internal */ protected requireShape(value: unknown): asserts value is object {
    if (typeof value !== 'object' || value === null) throw new ValueMismatch(`an object for ${this.name}`, value);
  }

  /** @internal */ protected writeMembers(data: DataView, at: number, value: Record<string, unknown>): void {
    for (let index = 0; index < this.members.length; index++) {
      const { name, type, offset } = this.members[index];
      try {
        type.write(data, at + offset, value[name]);
      } catch (error) {
        throw ValueMismatch.within(`.${name}`, error);
      }
    }
  }

  /** @internal */ protected compileWriter(): Writer | undefined {
    return compileStructWriter(this.members);
  }
}

/** Unlike `instanceof`, this does not bring the class into a bundle. */
export const isStruct = (type: Type): type is StructType => 'members' in type;

/** The names of the `fields` that were given to `operation`, in order. */
export function checkNames(operation: Keyword, fields: object): string[] {
  const names = typeof fields === 'object' && fields !== null ? Object.keys(fields) : [];
  if (names.length === 0) throw invalid(operation, 'fields', 'an object with at least one field', fields);
  requireFewFields(operation, names.length);
  const indexLike = names.filter((name) => /^(0|[1-9]\d*)$/.test(name));
  if (indexLike.length > 0 && indexLike.length < names.length) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: JavaScript moves the key ${show(indexLike[0])} ahead of the others, so its place is lost; rename it`,
    );
  }
  return names;
}

function checkPacking(packed: boolean | number = false): number {
  if ([false, true, 1, 2, 4, 8, 16].includes(packed)) return Number(packed);
  throw invalid('struct', 'packed', 'true or false, or 1, 2, 4, 8 or 16', packed);
}

/** The alignment of a field of `type` in a struct with this packing. */
export function alignmentIn(packing: number, type: Type): number {
  return packing === 0 ? type.align : Math.min(type.align, packing);
}

/**
 * A record type with these `fields`, laid out as C lays it out. `options` can pack or align it. Allocates the type.
 * @throws `INVALID_ARGUMENT` for no fields, a mix of numeric and other names, or a type that is too large or too deep
 * @example
 * const Particle = struct({ x: f32, vx: f32, name: ptr });
 */
export function struct<Fields extends FieldTypes>(
  fields: Fields,
  options: StructOptions<boolean | number> = {},
): StructType<Fields> {
  requireOptions('struct', options, ['packed', 'align']);
  const names = checkNames('struct', fields);
  const packing = checkPacking(options.packed);
  let align = options.align ?? 1;
  requireAlignment('struct', align);

  let size = 0;
  const members = names.map((name): Member => {
    const type = fields[name];
    requireType('struct', `the field ${show(name)}`, type);
    const fieldAlign = alignmentIn(packing, type);
    const offset = alignUp(size, fieldAlign);
    size = offset + type.size;
    align = Math.max(align, fieldAlign);
    return { name, type, offset: offset | 0 };
  });
  return new StructType(members, alignUp(size, align), align, packing);
}
