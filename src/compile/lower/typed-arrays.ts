// Typed arrays over the arena's buffer. Among several of one class, the address and the length are looked up.
import { Kind, type NumberArray, sizeOfKind } from '../../kernels/numbers.js';
import { isSameMemory } from '../../kernels/same-memory.js';
import { ArenaError, show } from '../../support/errors.js';
import type { Node } from '../ir/ir.js';
import { allOf, apply, clamped, constant, isConstant, type Operand, scaled } from '../ir/nodes.js';
import { ownershipOf } from '../library/objects.js';
import { refuse } from '../refusals.js';
import { indexIn } from './arena-bounds.js';
import { toNumber } from './arithmetic.js';
import { newObject } from './cells.js';
import { each, split } from './choices.js';
import type { Context } from './context.js';
import { check } from './host.js';
import { load, store } from './stored-values.js';
import {
  type Builtin,
  builtin,
  describe,
  fromJavaScript,
  isUndefined,
  knownOf,
  number,
  optionsOf,
  type Single,
  SUBARRAY,
  scalarNode,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';

const CLASSES = ['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'];
const CLAMPED = 'Uint8ClampedArray';

const fieldOf = (part: Single, key: object): Value | undefined =>
  part.kind === 'object' ? part.fields.get(key)?.read() : undefined;

/** The typed array from set-up that a value is, or is a part of. */
function wholeOf(value: Single): unknown {
  const whole = fieldOf(value, SUBARRAY.whole);
  return knownOf(whole === undefined ? value : optionsOf(whole)[0]);
}

/** The name of its class, if it is a typed array. */
export function typedArrayClass(value: Single): string | undefined {
  const array = wholeOf(value);
  return ArrayBuffer.isView(array) && 'length' in array ? (array as NumberArray)[Symbol.toStringTag] : undefined;
}

interface Numbers {
  readonly kind: Kind;
  readonly size: number;
  readonly isClamped: boolean;
  readonly start: Node;
  readonly length: Node;
  readonly arrays: readonly NumberArray[];
  /** For an array that reaches past the arena, as `new Uint8Array(arena.buffer)` does: its elements within that. */
  readonly inside?: { readonly first: number; readonly end: number };
}

/** The options of `value` are typed arrays of one class. */
function numbersOf(context: Context, value: Value): Numbers {
  const { arena, builder, setup } = context;
  const options = optionsOf(value);
  const name = typedArrayClass(options[0]);
  if (name === undefined)
    refuse(`${describe(context, value)} stands where a typed array must`, 'give it one from arena.typedArray');
  const kind = name === CLAMPED ? Kind.U8 : Kind.I8 + CLASSES.indexOf(name.replace('Array', ''));
  const wholes = options.map((option) => fieldOf(option, SUBARRAY.whole) ?? option);
  const arrays = wholes.flatMap(optionsOf).map((option) => knownOf(option) as NumberArray);
  if (kind === Kind.None) refuse(`${setup.nameOf(arrays[0])} is a ${name}`, 'use a view of asNumber(u64) or f16');
  const size = sizeOfKind(kind);
  let inside: Numbers['inside'];
  for (const array of arrays) {
    const offset = array.byteOffset - arena.byteOffset;
    const first = Math.max(Math.ceil((arena._start - offset) / size), 0);
    const end = Math.min(Math.floor((arena._end - offset) / size), array.length);
    // The library checks for itself what it reaches of the whole memory.
    const isWhole = (first === 0 && end === array.length) || ownershipOf(context, array) !== undefined;
    inside = isWhole ? undefined : { first, end };
    if (!isSameMemory(array.buffer, arena.buffer) || (!isWhole && (first >= end || arrays.length > 1)))
      refuse(
        `the ${name} ${setup.nameOf(array)} lies outside the arena`,
        `make it with arena.typedArray(${name}, ${array.length})`,
      );
  }
  const looked = (among: Value, entry: (option: Single) => Node): Node =>
    among.kind === 'choice'
      ? builder.lookUp(
          among.index,
          among.options.map((option) => option && entry(option)),
        )
      : entry(among);
  const partOf = (option: Single, key: object): Node => scalarNode(fieldOf(option, key) as Value);
  const startOf = (option: Single): Node =>
    option.kind === 'object'
      ? scaled(looked(fieldOf(option, SUBARRAY.whole) as Value, startOf), partOf(option, SUBARRAY.first), size)
      : constant((knownOf(option) as NumberArray).byteOffset - arena.byteOffset);
  const lengthOf = (option: Single): Node =>
    option.kind === 'object' ? partOf(option, SUBARRAY.length) : constant((knownOf(option) as NumberArray).length);
  const start = looked(value, startOf);
  return { kind, size, isClamped: name === CLAMPED, start, length: looked(value, lengthOf), arrays, inside };
}

/** The address of an element, in the two parts that an instruction takes. */
function addressOf({ size, start }: Numbers, index: Node): readonly [Node, number] {
  return isConstant(start) ? [scaled(0, index, size), start.value] : [scaled(start, index, size), 0];
}

function put(context: Context, numbers: Numbers, index: Node, value: Node): void {
  const stored = numbers.isClamped ? apply('nearest', apply('min', apply('max', value, 0), 255)) : value;
  store(context, numbers.kind, ...addressOf(numbers, index), stored);
}

/** The index, once it is known to be that of an element. */
export function checkedIndex(context: Context, key: Value, length: Node): Node {
  const [index, isValid] = indexIn(context, key, length);
  const { file, line } = context.here();
  check(context, isValid, [key, number(length)], (wrong: unknown, count: number) => {
    throw new ArenaError(
      'OUT_OF_BOUNDS',
      `${file}:${line}: no index ${show(wrong)} among the array's ${count} elements`,
    );
  });
  return index;
}

/** The index of `count` elements from `key` on, once they are known to be there. */
function indexOfElements(context: Context, { inside, length }: Numbers, key: Value, count = 1): Node {
  if (inside === undefined)
    return checkedIndex(context, key, count === 1 ? length : apply('max', apply('subtract', length, count - 1), 0));
  const [index, isValid] = indexIn(context, key, inside.end - inside.first - count + 1, inside.first);
  const { file, line } = context.here();
  check(context, isValid, [key], (wrong: unknown) => {
    const range = `${inside.first} to ${inside.end}, which is the part of the array that lies in the arena`;
    throw new ArenaError('OUT_OF_BOUNDS', `${file}:${line}: no index ${show(wrong)} from ${range}`);
  });
  return index;
}

export function addressOfElements(context: Context, array: Value, key: Value, count: number): Node {
  const numbers = numbersOf(context, array);
  return bytes(numbers, indexOfElements(context, numbers, key, count));
}

export function readElement(context: Context, array: Value, key: Value): Value {
  const numbers = numbersOf(context, array);
  return number(load(numbers.kind, ...addressOf(numbers, indexOfElements(context, numbers, key))));
}

export function writeElement(context: Context, array: Value, key: Value, value: Value): void {
  const numbers = numbersOf(context, array);
  put(context, numbers, indexOfElements(context, numbers, key), toNumber(context, value));
}

/** For the methods, which take any range of it. */
function wholeNumbersOf(context: Context, value: Value): Numbers {
  const numbers = numbersOf(context, value);
  if (numbers.inside !== undefined)
    refuse(
      `${describe(context, value)} reaches past the arena`,
      'use an index, copyN or fillN, or an array from arena.typedArray',
    );
  return numbers;
}

/** A start or an end as the methods take it: from the end if it is negative, and never outside the array. */
function position(context: Context, { length }: Numbers, value: Value = UNDEFINED, fallback: Operand): Node {
  const given = each(context, value, (option) => (isUndefined(option) ? number(apply('add', fallback, 0)) : option));
  const whole = context.builder.keep(apply('trunc', toNumber(context, given)));
  return context.builder.keep(
    clamped(apply('select', apply('less', whole, 0), apply('add', whole, length), whole), 0, length),
  );
}

function bytes(numbers: Numbers, index: Node): Node {
  return scaled(numbers.start, index, numbers.size);
}

function setFrom(context: Context, to: Numbers, offset: Node, source: Value): void {
  const { builder } = context;
  if (typedArrayClass(optionsOf(source)[0]) === undefined) {
    const { value: length } = toNumber(context, context.member(source, 'length'));
    for (let index = 0; index < length; index++)
      put(context, to, apply('add', offset, index), toNumber(context, context.member(source, index)));
    return;
  }
  const from = wholeNumbersOf(context, source);
  if (from.kind === to.kind)
    return builder.do(apply('copyBytes', bytes(to, offset), from.start, scaled(0, from.length, from.size)));
  const overlap = (a: NumberArray, b: NumberArray): boolean =>
    a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
  if (to.arrays.some((a) => from.arrays.some((b) => overlap(a, b))))
    refuse('set converts between typed arrays on the same bytes', 'copy through a third array');
  builder.count(builder.keep(from.length), (index) =>
    put(context, to, apply('add', offset, index), load(from.kind, ...addressOf(from, index))),
  );
}

function method(call: (context: Context, numbers: Numbers, values: readonly Value[], self: Value) => Value): Builtin {
  return builtin((context, values, self) => {
    const kept = values.map((value) => stable(context, value));
    return split(context, self, typedArrayClass, (group) => call(context, wholeNumbersOf(context, group), kept, group));
  });
}

const METHODS: Readonly<Record<string, Builtin>> = {
  fill: /* @__PURE__ */ method((context, numbers, [value = UNDEFINED, start, end], self) => {
    const { builder } = context;
    const node = builder.keep(toNumber(context, value));
    const first = position(context, numbers, start, 0);
    const count = builder.keep(
      apply('max', apply('subtract', position(context, numbers, end, numbers.length), first), 0),
    );
    if (isConstant(node) && Object.is(node.value, 0))
      builder.do(apply('fillBytes', bytes(numbers, first), 0, scaled(0, count, numbers.size)));
    else builder.count(count, (index) => put(context, numbers, apply('add', first, index), node));
    return self;
  }),
  subarray: /* @__PURE__ */ method((context, numbers, [start, end], self) => {
    const first = position(context, numbers, start, 0);
    const length = number(apply('max', apply('subtract', position(context, numbers, end, numbers.length), first), 0));
    const partOf = (array: Value): Value => {
      const [outer] = optionsOf(array);
      const before = toNumber(context, fieldOf(outer, SUBARRAY.first) ?? fromJavaScript(0));
      return newObject(context, Object.getPrototypeOf(wholeOf(outer)), [
        [SUBARRAY.whole, fieldOf(outer, SUBARRAY.whole) ?? array],
        [SUBARRAY.first, number(apply('add', before, first))],
        [SUBARRAY.length, length],
      ]);
    };
    return split(context, self, (option) => (option.kind === 'object' ? option : undefined), partOf);
  }),
  copyWithin: /* @__PURE__ */ method((context, numbers, [target, start, end], self) => {
    const [to, first] = [target, start].map((value) => position(context, numbers, value, 0));
    const wanted = apply('subtract', position(context, numbers, end, numbers.length), first);
    const count = clamped(wanted, 0, apply('subtract', numbers.length, to));
    context.builder.do(apply('copyBytes', bytes(numbers, to), bytes(numbers, first), scaled(0, count, numbers.size)));
    return self;
  }),
  set: /* @__PURE__ */ method((context, numbers, [source = UNDEFINED, start = fromJavaScript(0)], self) => {
    const { builder } = context;
    const whole = builder.keep(apply('trunc', toNumber(context, start)));
    const offset = builder.keep(clamped(whole, 0, numbers.length));
    return split(
      context,
      source,
      (option) => typedArrayClass(option) ?? option,
      (group) => {
        const length = toNumber(context, context.member(group, 'length'));
        if (!isConstant(length) && typedArrayClass(optionsOf(group)[0]) === undefined)
          refuse(`set is given ${describe(context, group)}`, 'give it an array');
        const isOutside = apply('or', apply('less', whole, 0), apply('less', numbers.length, whole));
        const fits = allOf(apply('not', isOutside), apply('atMost', apply('add', offset, length), numbers.length));
        check(context, fits, [self, number(length), start], (array: NumberArray, count: number, at: number) =>
          array.set(new Float32Array(count), at),
        );
        setFrom(context, numbers, offset, group);
        return UNDEFINED;
      },
    );
  }),
};

export function readTypedArray(context: Context, array: Value, key: unknown): Value {
  if (key === 'length') return number(numbersOf(context, array).length);
  if (typeof key === 'string' && Object.hasOwn(METHODS, key)) return METHODS[key];
  refuse(
    `${String(key)} of a typed array does not compile`,
    'use an index, length, fill, set, subarray, copyWithin or a loop',
  );
}
