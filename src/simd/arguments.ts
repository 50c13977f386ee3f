// A program's arguments: numbers that its user sets before a run.

import { requireBetween } from '../support/checks.js';
import { ArenaError, invalid } from '../support/errors.js';
import { INSPECT } from '../support/inspect.js';
import { MAX_ARGUMENTS } from '../support/limits.js';
import { liveArray } from '../support/live-arrays.js';
import { BoolType } from '../types/scalars.js';
import { type Graph, isFloat, type ValueName } from './graph.js';
import { links } from './links.js';
import { nameOfType, Term } from './terms.js';

/** Each value is kept as it will be computed with, and so is exact in a double. */
function accessors(values: Float64Array, index: number, name: string, type: ValueName): PropertyDescriptor {
  // A const would add a check to each setter, and make that of a float too long for V8 to inline always.
  function refuse(value: unknown): never {
    throw invalid('vectorize', `args.${name}`, type === 'mask' ? 'a boolean' : 'a number', value);
  }
  if (type === 'mask') {
    return {
      get: () => values[index] !== 0,
      set(value) {
        values[index] = typeof value === 'boolean' ? Number(value) : refuse(value);
      },
    };
  }
  const get = (): number => values[index];
  if (isFloat(type)) {
    return {
      get,
      set(value) {
        if (typeof value !== 'number') refuse(value);
        values[index] = value;
      },
    };
  }
  return {
    get,
    set(value) {
      if (typeof value !== 'number') refuse(value);
      values[index] = type === 'i32' ? value | 0 : value >>> 0;
    },
  };
}

export interface ProgramArguments {
  readonly values: Float64Array;
  /** What `program.args` is. */
  readonly args: object;
  /** What the callback gets as its second argument. */
  readonly terms: object;
}

export function argumentsOf(graph: Graph, types: unknown): ProgramArguments {
  if (
    typeof types !== 'object' ||
    types === null ||
    Object.getPrototypeOf(Object.getPrototypeOf(types) ?? types) !== null
  ) {
    throw invalid('vectorize', 'the arguments', 'an object of types, such as { dt: f32 } or {}', types);
  }
  const entries = Object.entries(types);
  requireBetween('vectorize', 'the number of arguments', entries.length, 0, MAX_ARGUMENTS);
  const values = liveArray(entries.length);
  // With a prototype of its own, the object does not share a shape with another program's, and so stays fast.
  const args = Object.create({ [INSPECT]: () => ({ ...args }) });
  const valueTypes = new Map<string, ValueName>();
  links.set(args, { values, types: valueTypes });
  const terms = entries.map(([name, type], index) => {
    const valueType = type instanceof BoolType ? 'mask' : nameOfType(`the argument ${name}, if not a bool,`, type);
    valueTypes.set(name, valueType);
    Object.defineProperty(args, name, { enumerable: true, ...accessors(values, index, name, valueType) });
    const double = new Term(graph, graph.add('argument', 'f64', [], index));
    return [name, valueType === 'mask' ? double.ne(0) : double.convert(valueType)];
  });
  const known = new Proxy(Object.fromEntries(terms), {
    get(target, key) {
      if (key in target || typeof key === 'symbol') return target[key];
      throw new ArenaError(
        'INVALID_ARGUMENT',
        `vectorize: there is no argument ${key}; declare it, as in { ${key}: f32 }`,
      );
    },
  });
  // Assigning to a misspelt argument then throws, where it would have been lost.
  return { values, args: Object.preventExtensions(args), terms: known };
}
