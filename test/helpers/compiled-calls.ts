// Stands in for flatarena in `npm run test:compiled`, so that the containers' and algorithms' own tests run compiled.
// A call stays plain if compiled code cannot be given its arguments or cannot return its result.
'use flatarena';

import { createRequire } from 'node:module';
import { compile } from 'flatarena/compile';
import { afterAll, expect } from 'vitest';

export * from '../../dist/node/index.mjs';

const flat = createRequire(import.meta.url)('flatarena');
const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;
const isScalar = (value) => typeof value === 'number' || typeof value === 'boolean';
const identities = new WeakMap();
const known = new WeakMap();
let [lastIdentity, compiledCalls] = [0, 0];

afterAll(() => expect(compiledCalls).toBeGreaterThan(100));

/** All of a value but its numbers, or undefined for one that cannot be passed. */
function shapeOf(value) {
  if (isScalar(value) || value === undefined) return typeof value;
  if (typeof value !== 'object' || value === null) return undefined;
  if (!isPlain(value)) return identities.get(value) ?? identities.set(value, ++lastIdentity).get(value);
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value));
  const shapes = fields.map(([key, field]) => 'value' in field && shapeOf(field.value) && key + shapeOf(field.value));
  return shapes.every(Boolean) && shapes.length < 50 ? `{${shapes}}` : undefined;
}

const copyOf = (value) =>
  Array.isArray(value)
    ? value.map(copyOf)
    : isPlain(value)
      ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copyOf(each)]))
      : value;

function assign(target, source) {
  for (const [key, value] of Object.entries(source)) {
    if (isScalar(value)) target[key] = value;
    else if (isPlain(value)) assign(target[key], value);
  }
}

/** Its arguments are live numbers in `values`. */
function compiledForm(arena, self, name, given) {
  const values = copyOf(given);
  const holder = Object.freeze({ run: flat[name] });
  try {
    const run = compile(arena, self ? () => self[name](...values) : () => holder.run(...values), { backend: 'wasm' });
    return run.hostCalls.length === 0 ? { run, values } : undefined;
  } catch (error) {
    if (error.code === 'UNSUPPORTED' || error.code === 'STALE_HANDLE' || error.code === 'DETACHED') return undefined;
    throw error;
  }
}

function call(arena, self, name, values) {
  const shape = arena?.backend === 'wasm' && shapeOf(values);
  const forms = shape && (known.get(self ?? arena) ?? known.set(self ?? arena, new Map()).get(self ?? arena));
  if (shape && !forms.has(name + shape)) forms.set(name + shape, compiledForm(arena, self, name, values));
  const form = shape && forms.get(name + shape);
  if (!form) return self ? self[name](...values) : flat[name](...values);
  compiledCalls++;
  assign(form.values, values);
  return form.run();
}

function compiling(Class) {
  const wrap = (container, [first]) =>
    new Proxy(container, {
      get(target, name) {
        const member = target[name];
        if (typeof member !== 'function' || name === 'constructor') return member;
        return (...values) =>
          typeof name === 'string' ? call(first.arena ?? first, target, name, values) : member.apply(target, values);
      },
    });
  return new Proxy(Class, {
    construct: (_, values) => wrap(new Class(...values), values),
    get: (_, name) => (name === 'attach' ? (...values) => wrap(Class.attach(...values), values) : Class[name]),
  });
}

const algorithms = new Proxy(
  {},
  {
    get:
      (_, name) =>
      (...values) =>
        call(values[0]?.arena, undefined, name, values),
  },
);
const containers = new Proxy({}, { get: (_, name) => compiling(flat[name]) });

export const { HashMap, Heap, Pool, PriorityQueue, Ring, StringMap, Vector } = containers;
export const {
  addN,
  addScaledN,
  clampN,
  convertPcmN,
  copy,
  copyN,
  count,
  equal,
  fill,
  fillN,
  find,
  iota,
  lowerBound,
  maxN,
  minN,
  move,
  moveBackward,
  multiplyN,
  nthElement,
  radixSort,
  reverse,
  rotate,
  scaleN,
  sort,
  sumN,
  swapRanges,
  unique,
  upperBound,
} = algorithms;
