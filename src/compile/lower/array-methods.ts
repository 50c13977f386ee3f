// The methods of arrays and typed arrays that visit their elements and make no array.
import type { Node } from '../ir/ir.js';
import { allOf, apply } from '../ir/nodes.js';
import { refuse } from '../refusals.js';
import { equal, toBoolean, toNumber } from './arithmetic.js';
import { Cell } from './cells.js';
import type { Context } from './context.js';
import { check } from './host.js';
import { countedLoop } from './loops.js';
import {
  type Builtin,
  boolean,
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
function visit(
  context: Context,
  array: Value,
  turn: (values: readonly Value[], stop: () => void) => void,
  from = 0,
): void {
  const sparse = optionsOf(array).find((option) => {
    const known = knownOf(option);
    return Array.isArray(known) && known.reduce((count) => count + 1, 0) < known.length;
  });
  if (sparse !== undefined) refuse(`${describe(context, sparse)} has holes`, 'give it all its elements in set-up');
  const length = toNumber(context, context.member(array, 'length'));
  countedLoop(context, from, from === 0 ? length : apply('subtract', length, from), (index, exit) =>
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

/** Searches with `method` for an element that is equal to a value. `includes` also finds NaN. */
function searchFor(method: Builtin, findsNaN: boolean): Builtin {
  return builtin((context, [given = UNDEFINED, from], array) => {
    if (from !== undefined) refuse('a search of an array starts at an index', 'write a loop');
    const wanted = stable(context, given);
    const isNotItself = (value: Value): Node => apply('not', equal(context, value, value));
    const test = builtin((_, [element]) =>
      boolean(
        apply('or', equal(context, element, wanted), findsNaN ? allOf(isNotItself(element), isNotItself(wanted)) : 0),
      ),
    );
    return method.call(context, [test], array);
  });
}

const SOME = /* @__PURE__ */ search(true, false, () => fromJavaScript(true));
const FIND_INDEX = /* @__PURE__ */ search(true, -1, ([, index]) => index);

/** For a plain array. */
export const FILL: Builtin = /* @__PURE__ */ builtin((context, [given = UNDEFINED, ...range], array) => {
  if (range.length > 0) refuse('a part of a plain array is filled', 'write a loop');
  const value = stable(context, given);
  countedLoop(context, 0, toNumber(context, context.member(array, 'length')), (index) =>
    context.assign(array, index, value),
  );
  return array;
});

export const ARRAY_METHODS: ReadonlyMap<unknown, Builtin> = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Object.entries({
    forEach: builtin((context, [given = UNDEFINED, self], array) => {
      const callback = stable(context, given);
      visit(context, array, (values) => context.call(callback, values, self));
      return UNDEFINED;
    }),
    some: SOME,
    every: search(false, true, () => fromJavaScript(false)),
    find: search(true, undefined, ([element]) => element),
    findIndex: FIND_INDEX,
    includes: searchFor(SOME, true),
    indexOf: searchFor(FIND_INDEX, false),
    reduce: builtin((context, [given, initial], array) => {
      const callback = stable(context, given);
      if (initial === undefined) {
        check(context, apply('less', 0, toNumber(context, context.member(array, 'length'))), [], () =>
          [].reduce((a) => a),
        );
      }
      const total = new Cell(context).write(initial ?? context.member(array, 0));
      visit(
        context,
        array,
        (values) => total.write(context.call(callback, [total.read(), ...values])),
        initial ? 0 : 1,
      );
      return total.read();
    }),
  }),
);
