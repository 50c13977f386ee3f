// The functions of JavaScript that the compiler knows itself.
import { mathNames } from '../../math/names.js';
import type { Node } from '../ir/ir.js';
import { allOf, apply, constant, isWhole } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { numberOrNaN, power, toBoolean, toNumber } from './arithmetic.js';
import { newArray } from './cells.js';
import { each, testOptions } from './choices.js';
import type { Context } from './context.js';
import { callOut, listCallOut } from './host.js';
import { callMath } from './maths.js';
import { keysOf } from './members.js';
import { roundedToHalf } from './stored-values.js';
import {
  type Builtin,
  boolean,
  builtin,
  fromJavaScript,
  isNullish,
  number,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';

const COMPUTED =
  'sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p log2 log10 cbrt'.split(' ');
const MAX_HYPOT_OPERANDS = 4;

/** A function of `count` numbers, or of any count. */
function numeric(count: number | undefined, compute: (operands: Node[], context: Context) => Node): Builtin {
  return builtin((context, values) => {
    const given = Array.from({ length: count ?? values.length }, (_, index) =>
      toNumber(context, values[index] ?? UNDEFINED),
    );
    return number(compute(given, context));
  });
}

function numberTest(test: (x: Node) => Node): Builtin {
  return builtin((context, [value = UNDEFINED]) => {
    const isNumber = testOptions(context, value, ({ kind }) => kind === 'number');
    return boolean(allOf(isNumber, test(context.builder.simple(numberOrNaN(context, value)))));
  });
}

const isNotANumber = (x: Node): Node => apply('not', apply('equal', x, x));
const isBelow = (x: Node, limit: number): Node => apply('less', apply('abs', x), limit);
const converting = (test: (x: Node) => Node): Builtin =>
  builtin((context, [value = UNDEFINED]) => boolean(test(context.builder.simple(toNumber(context, value)))));

function mathFunctions(): Map<string, Builtin> {
  const direct = (['abs', 'sqrt', 'fround', 'floor', 'ceil', 'trunc', 'round', 'clz32'] as const).map(
    (name) => [name, numeric(1, ([x]) => apply(name, x))] as const,
  );
  const extreme = (name: 'min' | 'max', none: number): Builtin =>
    numeric(undefined, ([first = constant(none), ...others]) => others.reduce((a, b) => apply(name, a, b), first));
  return new Map([
    ...direct,
    ...COMPUTED.map((name) => [name, numeric(1, (operands, context) => callMath(context, name, operands))] as const),
    ...Object.entries({
      min: extreme('min', Infinity),
      max: extreme('max', -Infinity),
      f16round: numeric(1, ([x], context) => roundedToHalf(context, x)),
      imul: numeric(2, ([a, b]) => apply('imul', a, b)),
      sign: numeric(1, ([given], { builder }) => {
        const x = builder.simple(given);
        return apply('select', apply('less', 0, x), 1, apply('select', apply('less', x, 0), -1, x));
      }),
      pow: numeric(2, ([base, exponent], context) => power(context, base, exponent)),
      atan2: numeric(2, (operands, context) => callMath(context, 'atan2', operands)),
      hypot: numeric(undefined, (operands, context) => {
        if (operands.length > MAX_HYPOT_OPERANDS)
          refuse(`hypot is given more than ${MAX_HYPOT_OPERANDS} numbers`, 'nest two calls');
        return callMath(
          context,
          'hypot',
          Array.from({ length: MAX_HYPOT_OPERANDS }, (_, at) => operands[at] ?? constant(0)),
        );
      }),
    }),
  ]);
}

function logger(name: 'log' | 'info' | 'debug' | 'warn' | 'error'): Builtin {
  return builtin((context, values) => {
    listCallOut(context, `console.${name}`);
    return callOut(context, (...all) => console[name](...all), [UNDEFINED, ...values], { returns: 'nothing' });
  });
}

/** An array with an item for each key of an object, in JavaScript's order. */
function listing(itemOf: (context: Context, key: string, object: Value) => Value): Builtin {
  return builtin((context, [given = UNDEFINED]) =>
    each(context, given, (object) =>
      newArray(
        context,
        keysOf(context, object).map((key) => stable(context, itemOf(context, key, object))),
      ),
    ),
  );
}

const ASSIGN = /* @__PURE__ */ builtin((context, values) => {
  const [target = UNDEFINED, ...sources] = values.map((value) => stable(context, value));
  for (const source of sources) {
    each(context, source, (object) => {
      for (const key of isNullish(object) ? [] : keysOf(context, object))
        context.assign(target, key, context.member(object, key));
      return UNDEFINED;
    });
  }
  return target;
});

function allBuiltins(): Map<unknown, Builtin> {
  const maths = mathFunctions();
  return new Map<unknown, Builtin>([
    ...maths,
    ...[...maths].map(([name, call]) => [Reflect.get(Math, name), call] as const),
    [Object.keys, listing((_, key) => fromJavaScript(key))],
    [Object.values, listing((context, key, object) => context.member(object, key))],
    [
      Object.entries,
      listing((context, key, object) => newArray(context, [fromJavaScript(key), context.member(object, key)])),
    ],
    [Object.assign, ASSIGN],
    [Number.isNaN, numberTest(isNotANumber)],
    [Number.isFinite, numberTest((x) => isBelow(x, Infinity))],
    [Number.isInteger, numberTest(isWhole)],
    [Number.isSafeInteger, numberTest((x) => allOf(isWhole(x), isBelow(x, 2 ** 53)))],
    [Reflect.get(globalThis, 'isNaN'), converting(isNotANumber)],
    [Reflect.get(globalThis, 'isFinite'), converting((x) => isBelow(x, Infinity))],
    [Number, builtin((context, [value]) => number(value ? toNumber(context, value) : constant(0)))],
    [Boolean, builtin((context, [value = UNDEFINED]) => boolean(toBoolean(context, value)))],
  ]);
}

let builtins: Map<unknown, Builtin> | undefined;

export function builtinFor(callee: object): Value | undefined {
  builtins ??= allBuiltins();
  // A test runner may replace these at any time.
  const level = (['log', 'info', 'debug', 'warn', 'error'] as const).find(
    (name) => globalThis.console?.[name] === callee,
  );
  if (level !== undefined) return logger(level);
  if (callee === Math.random)
    refuse('Math.random does not compile', 'write a seeded generator, such as xorshift, on a field');
  return builtins.get(mathNames.get(callee) ?? callee);
}
