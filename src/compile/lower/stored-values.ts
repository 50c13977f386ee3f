// Reads and writes a value of any numeric layout at an address that has been checked.
import { codecOf, isSignedKind, Kind, type Piece } from '../../kernels/numbers.js';
import { ArrayType } from '../../types/array.js';
import { BoolType } from '../../types/scalars.js';
import { StructType } from '../../types/struct.js';
import type { Type } from '../../types/type.js';
import { Node } from '../ir/ir.js';
import { allOf, apply, applyWith, constant, nodeOf, type Operand } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { numberOrNaN, toBoolean } from './arithmetic.js';
import { newArray, newObject } from './cells.js';
import { either, testOptions, without } from './choices.js';
import type { Context } from './context.js';
import { check } from './host.js';
import { boolean, isNullish, number, type Single, UNDEFINED, type Value } from './values.js';

/** Each number of a whole value becomes a variable. */
const MAX_WHOLE_BYTES = 1024;
const HALF_INFINITY = 0x7c00;

/** Bytes that are not the arena's, and exist only as variables. */
export interface OutsideBytes {
  load(kind: Kind, offset: number): Node;
  store(kind: Kind, offset: number, value: Node): void;
}

export type Address = Node | OutsideBytes;

export const load = (kind: Kind, at: Address, offset: number): Node =>
  at instanceof Node ? applyWith('load', kind, at, offset) : at.load(kind, offset);

export function store({ builder }: Context, kind: Kind, at: Address, offset: number, value: Operand): void {
  if (at instanceof Node) builder.do(applyWith('store', kind, at, offset, value));
  else at.store(kind, offset, nodeOf(value));
}

const powerOfTwo = (exponent: Node): Node =>
  apply('fromWords', apply('shiftLeft', apply('add', exponent, 1023), 20), 0);

/** The same steps as encoding/half.ts takes. */
function fromHalf({ builder }: Context, loaded: Node): Node {
  const bits = builder.keep(loaded);
  const size = builder.keep(apply('bitAnd', bits, 0x7fff));
  const rank = builder.keep(apply('max', apply('subtract', apply('shiftRight', size, 10), 1), 0));
  const finite = apply(
    'multiply',
    apply('subtract', size, apply('shiftLeft', rank, 10)),
    powerOfTwo(apply('subtract', rank, 24)),
  );
  const special = apply('select', apply('equal', size, HALF_INFINITY), Infinity, Number.NaN);
  const sign = apply('subtract', 1, apply('bitAnd', apply('shiftRight', bits, 14), 2));
  return apply('multiply', apply('select', apply('less', size, HALF_INFINITY), finite, special), sign);
}

function toHalf({ builder }: Context, value: Node): Node {
  const top = builder.keep(apply('shiftRightUnsigned', apply('highWord', value), 16));
  const exponent = builder.keep(apply('subtract', apply('bitAnd', apply('shiftRight', top, 4), 0x7ff), 1023));
  const rank = builder.keep(apply('max', apply('add', exponent, 14), 0));
  const steps = apply('multiply', apply('abs', value), powerOfTwo(apply('subtract', 24, rank)));
  const finite = apply('add', apply('shiftLeft', rank, 10), apply('lowWord', apply('add', steps, 2 ** 52)));
  const signed = apply(
    'bitOr',
    apply('bitAnd', top, 0x8000),
    apply('select', apply('less', 15, exponent), HALF_INFINITY, finite),
  );
  return apply('select', apply('equal', value, value), signed, 0x7e00);
}

export const roundedToHalf = (context: Context, value: Node): Node =>
  fromHalf(context, toHalf(context, context.builder.keep(value)));

/** Whether `storeNumber` can take a number, which is simple. */
export function canStore(kind: Kind, value: Node): Node {
  const range = codecOf(kind)?.format.range;
  return range ? allOf(apply('atMost', range.least, value), apply('atMost', value, range.most)) : constant(1);
}

function readPiece({ kind, offset, shift, signed, size, width }: Piece, at: Address, start: number): Node {
  const word = load(kind, at, start + offset);
  if (width === 8 * size && signed === isSignedKind(kind)) return word;
  if (signed) return apply('shiftRight', apply('shiftLeft', word, 32 - width - shift), 32 - width);
  const shifted = apply('shiftRightUnsigned', word, shift);
  return width === 32 ? shifted : apply('bitAnd', shifted, 2 ** width - 1);
}

export function readNumber(context: Context, kind: Kind, at: Address, offset: number): Node {
  const format = codecOf(kind)?.format;
  if (format === undefined) return load(kind, at, offset);
  const { half, pieces, range } = format;
  const parts = pieces.map((piece) => context.builder.keep(readPiece(piece, at, offset)));
  const sum = (): Node =>
    parts
      .map((part, index) => (pieces[index].weight === 1 ? part : apply('multiply', part, pieces[index].weight)))
      .reduce((total, part) => apply('add', total, part));
  if (range === undefined) return half ? fromHalf(context, sum()) : sum();
  const raise = (...stored: number[]): never =>
    range.unreadable(stored.reduce((total, part, index) => total + part * pieces[index].weight, 0));
  // Checking the highest piece first lets the sum be held as an integer.
  const [least, most] = [range.least, range.most].map((limit) => Math.floor(limit / pieces[0].weight));
  check(context, applyWith('within', least, parts[0], most - least + 1), parts.map(number), raise);
  const value = context.builder.keep(sum());
  check(context, canStore(kind, value), parts.map(number), raise);
  return value;
}

