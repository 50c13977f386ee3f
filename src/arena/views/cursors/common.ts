// The parts of a cursor that are the same with and without code generation.

import type { Memory } from '../../../kernels/memory.js';
import { checkIndex } from '../../../support/checks.js';
import { ArenaError, detached } from '../../../support/errors.js';
import { INSPECT, type Inspect, inspectSummary, preview } from '../../../support/inspect.js';
import { type ArrayType, isArray } from '../../../types/array.js';
import type { Type } from '../../../types/type.js';
import { type Bounds, checkSpan } from '../../bounds.js';
import { writeEncoded } from '../values.js';
import type { Composite, Layout, Range } from './layout.js';
import { adopt } from './origins.js';

/** Stands in for a cursor's place until its first `seek`. Using it as a number throws, so accessors need no test. */
export const NOWHERE = {
  [Symbol.toPrimitive](): never {
    throw new ArenaError('OUT_OF_BOUNDS', 'cursor: it is at no record yet; call seek first');
  },
} as unknown as number;

/** The range of a nested cursor. */
export const FOLLOWING: Range = {
  least: 0,
  most: -1,
  check(): never {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      'seek: a nested cursor follows the one that holds it; seek that one, or make a cursor of its own',
    );
  },
};

export interface Access {
  read(at: number): unknown;
  write(at: number, value: unknown): void;
}

/** For debug mode, and for the types whose values are not numbers: checks the place and the value each time. */
export function checkedAccess(bounds: Bounds, operation: string, type: Type): Access {
  const { data } = bounds._memory;
  return {
    read(at) {
      checkSpan(operation, bounds, at, type.size, type);
      return type.read(data, at);
    },
    write(at, value) {
      const encoded = type.encode(operation, value);
      checkSpan(operation, bounds, at, type.size, type);
      writeEncoded(data, at, type, encoded);
    },
  };
}

export function operationOn({ type }: Layout, name: string): string {
  return `access to ${isArray(type) ? type.name : `the field ${name}`}`;
}

export function indexCheck(type: ArrayType): (index: number) => void {
  const { length, name } = type;
  return (index) => {
    if (typeof index !== 'number' || index !== index >>> 0 || index >= length)
      checkIndex(`access to ${name}`, index, length);
  };
}

/** Whether the bytes can go away between a `seek` and an access. */
export function canDetach(memory: Memory): boolean {
  return memory.isWrapped && !memory.isShared;
}

export function throwDetached(): never {
  throw detached('cursor');
}

/** With a `length` and nothing at 0, an array's cursor would pass for an array of undefined. */
function refuseBrackets(): never {
  throw new ArenaError(
    'INVALID_ARGUMENT',
    "cursor: an array's cursor is not an array; use get(index) and set(index, value)",
  );
}

type AnyCursor = Record<string, unknown> & { get(index: number): unknown };

function contentsOf(cursor: AnyCursor, type: Composite): object {
  if (isArray(type)) return preview(type.length, (index) => cursor.get(index));
  return Object.fromEntries(type.members.map(({ name }) => [name, cursor[name]]));
}

type Entries<Value> = readonly (readonly [PropertyKey, Value])[];

/** Makes a cursor from its private state and its nested cursors, in order. */
export type Construct = (state: Entries<unknown>, nested: Entries<object>) => object;

/** A new class of cursors, whose prototype has `members`. `blank` makes an instance with no properties. */
export function cursorClass(type: Composite, members: Entries<PropertyDescriptor>, blank: () => object): Construct {
  const prototype = Object.getPrototypeOf(blank());
  for (const [name, descriptor] of members) Object.defineProperty(prototype, name, descriptor);
  if (isArray(type)) Object.defineProperty(prototype, 'length', { value: type.length });
  prototype[INSPECT] = function (this: AnyCursor, _depth: number, options: unknown, inspect: Inspect): string {
    return inspectSummary('Cursor', () => contentsOf(this, type), options, inspect);
  };
  return (state, nested) => {
    const cursor = blank();
    for (const [key, value] of state) Object.defineProperty(cursor, key, { value, writable: true });
    for (const [name, value] of nested)
      Object.defineProperty(cursor, name, { value: adopt(cursor, name as string, value) });
    if (isArray(type)) Object.defineProperty(cursor, 0, { get: refuseBrackets, set: refuseBrackets });
    // Assigning to a misspelt field then throws, where it would have been lost.
    return Object.preventExtensions(cursor);
  };
}

/** For one type in one buffer. Each `Columns` of a new offset or capacity needs a class, so a limit is needed. */
const MAX_CLASSES = 64;

/** One class for each layout in a buffer, so that a helper which is given many cursors sees only one kind. */
export class ClassCache<Class> {
  private readonly memories = new WeakMap<Memory, WeakMap<Type, Map<string, Class>>>();

  get(memory: Memory, { align, fields, rows, step, type }: Layout, isAnchored: boolean, create: () => Class): Class {
    const key = `${[align, step, rows?.count, isAnchored, fields.map(({ offset }) => offset)]}`;
    if (!this.memories.has(memory)) this.memories.set(memory, new WeakMap());
    const types = this.memories.get(memory) as WeakMap<Type, Map<string, Class>>;
    const classes = types.get(type) ?? new Map<string, Class>();
    const found = classes.get(key) ?? create();
    types.set(type, classes.set(key, found));
    if (classes.size > MAX_CLASSES) classes.delete(classes.keys().next().value as string);
    return found;
  }
}
