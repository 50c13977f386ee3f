import * as entry from 'flatarena/math';
import { describe, expect, test } from 'vitest';
import { CHECKSUM, checksum, NAMES, SPECIAL_VALUES, samplesOf, twoToThe, UNARY } from './samples.js';

const math = { ...entry };
const isSpecial = (x) => x === 0 || !Number.isFinite(x);
const range = (least, most) => Array.from({ length: most - least + 1 }, (_, index) => least + index);
const PAIRS = SPECIAL_VALUES.flatMap((x) => SPECIAL_VALUES.map((y) => [x, y]));

/** Deno's Math.atan2 loses the sign of a result that underflows, so the sign is taken from `y`. */
function expectedOf(name, args) {
  const result = Math[name](...args);
  return name === 'atan2' && args[0] < 0 ? -Math.abs(result) : result;
}

/** The calls that differ from Math by more than rounding, or at all where a special value goes in or comes out. */
function differences(name, lists, fn = math[name]) {
  return lists.flatMap((args) => {
    const [actual, expected] = [fn(...args), expectedOf(name, args)];
    if (Object.is(actual, expected)) return [];
    const mayRound = !isSpecial(expected) && !isSpecial(actual) && (name === 'hypot' || !args.some(isSpecial));
    const isNear = Math.abs(actual - expected) <= 1e-12 * Math.abs(expected) + Number.MIN_VALUE;
    return mayRound && isNear ? [] : [`${name}(${args}) is ${actual}, not ${expected}`];
  });
}

describe('special values are those of Math', () => {
  const singles = SPECIAL_VALUES.map((x) => [x]);
  for (const name of NAMES) {
    test(name, () => expect(differences(name, UNARY.includes(name) ? singles : PAIRS)).toEqual([]));
  }

  test('hypot of none to five numbers', () => {
    let lists = [[]];
    for (let count = 0; count <= 5; count++) {
      expect(differences('hypot', lists)).toEqual([]);
      if (count < 5) lists = lists.flatMap((list) => [NaN, -Infinity, -0, 3, 1e300].map((x) => [...list, x]));
    }
  });

  test('control: a lost sign of zero is found', () => {
    expect(differences('sin', singles, (x) => math.sin(x) + 0).length).toBe(1);
  });
});

describe('exact results are exact', () => {
  test('at 0 and 1', () => {
    expect([math.exp(0), math.cos(0), math.cosh(0), math.log(1), math.acos(1)]).toEqual([1, 1, 1, 0, 0]);
  });

  test("Math's constants", () => {
    expect([math.exp(1), math.log(Math.E), math.log(2), math.log(10)]).toEqual([Math.E, 1, Math.LN2, Math.LN10]);
    expect([math.acos(-1), 2 * math.asin(1), 4 * math.atan(1)]).toEqual([Math.PI, Math.PI, Math.PI]);
    expect([math.sin(Math.PI / 2), math.cos(Math.PI)]).toEqual([1, -1]);
  });

  test('powers of two and ten, and their logarithms', () => {
    for (const n of range(-1074, 1023)) expect([math.pow(2, n), math.log2(twoToThe(n))]).toEqual([twoToThe(n), n]);
    for (const n of range(0, 22)) expect(math.pow(10, n)).toBe(Number(`1e${n}`));
    for (const n of range(-307, 308)) expect(math.log10(Number(`1e${n}`))).toBe(n);
  });

  test('powers and roots of integers', () => {
    for (const base of range(2, 300)) {
      for (let n = 1, power = base; power <= Number.MAX_SAFE_INTEGER; n++, power *= base) {
        expect([math.pow(base, n), math.pow(-base, n)]).toEqual([power, n & 1 ? -power : power]);
      }
      const cube = base * base * base;
      expect([math.cbrt(cube), math.cbrt(-cube / 512)]).toEqual([base, -base / 8]);
      expect([math.pow(base * base, 1.5), math.pow(cube * base, 0.25)]).toEqual([cube, base]);
    }
    expect(math.cbrt(27 * Number.MIN_VALUE)).toBe(3 * twoToThe(-358));
  });

  test('pow with 1, 2 and 0.5', () => {
    for (const [x] of samplesOf('cbrt', 2000)) {
      const size = Math.abs(x);
      expect([math.pow(x, 1), math.pow(x, 2), math.pow(size, 0.5)]).toEqual([x, x * x, Math.sqrt(size)]);
    }
  });

  test('hypot, at every scale', () => {
    const cases = [
      [5, 3, -4],
      [7, 2, 3, 6],
      [9, 2, 4, 5, 6],
      [8, 1, 2, 3, 5, 5],
      [1800000060000001, 60000001, 1800000060000000],
    ];
    for (const scale of range(-1074, 970).map(twoToThe)) {
      const lengths = cases.map(([, ...sides]) => math.hypot(...sides.map((side) => side * scale)));
      expect(lengths).toEqual(cases.map(([length]) => length * scale));
    }
  });
});

test('hypot counts every argument, and zeros change nothing', () => {
  expect(math.hypot(...Array(10_000).fill(0.1))).toBe(10);
  for (const [a, b, c, d] of samplesOf('hypot', 3000)) {
    expect([math.hypot(a), math.hypot(a, b)]).toEqual([Math.abs(a), math.hypot(a, 0, 0, b)]);
    expect(math.hypot(0, a, b, 0, c, d, 0)).toBe(math.hypot(a, b, c, d));
  }
});

test('every host gives the same bits', () => {
  expect(checksum(math)).toBe(CHECKSUM);
  expect(checksum({ ...math, tan: (x) => math.sin(x) / math.cos(x) })).not.toBe(CHECKSUM);
});