/** The number is one that `canStore`, and for a coded kind it is simple. */
export function storeNumber(context: Context, kind: Kind, at: Address, start: number, value: Node): void {
  const format = codecOf(kind)?.format;
  if (format === undefined) return store(context, kind || Kind.U8, at, start, value);
  const { half, pieces, range } = format;
  const whole = half ? toHalf(context, value) : range ? context.builder.keep(apply('toInt64', value)) : value;
  for (const { kind: word, mask, offset, shift, size, weight, width } of pieces) {
    const bits =
      weight === 1
        ? whole
        : weight === 2 ** 32
          ? apply('upperBits', whole)
          : apply('shiftRight', whole, Math.log2(weight));
    const merged = (): Node =>
      apply(
        'bitOr',
        apply('bitAnd', load(word, at, start + offset), ~mask),
        apply('bitAnd', apply('shiftLeft', bits, shift), mask),
      );
    store(context, word, at, start + offset, width === 8 * size ? bits : merged());
  }
}

export function requireNumeric(type: Type): void {
  if (type.kind !== Kind.None || type instanceof BoolType) return;
  const wayOut =
    type.size === 8 && /64/.test(type.name)
      ? `make it asNumber(${type.name})`
      : 'reach it outside the compiled function';
  refuse(`a value of ${type.name} is no number`, wayOut);
}

/** The parts of a struct or an array, or undefined for any other type. */
function partsOf(type: Type): readonly { name: string | number; type: Type; offset: number }[] | undefined {
  if (!(type instanceof StructType || type instanceof ArrayType)) return void requireNumeric(type);
  if (type.size > MAX_WHOLE_BYTES || (type instanceof StructType && type.keyword === 'union'))
    refuse(`this takes a whole ${type.name}`, 'reach its parts through a cursor');
  if (type instanceof StructType) return type.members;
  return Array.from({ length: type.length }, (_, name) => ({
    name,
    type: type.element,
    offset: name * type.element.stride,
  }));
}

/** `at` is simple if the type has parts. */
export function readValue(context: Context, type: Type, at: Address, offset: number): Value {
  const parts = partsOf(type);
  if (parts === undefined)
    return type instanceof BoolType
      ? boolean(apply('isTruthy', load(Kind.U8, at, offset)))
      : number(readNumber(context, type.kind, at, offset));
  const entries = parts.map(
    (part) => [`${part.name}`, readValue(context, part.type, at, offset + part.offset)] as const,
  );
  return type instanceof ArrayType
    ? newArray(
        context,
        entries.map(([, value]) => value),
      )
    : newObject(context, Object.prototype, entries);
}

/** A value that has been taken apart, so that all of it can be checked before any is written. */
export interface Prepared {
  readonly fits: Node;
  write(at: Address, offset: number): void;
}

function zero(context: Context, at: Address, first: number, last: number): void {
  for (let offset = first; offset < last; offset++) store(context, Kind.U8, at, offset, 0);
}

/** As `set` of a view takes a value: it converts nothing, and zeroes the padding. */
export function prepare(context: Context, type: Type, value: Value): Prepared {
  const parts = partsOf(type);
  if (parts === undefined) {
    const isBool = type instanceof BoolType;
    const node = context.builder.keep(isBool ? toBoolean(context, value) : numberOrNaN(context, value));
    const hasType = testOptions(context, value, ({ kind }) => kind === (isBool ? 'boolean' : 'number'));
    return {
      fits: allOf(hasType, canStore(type.kind, node)),
      write: (at, offset) => storeNumber(context, type.kind, at, offset, node),
    };
  }
  const hasNoParts = (option: Single): boolean =>
    option.kind === 'number' || option.kind === 'boolean' || isNullish(option);
  const memberIf = (test: Node, name: string | number): Value =>
    either(
      context,
      test,
      () => context.member(without(context, value, hasNoParts), name),
      () => UNDEFINED,
    );
  const isObject = testOptions(context, value, (option) => !hasNoParts(option));
  const length =
    type instanceof ArrayType
      ? apply('equal', numberOrNaN(context, memberIf(isObject, 'length')), type.length)
      : isObject;
  const prepared = parts.map((part) => prepare(context, part.type, memberIf(length, part.name)));
  return {
    fits: allOf(length, ...prepared.map(({ fits }) => fits)),
    write(at, offset) {
      let end = 0;
      for (const [index, part] of parts.entries()) {
        // Bit fields share their bytes, of which some bits may be unused.
        zero(context, at, offset + end, offset + part.offset + (part.type.mask === 0 ? 0 : part.type.size));
        prepared[index].write(at, offset + part.offset);
        end = part.offset + part.type.size;
      }
      zero(context, at, offset + end, offset + type.size);
    },
  };
}
