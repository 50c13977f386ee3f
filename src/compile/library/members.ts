// The members of built-in objects that only the library's source may use.
import { apply } from '../ir/nodes.js';
import { toNumber } from '../lower/arithmetic.js';
import { each } from '../lower/choices.js';
import type { Context } from '../lower/context.js';
import { addressOfElements } from '../lower/typed-arrays.js';
import { builtin, fromJavaScript, knownOf, number, optionsOf, UNDEFINED, type Value } from '../lower/values.js';
import { refuse } from '../refusals.js';
import { dataViewMethodFor, Encoded } from './bytes.js';
import { kernelFor } from './imports.js';
import { KERNELS } from './objects.js';

const ATOMICS = { load: 'atomicLoad', store: 'atomicStore', exchange: 'exchange', notify: 'notify' } as const;

function atomicFor(name: string): Value {
  const operator = ATOMICS[name as keyof typeof ATOMICS] ?? refuse('it waits', 'wait outside the compiled function');
  return builtin((context, [words, index, ...rest]) => {
    const node = apply(
      operator,
      addressOfElements(context, words, index, 1),
      ...rest.map((value) => toNumber(context, value)),
    );
    if (operator !== 'atomicStore') return number(context.builder.keep(node));
    context.builder.do(node);
    return UNDEFINED;
  });
}

/** Undefined for any other member. */
export function builtInMember(context: Context, holder: Value, key: unknown): Value | undefined {
  const object = knownOf(optionsOf(holder)[0]);
  if (typeof key !== 'string') return undefined;
  if (object === KERNELS) return kernelFor(key);
  if (object instanceof DataView || object instanceof Encoded) return dataViewMethodFor(key);
  if (object !== undefined && object === globalThis.Atomics) return atomicFor(key);
  if (!ArrayBuffer.isView(object) || !/^(buffer|byteOffset|BYTES_PER_ELEMENT)$/.test(key)) return undefined;
  return each(context, holder, (option) => fromJavaScript(Reflect.get(knownOf(option) as object, key)));
}
