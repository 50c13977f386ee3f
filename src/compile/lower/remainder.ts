// WebAssembly has a remainder only for integers.
import { Node, Procedure } from '../ir/ir.js';
import { allOf, apply, constant, get, isConstant } from '../ir/nodes.js';
import type { Context } from './context.js';

/** `a % b` for any doubles, by long division. Each step of that is exact. */
function remainderProcedure({ builder }: Context): Procedure {
  const procedure = new Procedure();
  builder.procedure(procedure, 2, ([a, b]) => {
    const [rest, part] = [(procedure.result = builder.variable()), builder.variable()];
    const divisor = builder.keep(apply('abs', b));
    const repeatWhile = (test: Node, write: () => void): void =>
      builder.loop((loop) => builder.if(test, write, () => builder.break(loop)));
    builder.set(rest, apply('abs', a));
    builder.block((done) => {
      const finish = (result: Node): void => {
        builder.set(rest, result);
        builder.break(done);
      };
      builder.if(apply('less', get(rest), divisor), () => finish(a));
      builder.if(apply('not', allOf(apply('less', get(rest), Infinity), apply('less', 0, divisor))), () =>
        finish(constant(Number.NaN)),
      );
      const [dividend, modulus] = [get(rest), divisor].map((node) => builder.keep(apply('toIndex', node)));
      const areIntegers = allOf(apply('isIndex', dividend, get(rest)), apply('isIndex', modulus, divisor));
      builder.if(
        allOf(areIntegers, apply('less', 0, dividend), apply('less', 0, modulus)),
        () => builder.set(rest, new Node('remainder', [dividend, modulus])),
        () => {
          builder.set(part, divisor);
          repeatWhile(apply('atMost', apply('multiply', get(part), 2), get(rest)), () =>
            builder.set(part, apply('multiply', get(part), 2)),
          );
          repeatWhile(apply('atMost', divisor, get(rest)), () => {
            builder.if(apply('atMost', get(part), get(rest)), () =>
              builder.set(rest, apply('subtract', get(rest), get(part))),
            );
            builder.set(part, apply('multiply', get(part), 0.5));
          });
        },
      );
      finish(apply('select', apply('less', a, 0), apply('multiply', get(rest), -1), get(rest)));
    });
  });
  return procedure;
}

export function remainder(context: Context, a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return apply('remainder', a, b);
  return new Node(
    'remainder',
    [a, b],
    0,
    undefined,
    undefined,
    context.once(remainder, () => remainderProcedure(context)),
  );
}
