// The one rule of compile: it does what the JavaScript does.
import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import { expect } from 'vitest';
import { firstDifference } from '../helpers/arenas.js';

export const EDGES = [
  0,
  -0,
  1,
  -1,
  2,
  3,
  7,
  0.5,
  -2.5,
  255,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  2 ** 32 + 5,
  2 ** 53,
  1e21,
  1e300,
  Infinity,
  -Infinity,
  Number.NaN,
];

export const newArena = () => new Arena(1 << 13, { backend: 'wasm' });

function outcomeOf(run, values) {
  try {
    return { result: run(...values) };
  } catch (error) {
    // The engine's own TypeError has a text of its own.
    return { name: error.name, code: error.code, message: error.name === 'TypeError' ? '' : error.message };
  }
}

/**
 * `setUp` gets an arena, and returns the function, or that and a function that gives the state outside the arena.
 * Runs it compiled and plain, with each of `calls` in turn. Returns the outcomes.
 */
export function expectSame(setUp, calls = [[]], makeArena = newArena) {
  const [compiled, plain] = [true, false].map((isCompiled) => {
    const arena = makeArena();
    const [run, state = () => null] = [setUp(arena)].flat();
    return {
      bytes: new Uint8Array(arena.buffer),
      state,
      run: isCompiled ? compile(arena, run, { backend: 'wasm' }) : run,
    };
  });
  return calls.map((call) => {
    const values = [call].flat();
    const [actual, expected] = [compiled, plain].map(({ run, state }) => ({
      values,
      ...outcomeOf(run, values),
      state: state(),
    }));
    expect(actual).toEqual(expected);
    const length = Math.min(compiled.bytes.length, 1 << 14);
    expect(firstDifference(compiled.bytes.subarray(0, length), plain.bytes.subarray(0, length))).toBe('none');
    return actual;
  });
}

export const pairsOf = (values) => values.flatMap((a) => values.map((b) => [a, b]));
