// The one rule of compile: it does what the JavaScript does.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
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

export function outcomeOf(run, values) {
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

/** Mostly an integer up to `most`. Never an infinity, since the NaN that arithmetic makes of one may have either sign. */
const numbersUpTo = (most) =>
  fc.oneof(
    { weight: 15, arbitrary: fc.noBias(fc.nat(most)) },
    { weight: 1, arbitrary: fc.constantFrom(...EDGES.filter((edge) => Math.abs(edge) !== Infinity)) },
  );

/**
 * `setUp` gets an arena, and returns functions of two numbers. Runs one long sequence of them in two arenas: all plain
 * in one, and mostly compiled in the other, with snapshots and restores on the way. None may call out.
 */
export function expectMixedSame(setUp, makeArena = newArena, most = 7) {
  const numbers = numbersUpTo(most);
  const sides = [true, false].map((isMixed) => {
    const arena = makeArena();
    const plain = setUp(arena);
    const compiled = isMixed ? plain.map((call) => compile(arena, call, { backend: 'wasm' })) : plain;
    const bytes = new Uint8Array(arena.buffer, 0, 64 + arena.capacity);
    return { arena, bytes, compiled, plain, saved: [arena.snapshot(), arena.snapshot()] };
  });
  expect(sides[0].compiled.flatMap(({ hostCalls }) => hostCalls)).toEqual([]);
  const count = sides[0].plain.length;
  const steps = fc.sample(fc.tuple(fc.noBias(fc.nat(199)), fc.noBias(fc.nat(count - 1)), numbers, numbers), {
    numRuns: 200 * count,
    seed: 1,
  });
  const returned = new Set();
  for (const [luck, call, a, b] of steps) {
    const [actual, expected] = sides.map(({ arena, compiled, plain, saved }) => {
      if (luck < 3) arena.restore(saved[luck & 1]);
      else if (luck < 6) saved[0] = arena.snapshot();
      return { call: `${plain[call]}`, a, b, ...outcomeOf((luck % 4 ? compiled : plain)[call], [a, b]) };
    });
    // There are so many steps that only one that differs pays for `expect`.
    if (!isDeepStrictEqual(actual, expected)) expect(actual).toEqual(expected);
    const difference = firstDifference(sides[0].bytes, sides[1].bytes);
    if (difference !== 'none') expect(difference, JSON.stringify(actual)).toBe('none');
    if ('result' in actual && luck % 4) returned.add(call);
  }
  // A call that always throws would show nothing.
  expect(sides[0].plain.filter((_, call) => !returned.has(call)).map(String)).toEqual([]);
}

export const pairsOf = (values) => values.flatMap((a) => values.map((b) => [a, b]));
