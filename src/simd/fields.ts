import { isComposite } from '../arena/views/cursors/layout.js';
import { Kind } from '../kernels/numbers.js';
import { requireBetween } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { ArrayType } from '../types/array.js';
import { BoolType, i32 } from '../types/scalars.js';
import type { StructType } from '../types/struct.js';
import type { Member } from '../types/writers.js';
import { type ElementField, type Graph, MAX_STEPS, type NumberName, type Store } from './graph.js';
import { needsCursor, type ProgramSource, requireNoUnion, type SourcePart } from './source.js';
import { stepOf, Term } from './terms.js';

interface StructIndex {
  readonly members: ReadonlyMap<string, Member>;
  /** A proxy may not stand for the frozen `fields` itself. */
  readonly shape: object;
}

const indexes = /* @__PURE__ */ new WeakMap<StructType, StructIndex>();

/** Made once, since a program may pass through a nested struct on its way to each of thousands of fields. */
function indexOf(type: StructType): StructIndex {
  const index = indexes.get(type) ?? {
    members: new Map(type.members.map((member) => [member.name, member])),
    shape: { ...type.fields },
  };
  indexes.set(type, index);
  return index;
}

/** A struct's or an array's member, or undefined if there is none of that key. */
function memberOf(part: SourcePart, key: string): SourcePart | undefined {
  const { address, name, type } = part;
  if (type instanceof ArrayType) {
    const index = /^(0|[1-9]\d*)$/.test(key) ? Number(key) : type.length;
    if (index >= type.length) return undefined;
    return { ...part, name: `${name}[${index}]`, type: type.element, address: address + index * type.element.stride };
  }
  const member = indexOf(type as StructType).members.get(key);
  return member && { ...part, name: `${name}.${key}`, type: member.type, address: address + member.offset };
}

/** The members of the source, or of a struct or an array in it. */
interface Members {
  readonly prefix: string;
  /** For an array, an empty array of its length. */
  readonly shape: object;
  find(key: string): SourcePart | undefined;
}

function membersOfSource({ parts }: ProgramSource): Members {
  const byName = new Map(parts.map((part) => [part.name, part]));
  return { prefix: '', shape: Object.fromEntries(byName), find: (key) => byName.get(key) };
}

function membersOf(part: SourcePart): Members {
  const { name, type } = part;
  requireNoUnion(type);
  const shape = type instanceof ArrayType ? new Array(type.length) : indexOf(type as StructType).shape;
  return { prefix: `${name}.`, shape, find: (key) => memberOf(part, key) };
}

function noField({ prefix, shape }: Members, key: string): ArenaError {
  const known = Array.isArray(shape) ? `the indices below ${shape.length}` : Object.keys(shape).join(', ');
  return new ArenaError('INVALID_ARGUMENT', `vectorize: there is no field ${prefix}${key}, only ${known}`);
}

/** A `bool` is stored as a `u8`. */
function fieldOf({ name, type, ...place }: SourcePart): [ElementField, NumberName] {
  const kind = type instanceof BoolType ? Kind.U8 : type.kind;
  if (kind >= Kind.Coded) throw needsCursor(`the ${type.name} of ${name} has no SIMD form`);
  if (kind === Kind.None)
    throw invalid('vectorize', `the field ${name}`, 'a number of up to 32 bits, an f64 or a bool', type.name);
  const plain = kind % Kind.BigEndian;
  const valueType = plain === Kind.F32 ? 'f32' : plain === Kind.F64 ? 'f64' : plain === Kind.U32 ? 'u32' : 'i32';
  return [{ ...place, path: name, kind, size: type.size }, valueType];
}

function read(graph: Graph, part: SourcePart): object {
  if (isComposite(part.type)) return readable(graph, membersOf(part));
  const [field, type] = fieldOf(part);
  const term = new Term(graph, graph.add('load', type, [], field.address, field));
  return part.type instanceof BoolType ? term.ne(0) : term;
}

function indicesOf({ prefix, shape }: Members): string[] {
  if (!Array.isArray(shape)) return [];
  requireBetween(
    'vectorize',
    `the length of ${prefix.slice(0, -1)}, to take all its elements,`,
    shape.length,
    0,
    MAX_STEPS,
  );
  return Array.from(shape.keys(), String);
}

/** A proxy, so that a long array costs nothing until it is read, and an unknown field is named. */
function readable(graph: Graph, members: Members): object {
  return new Proxy(members.shape, {
    has: (shape, key) => key in shape || (typeof key === 'string' && members.find(key) !== undefined),
    // These two let `{ ...array }` and `Object.values` see an array's elements.
    ownKeys: (shape) => [...indicesOf(members), ...Reflect.ownKeys(shape)],
    getOwnPropertyDescriptor: (shape, key) =>
      Reflect.getOwnPropertyDescriptor(shape, key) ??
      (typeof key === 'string' && members.find(key) ? { configurable: true, enumerable: true } : undefined),
    get(shape, key) {
      const part = typeof key === 'string' ? members.find(key) : undefined;
      if (part !== undefined) return read(graph, part);
      if (typeof key === 'symbol' || key in shape) return Reflect.get(shape, key);
      throw noField(members, key);
    },
    set(_, key) {
      const cause = `${members.prefix}${String(key)} cannot be assigned to; return an object with the fields to store`;
      throw new ArenaError('INVALID_ARGUMENT', `vectorize: ${cause}`);
    },
  });
}

/** What the callback gets as its first argument. */
export function readableFields(graph: Graph, source: ProgramSource): object {
  return readable(graph, membersOfSource(source));
}

function collect(graph: Graph, members: Members, result: unknown, stores: Store[]): void {
  if (typeof result !== 'object' || result === null || result instanceof Term) {
    const what = members.prefix === '' ? "the callback's result" : `the result for ${members.prefix.slice(0, -1)}`;
    throw invalid('vectorize', what, 'an object with the fields to store', result);
  }
  // An array's keys are not listed at once, since it may be too long.
  for (const key of Array.isArray(result) ? result.keys() : Object.keys(result)) {
    if (!(key in result)) continue;
    const part = members.find(String(key));
    if (part === undefined) throw noField(members, String(key));
    const value: unknown = Reflect.get(result, key);
    if (isComposite(part.type)) {
      collect(graph, membersOf(part), value, stores);
      continue;
    }
    const [field, type] = fieldOf(part);
    const isBool = part.type instanceof BoolType;
    const step = stepOf(graph, `the result for ${part.name}`, isBool ? 'mask' : type, value);
    stores.push({ field, step: isBool ? new Term(graph, step).to(i32).step : step });
    if (stores.length > MAX_STEPS)
      throw invalid(
        'vectorize',
        `the number of fields to store, with ${part.name},`,
        `at most ${MAX_STEPS}`,
        stores.length,
      );
  }
}

/** What the callback's result asks to store, in order of address. */
export function storesOf(graph: Graph, source: ProgramSource, result: unknown): Store[] {
  const stores: Store[] = [];
  collect(graph, membersOfSource(source), result, stores);
  if (stores.length === 0)
    throw invalid('vectorize', "the callback's result", 'an object with at least one field to store', result);
  stores.sort((a, b) => a.field.address - b.field.address);
  for (const [index, { field }] of stores.slice(1).entries()) {
    const before = stores[index].field;
    if (!source.mayAlias || before.address + before.size <= field.address) continue;
    throw new ArenaError(
      'OVERLAP',
      `vectorize: ${before.path} and ${field.path} are the same bytes; return only one of them`,
    );
  }
  return stores;
}
