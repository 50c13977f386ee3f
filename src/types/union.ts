import { copyForward } from '../kernels/copy.js';
import { ArenaError, show } from '../support/errors.js';
import { alignUp, checkNames, type FieldTypes, StructType } from './struct.js';
import { requireType } from './type.js';
import { ValueMismatch } from './value-mismatch.js';
import type { Member } from './writers.js';

/** What `union` returns. Its mark, which exists only for the compiler, makes each member of its value optional. */
export type UnionType<Members extends FieldTypes = FieldTypes> = StructType<Members> & { readonly __union: true };

/** The bytes of each value that was read, since no one member need hold them all. */
const originals = /* @__PURE__ */ new WeakMap<object, { readonly fingerprint: number; readonly bytes: DataView }>();

function freezeDeeply<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(freezeDeeply);
  return value;
}

/** @internal */ export class Union extends StructType {
  /** For each member, a struct of it alone. */
  private readonly alone: readonly StructType[];

  constructor(members: readonly Member[], size: number, align: number, packing: number) {
    super(members, size, align, packing, 'union');
    this.alone = members.map((member) => new StructType([member], size, align, packing));
  }

  override read(data: DataView, at: number): Record<string, unknown> {
    this.requireReadable();
    const entries = this.members.flatMap(({ name, type }) => {
      try {
        return [[name, type.read(data, at)]];
      } catch (error) {
        // The bytes of another member may be too large for an `asNumber`.
        if (error instanceof ArenaError && error.code === 'INVALID_ARGUMENT') return [];
        throw error;
      }
    });
    const value = freezeDeeply(Object.fromEntries(entries));
    const bytes = new DataView(new ArrayBuffer(this.size));
    copyForward(bytes, 0, data, at, this.size);
    originals.set(value, { fingerprint: this.natural.fingerprint, bytes });
    return value;
  }

  override write(data: DataView, at: number, value: unknown): void {
    this.requireShape(value);
    const original = originals.get(value);
    if (original?.fingerprint === this.natural.fingerprint) {
      copyForward(data, at, original.bytes, 0, this.size);
      return;
    }
    const chosen = this.onlyMemberOf(value);
    for (let index = 0; index < this.size; index++) data.setUint8(at + index, 0);
    chosen.write(data, at, value);
  }

  override equal(data: DataView, at: number, otherData: DataView, otherAt: number): boolean {
    return this.compare(data, at, otherData, otherAt) === 0;
  }

  /** Nothing says which member is in use, so this goes by bytes. */
  override compare(data: DataView, at: number, otherData: DataView, otherAt: number): number {
    for (let index = 0; index < this.size; index++) {
      const difference = data.getUint8(at + index) - otherData.getUint8(otherAt + index);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private onlyMemberOf(value: object): StructType {
    let count = 0;
    let chosen = 0;
    for (let index = 0; index < this.members.length; index++) {
      if (!Object.hasOwn(value, this.members[index].name)) continue;
      count++;
      chosen = index;
    }
    if (count === 1) return this.alone[chosen];
    // Looking at the values may box one, so that is left until here.
    const given = this.alone.filter(
      ({ members: [{ name }] }) => Object.hasOwn(value, name) && Reflect.get(value, name) !== undefined,
    );
    if (given.length === 1) return given[0];
    const expected = `one member of ${this.name}, or the very object that get returned for this type`;
    throw new ValueMismatch(expected, `{ ${Object.keys(value).join(', ')} }`);
  }
}

/**
 * A type whose `members` all start at its first byte, as C's `union`. Reach them through `fields` or a cursor. To set the
 * whole, give one member, and the other bytes become 0. To get the whole gives a frozen object of all the members, which
 * can be stored again as the same bytes. Allocates the type.
 * @throws `INVALID_ARGUMENT` for no members, or a type that is too large or too deep
 * @example
 * const Colour = union({ whole: u32, bytes: array(u8, 4) });
 */
export function union<Members extends FieldTypes>(members: Members): UnionType<Members> {
  const list = checkNames('union', members).map((name): Member => {
    const type = members[name];
    requireType('union', `the member ${show(name)}`, type);
    return { name, type, offset: 0 };
  });
  const align = list.reduce((most, { type }) => Math.max(most, type.align), 1);
  const size = list.reduce((most, { type }) => Math.max(most, type.size), 1);
  return new Union(list, alignUp(size, align), align, 0) as StructType as UnionType<Members>;
}
