import { Kind } from '../kernels/numbers.js';
import { checkFlag, requireAlignment, requireOptions } from '../support/checks.js';
import { ArenaError, invalid, show } from '../support/errors.js';
import { CompositeType, requireFewFields } from './composite.js';
import { Family, requireType, type Type, type ValueOf } from './type.js';
import { ValueMismatch } from './value-mismatch.js';
import { compileStructWriter, type Member, type Writer } from './writers.js';

export type FieldTypes = Readonly<Record<string, Type>>;

export interface StructOptions {
  /** No padding between or after the fields, as `__attribute__((packed))`. */
  readonly packed?: boolean;
  /** Raises the struct's alignment, and so pads its size, as `__attribute__((aligned(n)))`. */
  readonly align?: number;
}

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
  /** @internal */ readonly isPacked: boolean;
  private readonly blank: object;

  /** @internal */ constructor(members: readonly Member[], size: number, align: number, isPacked: boolean) {
    const kind = members[0].type.uniformKind;
    const isUniform =
      members.every(({ type }) => type.uniformKind === kind) &&
      members.reduce((total, { type }) => total + type.size, 0) === size;
    const name = `struct { ${members.map((member) => member.name).join(', ')} }`;
    const layout = [Family.Struct, ...members.flatMap(({ type, offset }) => [type.fingerprint, offset])];
    super(name, size, align, layout, Kind.None, isUniform ? kind : Kind.None);
    this.measure(
      'struct',
      members.map(({ type }) => type),
      1,
    );
    this.fields = Object.freeze(Object.fromEntries(members.map((member) => [member.name, member.type]))) as Fields;
    this.members = members;
    this.isPacked = isPacked;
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
    return record as never;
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

function requireOrderedNames(names: readonly string[]): void {
  const indexLike = names.filter((name) => /^(0|[1-9]\d*)$/.test(name));
  if (indexLike.length > 0 && indexLike.length < names.length) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `struct: JavaScript moves the key ${show(indexLike[0])} ahead of the others, so its place is lost; rename it`,
    );
  }
}

/**
 * A record type with these `fields`, laid out as C lays it out. `options` can pack or align it. Allocates the type.
 * @throws `INVALID_ARGUMENT` for no fields, a mix of numeric and other names, or a type that is too large or too deep
 * @example
 * const Particle = struct({ x: f32, vx: f32, name: ptr });
 */
export function struct<Fields extends FieldTypes>(fields: Fields, options: StructOptions = {}): StructType<Fields> {
  requireOptions('struct', options, ['packed', 'align']);
  const names = typeof fields === 'object' && fields !== null ? Object.keys(fields) : [];
  if (names.length === 0) throw invalid('struct', 'fields', 'an object with at least one field', fields);
  requireFewFields('struct', names.length);
  requireOrderedNames(names);
  const isPacked = checkFlag('struct', 'packed', options.packed);
  let align = options.align ?? 1;
  requireAlignment('struct', align);

  let size = 0;
  const members = names.map((name): Member => {
    const type = fields[name];
    requireType('struct', `the field ${show(name)}`, type);
    const fieldAlign = isPacked ? 1 : type.align;
    const offset = alignUp(size, fieldAlign);
    size = offset + type.size;
    align = Math.max(align, fieldAlign);
    return { name, type, offset: offset | 0 };
  });
  return new StructType(members, alignUp(size, align), align, isPacked);
}
