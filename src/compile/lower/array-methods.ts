// The methods of arrays and typed arrays that visit their elements and make no array.
import { refuse } from '../refusals.js';
import { toBoolean, toNumber } from './arithmetic.js';
import { Cell } from './cells.js';
import type { Context } from './context.js';
import { countedLoop } from './loops.js';
import {
  type Builtin,
  builtin,
  describe,
  fromJavaScript,
  knownOf,
  optionsOf,
  stable,
  UNDEFINED,
  type Value,
} from './values.js';

/** Calls `turn` with each element, its index and the array, and with a function that ends the loop. */
function visit(context: Context, array: Value, turn: (values: readonly Value[], stop: () => void) => void): void {
  const sparse = optionsOf(array).find((option) => {
    const known = knownOf(option);
    return Array.isArray(known) && known.reduce((count) => count + 1, 0) < known.length;
  });
  if (sparse !== undefined) refuse(`${describe(context, sparse)} has holes`, 'give it all its elements in set-up');
  const length = toNumber(context, context.member(array, 'length'));
  countedLoop(context, 0, length, (index, exit) =>
    turn([stable(context, context.member(array, index)), index, array], () => context.builder.break(exit)),
  );
}

/** Stops at the first element whose test has this outcome, and gives `found` of it, or else `missing`. */
function search(outcome: boolean, missing: unknown, found: (values: readonly Value[]) => Value): Builtin {
  return builtin((context, [given = UNDEFINED, self], array) => {
    const test = stable(context, given);
    const result = new Cell(context).write(fromJavaScript(missing));
    visit(context, array, (values, stop) => {
      const finish = (): void => {
        result.write(found(values));
        stop();
      };
      context.builder.if(
        toBoolean(context, context.call(test, values, self)),
        outcome ? finish : () => {},
        outcome ? undefined : finish,
      );
    });
    return result.read();
  });
}

export const ARRAY_METHODS: ReadonlyMap<unknown, Builtin> = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Object.entries({
    forEach: builtin((context, [given = UNDEFINED, self], array) => {
      const callback = stable(context, given);
      visit(context, array, (values) => context.call(callback, values, self));
      return UNDEFINED;
    }),
    some: search(true, false, () => fromJavaScript(true)),
    every: search(false, true, () => fromJavaScript(false)),
    find: search(true, undefined, ([element]) => element),
    findIndex: search(true, -1, ([, index]) => index),
    reduce: builtin((context, [given, initial], array) => {
      if (initial === undefined) refuse('reduce has no first value', 'give it one, such as 0');
      const callback = stable(context, given);
      const total = new Cell(context).write(initial);
      visit(context, array, (values) => total.write(context.call(callback, [total.read(), ...values])));
      return total.read();
    }),
  }),
);
