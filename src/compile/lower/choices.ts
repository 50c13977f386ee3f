// Work on a value that is one of several: each kind of option gets code of its own.
import type { Node, Statement } from '../ir/ir.js';
import { constant, isConstant } from '../ir/nodes.js';
import { Cell } from './cells.js';
import type { Context } from './context.js';
import { type Choice, identityOf, optionsOf, type Single, stable, type Value } from './values.js';

/** The option at `index`, as plainly as that can be said. */
export function choose(context: Context, index: Node, options: readonly (Single | undefined)[]): Value {
  const choice: Choice = {
    kind: 'choice',
    index,
    options,
    isKnown: options.every((option) => !option || option.kind === 'known'),
  };
  const [first, ...others] = optionsOf(choice);
  if (isConstant(index)) return options[index.value] ?? first;
  if ((first.kind === 'number' || first.kind === 'boolean') && others.every(({ kind }) => kind === first.kind))
    return {
      kind: first.kind,
      node: context.builder.lookUp(
        index,
        options.map((option) => (option as typeof first | undefined)?.node),
      ),
    };
  return others.every((option) => identityOf(option) === identityOf(first)) ? first : stable(context, choice);
}

const sharesIndex = (value: Value, index: Node): value is Choice =>
  value.kind === 'choice' && value.index.variable !== undefined && value.index.variable === index.variable;

/** If `value` is chosen by the same index as `whole`, leaves it the options that `split` has left that. */
export function alongside(context: Context, value: Value, whole: Value, isLeft: (index: number) => boolean): Value {
  if (whole.kind !== 'choice' || !sharesIndex(value, whole.index)) return value;
  return choose(
    context,
    value.index,
    value.options.map((option, at) => (isLeft(at) ? option : undefined)),
  );
}

/** The value of the arm that `arms[index]` numbers. */
export function branch(
  context: Context,
  index: Node,
  arms: readonly (number | undefined)[],
  lower: readonly (() => Value)[],
): Value {
  const { builder } = context;
  const join = new Cell(context);
  const lowered = lower.map((each) => {
    const arm = { list: [] as Statement[], value: undefined as Value | undefined };
    if (!builder.at(arm.list, () => (arm.value = each()))) arm.value = undefined;
    return arm;
  });
  const isPlain = lowered.every(
    ({ list, value }) => list.length === 0 && value && (value.kind !== 'choice' || sharesIndex(value, index)),
  );
  if (isPlain) {
    const options = arms.map((arm, at) => {
      const value = arm === undefined ? undefined : lowered[arm].value;
      return value?.kind === 'choice' ? value.options[at] : value;
    });
    return choose(context, index, options);
  }
  for (const { list, value } of lowered) if (value) builder.at(list, () => join.write(value));
  const arm = builder.lookUp(
    index,
    arms.map((each) => (each === undefined ? undefined : constant(each))),
  );
  builder.switch(lower.length > 2 ? builder.simple(arm) : arm, 0, lower.length - 1, (at) =>
    builder.append(lowered[at].list, lowered[at].value !== undefined),
  );
  builder.requireReachable();
  return join.read();
}

export function either(context: Context, test: Node, then: () => Value, otherwise: () => Value): Value {
  if (isConstant(test)) return test.value ? then() : otherwise();
  return branch(context, test, [0, 1], [otherwise, then]);
}

/** Calls `lower` once for each group of options that have the same key, with a value of only those. */
export function split(
  context: Context,
  value: Value,
  keyOf: (option: Single) => unknown,
  lower: (group: Value, isLeft: (index: number) => boolean) => Value,
): Value {
  if (value.kind !== 'choice') return lower(value, () => true);
  const keys = new Map<unknown, number>();
  const arms = value.options.map((option) => {
    if (option === undefined) return undefined;
    const key = keyOf(option);
    return keys.get(key) ?? keys.set(key, keys.size).size - 1;
  });
  if (keys.size === 1) return lower(value, () => true);
  const groups = [...keys.values()].map((group) => () => {
    const isLeft = (at: number): boolean => arms[at] === group;
    return lower(
      choose(
        context,
        value.index,
        value.options.map((option, at) => (isLeft(at) ? option : undefined)),
      ),
      isLeft,
    );
  });
  return branch(context, value.index, arms, groups);
}

export function each(context: Context, value: Value, lower: (option: Single) => Value): Value {
  return split(context, value, identityOf, (group) => lower(group as Single));
}

/** A test that the kind of each option decides. */
export function testOptions(context: Context, value: Value, holds: (option: Single) => boolean): Node {
  if (value.kind !== 'choice') return constant(Number(holds(value)));
  return context.builder.lookUp(
    value.index,
    value.options.map((option) => option && constant(Number(holds(option)))),
  );
}

/** The value, once a test has ruled out some of its options. */
export function without(context: Context, value: Value, isRuledOut: (option: Single) => boolean): Value {
  if (value.kind !== 'choice' || optionsOf(value).every(isRuledOut)) return value;
  return choose(
    context,
    value.index,
    value.options.map((option) => (option && !isRuledOut(option) ? option : undefined)),
  );
}
