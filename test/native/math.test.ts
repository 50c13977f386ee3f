import * as entry from 'flatarena/math';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';
import { NAMES, SPECIAL_VALUES, samplesOf, twoToThe, UNARY } from '../math/samples.js';

const math = { ...entry };
const inScratch = scratchFolder();
beforeAll(() => {
  run('gcc', ['-O1', 'test/native/math.c', '-lm', '-o', inScratch('math')]);
});

/** Nearest to a multiple of π/2: the worst of all doubles, then two for the short reduction. */
const NEAREST_TO_AXES = [6381956970095103 * twoToThe(797), 45.553093477052, 321307.9594422229];
/** Where a function changes its method, or its result leaves the normal numbers. */
const EDGES = [
  ...[5e-17, 7e-9, 0.5, 0.625, 1, 2, 20, 40, 708, 709.9, 711, 750, 1.6e6, 1e18, 1e300, Math.PI / 4, Math.PI],
  ...[708.3964185322641, 709.782712893384, 710.4758600739439, 745.1332191019411],
];
const HARD = [...NEAREST_TO_AXES, ...EDGES]
  .flatMap((x) => [-2, -1, 0, 1, 2].map((steps) => x + (steps * x * Number.EPSILON) / 2))
  .flatMap((x) => [x, -x])
  .concat(SPECIAL_VALUES);
const POWERS_OF_TWO = Array.from({ length: 2098 }, (_, index) => twoToThe(index - 1074));

function argumentsOf(name, count) {
  const hard = UNARY.includes(name)
    ? [...HARD, ...POWERS_OF_TWO].map((x) => [x])
    : SPECIAL_VALUES.flatMap((x) => HARD.map((y) => [x, y]));
  return samplesOf(name, count).concat(hard);
}

function worstOf(name, fn, count) {
  const lists = argumentsOf(name, count);
  const calls = new Float64Array(5 * lists.length);
  lists.forEach((args, index) => {
    calls.set(args, 5 * index);
    calls[5 * index + 4] = fn(...args);
  });
  const [ulps, index, checked] = JSON.parse(run(inScratch('math'), [name], { input: calls }));
  expect(checked).toBe(lists.length);
  return { ulps, call: `${name}(${lists[index].join(', ')})` };
}

for (const name of NAMES) {
  const limit = ['sinh', 'cosh', 'tanh'].includes(name) ? 2 : 1;
  test(`${name} is within ${limit} ulp of long double`, () => {
    const { ulps, call } = worstOf(name, math[name], 200_000);
    expect(ulps, call).toBeLessThan(limit);
  });
}

test('control: a last bit, a cancellation, a lost sign and a NaN are each found', () => {
  const { ulps } = worstOf('cbrt', (x) => math.cbrt(x) * (1 + Number.EPSILON), 1000);
  expect(ulps).toBeGreaterThan(1);
  expect(ulps).toBeLessThan(3);
  expect(worstOf('expm1', (x) => math.exp(x) - 1, 1000).ulps).toBeGreaterThan(1e6);
  expect(worstOf('sin', (x) => math.sin(x) + 0, 1000).call).toBe('sin(0)');
  expect(worstOf('cos', (x) => (x === 1 ? NaN : math.cos(x)), 1000).call).toBe('cos(1)');
});
