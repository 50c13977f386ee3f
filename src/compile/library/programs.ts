// A program of `vectorize`: its `run` calls its own WebAssembly, and its `args` are live.
import { type ArgumentsLink, links, type ProgramLink } from '../../simd/links.js';
import { checkRun } from '../../simd/source.js';
import { apply, scaled } from '../ir/nodes.js';
import { toBoolean, toNumber } from '../lower/arithmetic.js';
import { testOptions } from '../lower/choices.js';
import type { Context } from '../lower/context.js';
import { callOut, check, listCallOut } from '../lower/host.js';
import type { Property } from '../lower/properties.js';
import { boolean, builtin, fromJavaScript, number, stable, UNDEFINED, type Value } from '../lower/values.js';
import { asInteger } from './bytes.js';
import { callImport } from './imports.js';
import { owned } from './objects.js';
import { readOutside, writeOutside } from './outside-arrays.js';

function run(
  context: Context,
  program: object,
  { instantiate, source, values }: ProgramLink,
  given: readonly Value[],
): Value {
  const { builder } = context;
  const [first, n] = [0, 1].map((at) => stable(context, given[at] ?? UNDEFINED));
  if (instantiate === undefined || source.memory !== context.arena._memory) {
    listCallOut(context, 'Program.run');
    return callOut(context, Reflect.get(program, 'run'), [fromJavaScript(program), first, n], { returns: 'number' });
  }
  const exports = context.once(instantiate, instantiate);
  const call = (name: 'run' | 'set', ...operands: Parameters<typeof callImport>[3]): void =>
    callImport(context, `${context.numberOf(program)} ${name}`, exports[name], operands);
  owned(context, source, context.setup.nameOf(program), 'field');
  const count = asInteger(context, context.call(fromJavaScript(checkRun), [fromJavaScript(source), first, n]));
  builder.if(apply('less', 0, count), () => {
    for (let index = 0; index < values.length; index++) {
      const value = toNumber(context, readOutside(context, fromJavaScript(values), index));
      const [high, low] = [apply('highWord', value), apply('lowWord', value)];
      const middle = apply(
        'bitOr',
        apply('shiftLeft', apply('bitAnd', high, 0xff), 16),
        apply('shiftRightUnsigned', low, 16),
      );
      call('set', index, apply('shiftRightUnsigned', high, 8), middle, apply('bitAnd', low, 0xffff));
    }
    call('run', asInteger(context, first), count, 0);
  });
  return number(scaled(toNumber(context, first), count, source.unit));
}

function argument(args: object, { types, values }: ArgumentsLink, name: string): Property {
  const [index, type, array] = [[...types.keys()].indexOf(name), types.get(name), fromJavaScript(values)];
  const get = builtin((context) => {
    const value = readOutside(context, array, index);
    return type === 'mask' ? boolean(toBoolean(context, value)) : value;
  });
  const set = builtin((context, [value]) => {
    const isRight = testOptions(context, value, ({ kind }) => kind === (type === 'mask' ? 'boolean' : 'number'));
    check(context, isRight, [value], (wrong) => Reflect.set(args, name, wrong));
    const node = toNumber(context, value);
    const converted =
      type === 'i32' || type === 'u32' ? apply(type === 'i32' ? 'bitOr' : 'shiftRightUnsigned', node, 0) : node;
    writeOutside(context, array, index, number(converted));
    return UNDEFINED;
  });
  return { kind: 'accessor', get, set, name };
}

/** Undefined for any other property. */
export function programProperty(context: Context, holder: object, key: string | number): Property | undefined {
  const link = links.get(holder);
  if (link === undefined) return undefined;
  if ('types' in link) return link.types.has(`${key}`) ? argument(holder, link, `${key}`) : undefined;
  if (key === 'args') return context.setup.fixed(Reflect.get(holder, key), `${context.setup.nameOf(holder)}.args`);
  return key === 'run'
    ? { kind: 'value', value: builtin((_, values) => run(context, holder, link, values)) }
    : undefined;
}
