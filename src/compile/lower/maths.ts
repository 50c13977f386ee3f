// The functions of flatarena/math are compiled from their own source, which the plugin brings.
import type { Node } from '../ir/ir.js';
import { apply } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { type MarkedModule, maths } from '../setup/marked.js';
import type { Accessor, VariableId } from '../syntax.js';
import type { Context } from './context.js';
import { type Builtin, builtin, number, scalarNode, type Value } from './values.js';

/** What scripts/build-maths.ts has put in place of math/bits.ts. */
export function bitsFunction(module: MarkedModule, id: VariableId): Builtin | undefined {
  const name = isOfMaths(module) && module.variables[id][0];
  const operator = (['highWord', 'lowWord', 'fromWords'] as const).find((each) => name === `$$${each}`);
  return operator && builtin((_, values) => number(apply(operator, ...values.map(scalarNode))));
}

export const isOfMaths = ({ file }: MarkedModule): boolean => file === 'flatarena/math';

export function callMath(context: Context, name: string, operands: readonly Node[]): Node {
  const closure = context.once(`math ${name}`, (): Value => {
    const syntax = maths.get(name);
    if (syntax === undefined)
      refuse(
        `no marked module names ${name}, so its code is not in the program`,
        `write Math.${name} where it is called`,
      );
    const topLevel = syntax.variables.map(([global]): Accessor => [() => Reflect.get(globalThis, global)]);
    const module = { ...syntax, topLevel: { ...topLevel } as never, properties: [] };
    const marked = { module, id: 0, syntax: syntax.functions[0], captured: {}, home: undefined };
    return { kind: 'closure', marked, scope: undefined, region: context.builder.root };
  });
  return scalarNode(context.call(closure, operands.map(number)));
}
