'use flatarena';

import { compile } from 'flatarena/compile';
import * as math from 'flatarena/math';
import { expect, test } from 'vitest';
import { CHECKSUM, checksum, NAMES, SPECIAL_VALUES } from '../math/samples.js';
import { compiledMaths } from './modules/maths.js';
import { newArena } from './same.js';

test("Math's functions, compiled, give the bits of flatarena/math", () => {
  const functions = compiledMaths(newArena());
  expect(checksum(functions)).toBe(CHECKSUM);
  for (const name of NAMES) {
    const pairs = SPECIAL_VALUES.flatMap((a) => SPECIAL_VALUES.map((b) => [a, b]));
    expect(pairs.filter(([a, b]) => !Object.is(functions[name](a, b), Reflect.get(math, name)(a, b)))).toEqual([]);
  }
});

test('so do its own functions, **, and those that are passed on', () => {
  const { cos } = Math;
  const apply = (f, x) => f(x);
  const run = compile(newArena(), (x, y) => math.sin(x) + x ** y + apply(cos, y) + Math.hypot(x, y, 3) + 2 ** -3);
  expect(run(1.7, 0.3)).toBe(math.sin(1.7) + math.pow(1.7, 0.3) + math.cos(0.3) + math.hypot(1.7, 0.3, 3) + 0.125);
});

test('the inverse hyperbolic functions, which flatarena/math does not export, are close to those of Math', () => {
  const values = [...SPECIAL_VALUES, ...Array.from({ length: 600 }, (_, at) => (at % 2 ? 1 : -1) * 1.1 ** (at - 300))];
  for (const plain of [(x) => Math.asinh(x), (x) => Math.acosh(x), (x) => Math.atanh(x)]) {
    const run = compile(newArena(), plain);
    const isClose = (x) => Object.is(run(x), plain(x)) || Math.abs(run(x) / plain(x) - 1) <= 3 * Number.EPSILON;
    expect(values.filter((x) => !isClose(x))).toEqual([]);
  }
});
