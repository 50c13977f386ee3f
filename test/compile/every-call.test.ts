// Every public call, with right arguments and with wrong ones, does what it does in JavaScript or is refused.
'use flatarena';

import { compile } from 'flatarena/compile';
import { expect, test } from 'vitest';
import { firstDifference } from '../helpers/arenas.js';
import { callsOn } from '../support/calls.js';
import { rightValue, wrongValues } from '../support/wrong-values.js';
import { newArena, outcomeOf } from './same.js';

const arena = newArena();
const owners = Object.entries(callsOn(arena, {})).filter(
  ([owner, [target]]) => target !== undefined && !/^static|Cursor/.test(owner),
);
const bytes = new Uint8Array(arena.buffer, 0, 64 + arena.capacity);
const saved = arena.snapshot();
/** These belong to set-up, or take a callback, or are no call. */
const REFUSED =
  /^([A-Z]|array|aligned|asNumber|bigEndian|bits|chars|union|struct|cHeader|noInline|generateCodeFor|serve|vectorize|(try)?[tT]ypedArray|drain|root)/;
const marked = () => 0;

/** Returns whether it compiled. */
function expectSameCall(target, name, given) {
  const values = given.map((value) => (typeof value === 'function' && `${value}` === '() => 0' ? marked : value));
  const call = () => void target[name](...values);
  arena.restore(saved);
  let compiled: () => void;
  try {
    compiled = compile(arena, call, { backend: 'wasm' });
  } catch (error) {
    if (error.code === 'UNSUPPORTED') return false;
    throw error;
  }
  const [actual, expected] = [compiled, call].map((run) => {
    arena.restore(saved);
    bytes.fill(0, 64 + arena.used);
    return [outcomeOf(run, []), bytes.slice()];
  });
  expect
    .soft(
      actual[0],
      `${name}(${values.map((value) => (typeof value === 'object' ? value?.constructor.name : String(value)))})`,
    )
    .toEqual(expected[0]);
  expect.soft(firstDifference(actual[1], expected[1]), name).toBe('none');
  return true;
}

test.each(owners)('of %j', (_, [target, methods]) => {
  const refused = Object.entries(methods).filter(([name, parameters]) => {
    // A rejection would go unhandled.
    if (name.endsWith('Async')) return false;
    const right = parameters.map(rightValue);
    if (!expectSameCall(target, name, right)) return true;
    for (const [at, parameter] of parameters.entries())
      for (const wrong of wrongValues(parameter)) expectSameCall(target, name, right.with(at, wrong));
    return false;
  });
  expect(refused.map(([name]) => name).filter((name) => !REFUSED.test(name))).toEqual([]);
});
