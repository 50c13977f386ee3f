// Properties and elements: of objects from set-up, of those made within the call, and of the arena's own.
import type { Node } from '../ir/ir.js';
import { constant, isConstant, scaled } from '../ir/nodes.js';
import { builtInMember } from '../library/members.js';
import { inLibrary } from '../library/objects.js';
import { isOutsideArray, readOutside, writeOutside } from '../library/outside-arrays.js';
import { refuse } from '../refusals.js';
import { BY_NAME } from '../setup/marked.js';
import { isObject, type Live, MAX_LIVE, type Source } from '../setup/setup.js';
import type { Accessor } from '../syntax.js';
import { toNumber } from './arithmetic.js';
import { ARRAY_METHODS, FILL } from './array-methods.js';
import { isStraightSince, writeField } from './cells.js';
import { branch, choose, each, split, testOptions, without } from './choices.js';
import type { Context } from './context.js';
import { readCursor, writeCursor } from './cursors.js';
import { check } from './host.js';
import { isTable, readTable, writeTable } from './integer-keys.js';
import { accessorIn, fieldKey, type Name, type Property, propertyOf } from './properties.js';
import { CHAR_CODE_AT, TO_TEXT } from './strings.js';
import { checkedIndex, readElement, readTypedArray, typedArrayClass, writeElement } from './typed-arrays.js';
import {
  describe,
  fromJavaScript,
  isNullish,
  knownOf,
  optionsOf,
  type Single,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';
import { assignable, fromSetup, readSource } from './variables.js';

function isArray(value: Single): boolean {
  return value.kind === 'object' ? value.prototype === Array.prototype : Array.isArray(knownOf(value));
}

/** A subclass may have methods of its own. The prototype of each realm's arrays is an array too. */
function isPlainArray(value: Single): boolean {
  return isArray(value) && (value.kind === 'object' || Array.isArray(Object.getPrototypeOf(knownOf(value))));
}

/** The value, once it is known to be neither null nor undefined. */
export function present(context: Context, value: Value, key: unknown = 'a property'): Value {
  if (!optionsOf(value).some(isNullish)) return value;
  const { file, line } = context.here();
  check(
    context,
    testOptions(context, value, (option) => !isNullish(option)),
    [],
    () => {
      throw new TypeError(
        `${file}:${line}: cannot reach ${typeof key === 'object' ? 'a property' : key} of null or undefined`,
      );
    },
  );
  return without(context, value, isNullish);
}

const functionOf = (accessor: unknown): Value =>
  typeof accessor === 'function' || accessor === undefined ? fromJavaScript(accessor) : (accessor as Value);

/** Options with the same key can share their code. */
function groupOf(context: Context, holder: Single, key: Name | Value): unknown {
  if (holder.kind !== 'known' || typeof holder.value === 'string') return holder;
  const typed = typedArrayClass(holder);
  if (typed !== undefined) return typed;
  if (typeof key === 'object' && key.kind !== 'private') return isArray(holder) ? 'array' : holder;
  if (typeof key === 'number' && isArray(holder) && !(key in (holder.value as unknown[]))) return holder;
  const source = propertyOf(context, holder, key);
  return source.kind === 'accessor' ? (source.get ?? source.set) : source.kind === 'live' ? source.type : 'fixed';
}

function lengthOf(context: Context, array: Single): number {
  const length = array.kind === 'object' ? array.fields.size : (knownOf(array) as unknown[]).length;
  if (length > MAX_LIVE)
    refuse(
      `${describe(context, array)} has ${length} elements, and at most ${MAX_LIVE} compile`,
      'keep them in the arena, as a typed array or records',
    );
  return length;
}

/** Each element of each array that `arrays` may be, and the index among those that `key` comes to. */
function elementsOf(
  context: Context,
  arrays: Value,
  key: Value,
): readonly [Node, readonly (readonly [Single, number])[]] {
  const wrong = optionsOf(arrays).find((option) => !isArray(option));
  if (wrong !== undefined)
    refuse(
      `a property of ${describe(context, wrong)} is chosen as the program runs`,
      'name it, or make the table an array',
    );
  const index = checkedIndex(context, key, toNumber(context, readMember(context, arrays, 'length')));
  const elements: (readonly [Single, number])[] = [];
  const start = each(context, arrays, (array) => {
    const first = fromJavaScript(elements.length);
    for (let at = 0, length = lengthOf(context, array); at < length; at++) elements.push([array, at]);
    return first;
  });
  context.indexings++;
  return [context.builder.keep(scaled(toNumber(context, start), index, 1)), elements];
}

function elementOf(context: Context, array: Single, index: number): Exclude<Source, { kind: 'accessor' }> {
  const source = propertyOf(context, array, index) as Source;
  return source.kind === 'accessor' ? refuse(`${source.name} is an accessor`, 'give the array plain elements') : source;
}

function requireElement(context: Context, holder: Value, key: Name): void {
  const [first] = optionsOf(holder);
  if (typeof key !== 'number' || !isArray(first)) return;
  context.indexings++;
  if (holder.kind !== 'choice' && !(Number.isInteger(key) && key >= 0 && key < lengthOf(context, first)))
    checkedIndex(context, fromJavaScript(key), constant(lengthOf(context, first)));
}

/** The options of `holder` are of one group. `self` is what a getter is called on. */
function readNamed(context: Context, holder: Value, key: Name, self = holder): Value {
  const [first] = optionsOf(holder);
  if (first.kind === 'cursor') return readCursor(context, first, key);
  if (first.kind === 'number' && TO_TEXT.has(key)) return TO_TEXT.get(key) as Value;
  const isTyped = typedArrayClass(first) !== undefined;
  if (ARRAY_METHODS.has(key) && (isTyped || isPlainArray(first))) return ARRAY_METHODS.get(key) as Value;
  if (key === 'fill' && isPlainArray(first)) return FILL;
  if (key === 'charCodeAt' && typeof knownOf(first) === 'string') return CHAR_CODE_AT;
  if (typeof key === 'string' && key !== 'length' && isPlainArray(first) && key in Array.prototype)
    refuse(`${key} of an array does not compile`, `write a loop, or use ${[...ARRAY_METHODS.keys()].join(', ')}`);
  if (key === 'length' && typeof knownOf(first) === 'string') return fromJavaScript((knownOf(first) as string).length);
  if (isTyped)
    return typeof key === 'number'
      ? readElement(context, holder, fromJavaScript(key))
      : readTypedArray(context, holder, key);
  requireElement(context, holder, key);
  if (first.kind === 'object') {
    if (key === 'length' && isArray(first)) return fromJavaScript(first.fields.size);
    const cell = first.fields.get(fieldKey(context, key));
    if (cell !== undefined) return cell.read();
  }
  const source = propertyOf(context, first, key);
  if (source.kind === 'accessor')
    return source.get === undefined ? UNDEFINED : context.call(functionOf(source.get), [], self);
  const read = (option: Single): Single => {
    const each =
      option === first ? source : (propertyOf(context, option, key) as Exclude<Property, { kind: 'accessor' }>);
    return each.kind === 'value' ? each.value : readSource(context, each);
  };
  return holder.kind === 'choice'
    ? choose(
        context,
        holder.index,
        holder.options.map((option) => option && read(option)),
      )
    : read(first);
}

function writeNamed(context: Context, holder: Value, key: Name, value: Value): void {
  const [first] = optionsOf(holder);
  if (first.kind === 'cursor') return writeCursor(context, first, key, value);
  if (typedArrayClass(first) !== undefined && typeof key === 'number')
    return writeElement(context, holder, fromJavaScript(key), value);
  if (first.kind === 'object' && (isArray(first) || typedArrayClass(first)) && typeof key !== 'number')
    refuse(`${key} of an array is assigned to`, 'keep its length, and count the elements in use');
  if (first.kind === 'object' && isArray(first) && key === first.fields.size) {
    if (!isStraightSince(context, first.birth))
      refuse('an array grows in a branch or a loop', 'write it at its full length, as [0, 0, 0]');
  } else requireElement(context, holder, key);
  const source =
    first.kind === 'object' && first.fields.has(fieldKey(context, key)) ? undefined : propertyOf(context, first, key);
  if (source?.kind === 'accessor' && source.set !== undefined)
    return void context.call(functionOf(source.set), [value], holder);
  if (first.kind === 'object' && source?.kind !== 'accessor')
    return writeField(context, first, fieldKey(context, key), value);
  const sources = (holder.kind === 'choice' ? holder.options : [first]).map(
    (option) => option && (propertyOf(context, option, key) as Source),
  );
  assignTo(
    context,
    holder.kind === 'choice' ? holder.index : constant(0),
    sources,
    value,
    accessorIn(context, key) ?? BY_NAME,
  );
}

function assignTo(
  context: Context,
  index: Node,
  sources: readonly (Source | undefined)[],
  value: Value,
  writer: Accessor,
): void {
  const node = assignable(context, sources, value, writer);
  context.builder.put(
    index,
    sources.map((source) => (source as Live | undefined)?.variable),
    node,
  );
}

/** A key that is constant becomes a name. */
function withKey(context: Context, key: Name | Value, use: (key: Name | Value) => Value): Value {
  if (typeof key !== 'object' || key.kind === 'private') return use(key);
  return each(context, key, (option) => {
    if (option.kind === 'number') return use(isConstant(option.node) ? option.node.value + 0 : option);
    if (option.kind === 'host') toNumber(context, option);
    const name = knownOf(option);
    // In a typed array, the key of a variable that has no value yet is out of bounds.
    return use(typeof name === 'string' ? name : option);
  });
}

const isName = (key: Name | Value): key is Name => typeof key !== 'object' || key.kind === 'private';

export function readMember(context: Context, holder: Value, wanted: Name | Value): Value {
  const object = present(context, holder, wanted);
  const builtIn = inLibrary(context) ? builtInMember(context, object, wanted) : undefined;
  if (builtIn !== undefined) return builtIn;
  if (object.kind === 'known' && isOutsideArray(context, object)) return readOutside(context, object, wanted);
  if (object.kind !== 'choice' && isName(wanted)) return readNamed(context, object, wanted);
  return withKey(context, wanted, (key) =>
    split(
      context,
      object,
      (option) => groupOf(context, option, key),
      (group) => {
        if (isName(key)) return readNamed(context, group, key);
        const [first] = optionsOf(group);
        if (first.kind === 'cursor') return readCursor(context, first, key);
        if (typedArrayClass(first) !== undefined) return readElement(context, group, key);
        if (isTable(group)) return readTable(context, group, key);
        const [index, elements] = elementsOf(context, group, key);
        if (first.kind === 'object')
          return branch(
            context,
            index,
            elements.map((_, at) => at),
            elements.map(
              ([, at]) =>
                () =>
                  readNamed(context, first, at),
            ),
          );
        return choose(
          context,
          index,
          elements.map(([array, at]) => readSource(context, elementOf(context, array, at))),
        );
      },
    ),
  );
}

export function writeMember(context: Context, holder: Value, wanted: Name | Value, given: Value): void {
  const object = present(context, holder, wanted);
  if (object.kind === 'known' && isOutsideArray(context, object)) return writeOutside(context, object, wanted, given);
  const value = object.kind === 'choice' ? stable(context, given) : given;
  const write = (group: Value, key: Name | Value): void => {
    if (isName(key)) return writeNamed(context, group, key, value);
    const [first] = optionsOf(group);
    if (first.kind === 'cursor') return writeCursor(context, first, key, value);
    if (typedArrayClass(first) !== undefined) return writeElement(context, group, key, value);
    const kept = stable(context, value);
    if (isTable(group)) return writeTable(context, group, key, kept);
    const [index, elements] = elementsOf(context, group, key);
    if (first.kind === 'object')
      return context.builder.switch(index, 0, elements.length - 1, (at) => writeNamed(context, first, at, kept));
    const sources = elements.map(([array, at]) => elementOf(context, array, at));
    assignTo(context, index, sources, kept, BY_NAME);
  };
  withKey(context, wanted, (key) =>
    split(
      context,
      object,
      (option) => groupOf(context, option, key),
      (group) => {
        write(group, key);
        return UNDEFINED;
      },
    ),
  );
}

/** `super.key`. */
export function readInherited(context: Context, self: Value, key: Name | Value): Value {
  const { home } = context.frame.marked;
  if (home === undefined || !isName(key))
    refuse('this use of super does not compile', 'use it with a name, in a method');
  const parent = Object.getPrototypeOf(home);
  context.setup.fixed(parent, 'super');
  return readNamed(context, fromSetup(context, parent), key, self);
}

export function requireIterable(context: Context, value: Value): void {
  const wrong = optionsOf(value).find((option) => !isPlainArray(option) && typedArrayClass(option) === undefined);
  if (wrong !== undefined)
    refuse(
      `${describe(context, wrong)} is iterated, but is no plain array`,
      "use an array or a typed array, a container's forEach, or forEachN",
    );
}

/** The elements of an array whose length is known. */
export function spread(context: Context, array: Value, from = 0): Value[] {
  requireIterable(context, array);
  const length = toNumber(context, readMember(context, array, 'length'));
  if (!isConstant(length) || length.value > MAX_LIVE)
    refuse(`${describe(context, array)} is spread, but has no short, fixed length`, 'write a loop');
  return Array.from({ length: length.value - from }, (_, at) => stable(context, readMember(context, array, from + at)));
}

export function keysOf(context: Context, value: Value): string[] {
  const known = knownOf(value);
  if (value.kind === 'object' && !value.hasOptionalField && !typedArrayClass(value))
    // An object puts integer keys first.
    return Object.keys(Object.fromEntries([...value.fields].filter(([key]) => typeof key === 'string')));
  return isObject(known)
    ? context.setup.keysOf(known)
    : refuse(`${describe(context, value)} is spread, but its keys are not fixed`, 'name each property');
}
