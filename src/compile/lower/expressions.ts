import type { Node } from '../ir/ir.js';
import { apply, isConstant } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import type { Argument, Expression } from '../syntax.js';
import { binary, joined, toBoolean, toNumber, unary } from './arithmetic.js';
import { closureOf, construct } from './calls.js';
import { newArray, newObject } from './cells.js';
import { either, testOptions, without } from './choices.js';
import { type Context, inScope } from './context.js';
import { keysOf, readInherited, readMember, spread } from './members.js';
import { keyOf, partsOf, referenceTo, refuseSyntax } from './patterns.js';
import {
  boolean,
  fromJavaScript,
  inOrder,
  isNullish,
  knownOf,
  number,
  type Single,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';
import { declareVariable, readVariable } from './variables.js';

type Of<Tag> = Extract<Expression, { 0: Tag }>;

/** `first`, which has been evaluated, and then the arguments. */
function withArguments(context: Context, first: readonly Value[], list: readonly Argument[]): Value[] {
  return inOrder(context, [undefined, ...list], (item) => {
    if (item === undefined) return [...first];
    return Array.isArray(item) && item[0] === 'spread'
      ? spread(context, stable(context, context.expression(item[1])))
      : context.expression(item as Expression);
  });
}

/** `a && b` as a test, which is easier to learn ranges from than `a ? b : false`. */
function asTest(node: Node): Node {
  const [test, then, otherwise] = node.operands;
  if (node.operator !== 'select') return node;
  if (isConstant(otherwise) && !otherwise.value) return apply('and', test, then);
  return isConstant(then) && then.value ? apply('or', test, otherwise) : node;
}

/** Lowers an expression of which only the truth counts. */
export function condition(context: Context, expression: Expression): Node {
  if (!Array.isArray(expression)) return toBoolean(context, context.expression(expression));
  if (expression[0] === 'unary' && expression[2] === '!') return apply('not', condition(context, expression[3]));
  if (expression[0] !== 'logical' || expression[2] === '??')
    return toBoolean(context, context.expression(expression as Expression));
  const [, , operator, left, right] = expression as unknown as Of<'logical'>;
  const arms = [(): Value => boolean(condition(context, right)), (): Value => fromJavaScript(operator === '||')];
  const [then, otherwise] = operator === '&&' ? arms : arms.reverse();
  return asTest(toBoolean(context, either(context, condition(context, left), then, otherwise)));
}

/** `left`, unless the operator goes on to `right`. */
function logical(context: Context, operator: string, given: Value, right: () => Value): Value {
  const left = stable(context, given);
  if (operator === '??')
    return either(context, testOptions(context, left, isNullish), right, () => without(context, left, isNullish));
  const isAlways = (truth: boolean) => (option: Single) =>
    option.kind !== 'number' && option.kind !== 'boolean' && toBoolean(context, option).value === Number(truth);
  const kept = (): Value => without(context, left, isAlways(operator === '&&'));
  return either(
    context,
    toBoolean(context, left),
    ...(operator === '&&' ? ([right, kept] as const) : ([kept, right] as const)),
  );
}

/** `isUsed` says whether anything takes the expression's value. */
export function assign(
  context: Context,
  [, place, operator, pattern, expression]: Of<'assign'>,
  isUsed: boolean,
): Value {
  const reference = referenceTo(context, pattern);
  const write = (given: Value): Value => {
    const value = isUsed ? stable(context, given) : given;
    reference.write(value);
    return isUsed ? value : UNDEFINED;
  };
  if (operator === '') return write(context.expression(expression));
  if (/^(&&|\|\||\?\?)$/.test(operator))
    return logical(context, operator, reference.read(), () => write(context.expression(expression)));
  const [old, operand] = inOrder(context, [reference.read, () => context.expression(expression)], (lower) => lower());
  context.frame.place = place;
  return write(binary(context, operator, old, operand));
}

export function update(context: Context, [, , operator, pattern, isPrefix]: Of<'update'>, isUsed: boolean): Value {
  const reference = referenceTo(context, pattern);
  const read = number(toNumber(context, reference.read()));
  const old = isUsed && !isPrefix ? stable(context, read) : read;
  const changed = binary(context, operator, old, fromJavaScript(1));
  const value = isUsed && isPrefix ? stable(context, changed) : changed;
  reference.write(value);
  return isPrefix ? value : old;
}

function objectLiteral(context: Context, [, place, parts]: Of<'object'>): Value {
  const entries = parts.flatMap((part): (readonly [string, Value])[] => {
    const first = context.expression(part[0]);
    context.frame.place = place;
    if (part.length === 1)
      return keysOf(context, first).map((key) => [key, stable(context, readMember(context, first, key))]);
    const key = knownOf(joined(context, [first]));
    if (typeof key !== 'string')
      refuse('the name of a property is computed as the program runs', 'name it, or use an array');
    return [[key, stable(context, context.expression(part[1]))]];
  });
  return newObject(context, Object.prototype, entries);
}

function callOf(context: Context, [, place, target, list, receiver]: Of<'call'>): Value {
  const { frame } = context;
  let [self, callee]: Value[] = [UNDEFINED];
  if (Array.isArray(target) && target[0] === 'member') {
    const [holder, key] = partsOf(context, target[2], target[3]);
    frame.place = place;
    callee = readMember(context, (self = stable(context, holder)), key);
  } else {
    if (Array.isArray(target) && target[0] === 'super') self = context.expression(target[2]);
    if (receiver !== undefined) self = context.expression(receiver);
    callee = context.expression(target);
  }
  const [kept, ...values] = withArguments(context, [callee], list);
  frame.place = place;
  return context.call(kept, values, self);
}

export function lowerExpression(context: Context, expression: Expression): Value {
  if (typeof expression !== 'object' || expression === null) return fromJavaScript(expression);
  const { frame } = context;
  /** Comes back to this expression's place, once its operands have been lowered. */
  const here = <Operands>(operands: Operands): Operands => {
    frame.place = expression[1] as number;
    return operands;
  };
  switch (expression[0]) {
    case 'undefined':
      return UNDEFINED;
    case 'variable':
      return readVariable(context, expression[1]);
    case 'function':
      return closureOf(context, expression[1]);
    case 'member':
      return readMember(context, ...here(partsOf(context, expression[2], expression[3])));
    case 'super':
      return readInherited(context, context.expression(expression[2]), here(keyOf(context, expression[3])));
    case 'array':
      return newArray(context, here(withArguments(context, [], expression[2])));
    case 'object':
      return objectLiteral(context, expression);
    case 'template':
      return joined(context, here(inOrder(context, expression[2], context.expression)));
    case 'unary':
      return unary(context, expression[2], here(context.expression(expression[3])));
    case 'binary': {
      const [left, right] = here(inOrder(context, [expression[3], expression[4]], context.expression));
      return binary(context, expression[2], left, right);
    }
    case 'logical':
      return logical(context, expression[2], here(context.expression(expression[3])), () =>
        context.expression(expression[4]),
      );
    case 'conditional':
      return either(
        context,
        condition(context, expression[1]),
        () => context.expression(expression[2]),
        () => context.expression(expression[3]),
      );
    case 'sequence':
      return expression[1].map(context.expression).at(-1) as Value;
    case 'bind': {
      const value = context.expression(expression[2]);
      return inScope(context, [expression[1]], () => {
        declareVariable(context, expression[1], value);
        return context.expression(expression[3]);
      });
    }
    case 'assign':
      return assign(context, expression, true);
    case 'update':
      return update(context, expression, true);
    case 'call':
      return callOf(context, expression);
    case 'new': {
      const [callee, ...values] = here(withArguments(context, [context.expression(expression[2])], expression[3]));
      return construct(context, callee, values);
    }
    case 'superCall':
      (frame.callSuper ?? refuse('super is called within a closure', 'call it in the constructor itself'))(
        here(withArguments(context, [], expression[2])),
      );
      return UNDEFINED;
    default:
      return refuseSyntax(context, expression);
  }
}
