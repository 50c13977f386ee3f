// JavaScript's operators and conversions.
import type { Node } from '../ir/ir.js';
import { apply, constant, get, isConstant } from '../ir/nodes.js';
import type { OperatorName } from '../ir/operators.js';
import { refuse } from '../refusals.js';
import { isObject } from '../setup/setup.js';
import { each, testOptions } from './choices.js';
import type { Context } from './context.js';
import { built } from './host.js';
import { callMath } from './maths.js';
import { remainder } from './remainder.js';
import {
  boolean,
  describe,
  fromJavaScript,
  identityOf,
  isNullish,
  isText,
  knownOf,
  number,
  optionsOf,
  refuseBuilt,
  type Single,
  scalarNode,
  UNDEFINED,
  type Value,
} from './values.js';

const isScalar = ({ kind }: Value): boolean => kind === 'number' || kind === 'boolean';

export function toNumber(context: Context, value: Value): Node {
  const convert = (option: Single): Value => {
    if (isScalar(option)) return number(scalarNode(option));
    refuseBuilt(option);
    if (!isNullish(option))
      refuse(`${describe(context, option)} is used as a number`, 'only numbers and booleans convert');
    return fromJavaScript(Number(knownOf(option)));
  };
  return scalarNode(each(context, value, convert));
}

/** NaN for anything but a number, for a check that then fails. */
export function numberOrNaN(context: Context, value: Value): Node {
  return scalarNode(each(context, value, (option) => (option.kind === 'number' ? option : fromJavaScript(Number.NaN))));
}

export function toBoolean(context: Context, value: Value): Node {
  const convert = (option: Single): Value => {
    refuseBuilt(option);
    if (option.kind === 'number') return boolean(apply('isTruthy', option.node));
    return option.kind === 'boolean' ? option : fromJavaScript(option.kind !== 'known' || Boolean(option.value));
  };
  return scalarNode(each(context, value, convert));
}

function areSame(context: Context, a: Single, b: Single, isLoose: boolean): Node {
  for (const value of [a, b]) refuseBuilt(value);
  if (isScalar(a) && isScalar(b))
    return isLoose || a.kind === b.kind ? apply('equal', scalarNode(a), scalarNode(b)) : constant(0);
  if (isLoose && (isNullish(a) || isNullish(b))) return constant(Number(isNullish(a) && isNullish(b)));
  if (isLoose && (isScalar(a) !== isScalar(b) || isText(a) !== isText(b)))
    refuse(`== would convert ${describe(context, isScalar(a) ? b : a)}`, 'use ===');
  if (a.kind === 'cursor' && b.kind === 'cursor' && a.root === b.root && a.type === b.type)
    return apply('equal', apply('add', a.node, a.offset), apply('add', b.node, b.offset));
  if (a.kind === 'object' && b.kind === 'object' && a.identity && b.identity)
    return apply('equal', get(a.identity), get(b.identity));
  return constant(Number(identityOf(a) === identityOf(b)));
}

export function equal(context: Context, a: Value, b: Value, isLoose = false): Node {
  if (a.kind === 'choice' && b.kind === 'choice' && !isLoose) {
    const options = [...optionsOf(a), ...optionsOf(b)];
    // Numbering them saves a test for each pair.
    const numbers = new Map(options.map((option, index) => [identityOf(option), fromJavaScript(index)]));
    const numbered = (value: Value): Node =>
      scalarNode(each(context, value, (option) => numbers.get(identityOf(option)) as Value));
    if (options.every(({ kind }) => kind === 'known')) return apply('equal', numbered(a), numbered(b));
  }
  return scalarNode(
    each(context, a, (left) => each(context, b, (right) => boolean(areSame(context, left, right, isLoose)))),
  );
}

export function power(context: Context, base: Node, exponent: Node): Node {
  if (isConstant(exponent) && exponent.value === 2) {
    const factor = context.builder.simple(base);
    return apply('multiply', factor, factor);
  }
  if (isConstant(base) && isConstant(exponent) && base.value === 2 && Number.isInteger(exponent.value)) {
    // An engine's own power need not be exact.
    let result = 1;
    for (let step = Math.min(Math.abs(exponent.value), 1100); step > 0; step--) result *= exponent.value < 0 ? 0.5 : 2;
    return constant(result);
  }
  return callMath(context, 'pow', [base, exponent]);
}

const NUMERIC: Readonly<Record<string, OperatorName>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '&': 'bitAnd',
  '|': 'bitOr',
  '^': 'bitXor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '>>>': 'shiftRightUnsigned',
};

/** Constant strings give a constant string. */
export function joined(context: Context, parts: readonly Value[]): Value {
  if (parts.some((part) => typeof knownOf(part) === 'symbol'))
    refuse('a symbol does not compile', 'use a name or a number');
  const text = built(context, parts, (...all: unknown[]) => all.reduce((whole, part) => `${whole}${part}`, ''));
  const isFixed =
    text.nodes.every(isConstant) && parts.every((part) => part.kind !== 'host' && !isObject(knownOf(part)));
  const numbers = text.nodes.map(({ value }) => value);
  return isFixed ? fromJavaScript(text.build(() => numbers.shift() as number)) : text;
}

function isInstance(context: Context, value: Value, classValue: Value): Node {
  const test = (option: Single): Value => {
    const { prototype } = (knownOf(option) ?? {}) as { prototype?: object };
    if (prototype === undefined)
      refuse(`instanceof is given ${describe(context, option)}`, 'give it a class from set-up');
    const inherits = (object: unknown): boolean => Object.prototype.isPrototypeOf.call(prototype, object as object);
    return boolean(
      testOptions(context, value, (each) =>
        inherits(each.kind === 'object' ? Object.create(each.prototype) : knownOf(each)),
      ),
    );
  };
  return scalarNode(each(context, classValue, test));
}

export function binary(context: Context, operator: string, left: Value, right: Value): Value {
  if (operator === 'instanceof') return boolean(isInstance(context, left, right));
  if (/^[=!]=/.test(operator)) {
    const same = equal(context, left, right, operator.length === 2);
    return boolean(operator[0] === '!' ? apply('not', same) : same);
  }
  if (operator === '+' && [left, right].some((value) => optionsOf(value).every(isText)))
    return joined(context, [left, right]);
  const [a, b] = [toNumber(context, left), toNumber(context, right)];
  if (operator in NUMERIC) return number(apply(NUMERIC[operator], a, b));
  if (operator === '%' || operator === '**') return number((operator === '%' ? remainder : power)(context, a, b));
  return boolean(apply(operator.length === 1 ? 'less' : 'atMost', ...(operator[0] === '<' ? [a, b] : [b, a])));
}

function typeName(value: Single): string {
  refuseBuilt(value);
  if (value.kind === 'known') return typeof value.value;
  return isScalar(value) ? value.kind : value.kind === 'closure' || value.kind === 'builtin' ? 'function' : 'object';
}

export function unary(context: Context, operator: string, value: Value): Value {
  if (operator === 'void') return UNDEFINED;
  if (operator === 'typeof') return each(context, value, (option) => fromJavaScript(typeName(option)));
  if (operator === '!') return boolean(apply('not', toBoolean(context, value)));
  const node = toNumber(context, value);
  return number(operator === '+' ? node : apply(operator === '-' ? 'multiply' : 'bitXor', node, -1));
}
