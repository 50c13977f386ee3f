// An object from set-up whose keys are integers, such as `{ 200: 'OK', 404: 'Not Found' }`, with a key that is a variable.
import { ArenaError, show } from '../../support/errors.js';
import { apply, constant } from '../ir/nodes.js';
import { isObject } from '../setup/setup.js';
import { numberOrNaN } from './arithmetic.js';
import { branch } from './choices.js';
import type { Context } from './context.js';
import { callOut, fail } from './host.js';
import { describe, knownOf, UNDEFINED, type Value } from './values.js';

export function isTable(holder: Value): boolean {
  const table = knownOf(holder);
  const keys = isObject(table) && !Array.isArray(table) ? Object.keys(table) : [];
  return keys.length > 0 && keys.every((key) => `${Number(key) | 0}` === key);
}

function withKey(
  context: Context,
  table: Value,
  key: Value,
  found: (key: number) => Value,
  missing: () => Value,
): Value {
  const { builder } = context;
  const keys = Object.keys(knownOf(table) as object).map(Number);
  const node = builder.keep(numberOrNaN(context, key));
  const index = keys.reduce(
    (other, each, at) => apply('select', apply('equal', node, each), at, other),
    constant(keys.length),
  );
  const arms = [...keys.map((each) => () => found(each)), missing];
  return branch(context, builder.keep(index), [...arms.keys()], arms);
}

function refusal(
  context: Context,
  code: 'OUT_OF_BOUNDS' | 'STALE_HANDLE',
  table: Value,
  cause: string,
): (key: unknown) => never {
  const { file, line } = context.here();
  const name = describe(context, table);
  return (key) => {
    throw new ArenaError(code, `${file}:${line}: ${name} had no key ${show(key)} when it was compiled, ${cause}`);
  };
}

export function readTable(context: Context, table: Value, key: Value): Value {
  const object = knownOf(table) as object;
  const refuseAdded = refusal(context, 'STALE_HANDLE', table, 'but has one now; give it all its keys in set-up');
  // Counting its keys at each call would make garbage, so only a miss looks for one that has been added.
  const look = (wanted: unknown): unknown => (wanted as number) in object && refuseAdded(wanted);
  const missing = (): Value =>
    Object.isExtensible(object)
      ? callOut(context, look, [UNDEFINED, key], { returns: 'nothing', isPlain: true })
      : UNDEFINED;
  return withKey(context, table, key, (found) => context.member(table, found), missing);
}

export function writeTable(context: Context, table: Value, key: Value, value: Value): void {
  const write = (found: number): Value => {
    context.assign(table, found, value);
    return UNDEFINED;
  };
  withKey(context, table, key, write, () =>
    fail(context, [key], refusal(context, 'OUT_OF_BOUNDS', table, 'and compiled code cannot add one')),
  );
}
