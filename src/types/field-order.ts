// Tells a struct whose fields have changed places from one whose fields have been renamed. Snapshots hold these
// results: never change them.
import { digest } from '../support/digest.js';
import { ArrayType } from './array.js';
import { StructType } from './struct.js';
import type { Type } from './type.js';

export interface FieldOrder {
  /** A digest of all the names, whatever their order. */
  readonly names: number;
  /** Below `ORDERS`. Each order of up to seven fields has a number of its own. */
  readonly order: number;
}

/** A prime below 2¹⁴. */
const ORDERS = 16381;

const known = /* @__PURE__ */ new WeakMap<Type, FieldOrder>();

function digestOf(name: string): number {
  return digest(name.split('').map((unit) => unit.charCodeAt(0)));
}

/** Numbers a permutation by the swaps that sort it. */
function rankOf(names: readonly string[]): number {
  const current = [...names];
  const places = new Map(names.map((name, place) => [name, place]));
  const sorted = [...names].sort();
  let rank = 0;
  for (let last = names.length - 1; last > 0; last--) {
    const place = places.get(sorted[last]) as number;
    rank = (rank * (last + 1) + place) % ORDERS;
    current[place] = current[last];
    places.set(current[last], place);
  }
  return rank;
}

function orderOfMembers({ members }: StructType): FieldOrder {
  let names = 0;
  let order = rankOf(members.map(({ name }) => name));
  for (const member of members) {
    const name = digestOf(member.name);
    const inner = fieldOrderOf(member.type);
    names = (names + digest([name, inner.names])) | 0;
    order = (order + inner.order * (1 + (name % (ORDERS - 1)))) % ORDERS;
  }
  return { names: digest([names]), order };
}

export function fieldOrderOf(type: Type): FieldOrder {
  if (type instanceof ArrayType) return fieldOrderOf(type.element);
  if (!(type instanceof StructType)) return { names: 0, order: 0 };
  if (!known.has(type)) known.set(type, orderOfMembers(type));
  return known.get(type) as FieldOrder;
}
