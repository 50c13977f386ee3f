import fc from 'fast-check';
import { Arena, parseDecimal, parseInteger, TextWriter, untilNul, writeString } from 'flatarena';
import { expect, test } from 'vitest';
import { check, randomInts, range } from '../helpers/arenas.js';

const arena = new Arena(8192);
const p = arena.alloc(4096);
const writer = new TextWriter(arena, 500);
const parse = (parser, text) => parser(arena, p, p + writeString(arena, p, 4096, text));

const anyBits = fc
  .tuple(fc.integer(), fc.integer())
  .map((words) => new Float64Array(Int32Array.from(words).buffer)[0])
  .filter(Number.isFinite);
const everyday = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => digits / 10 ** places);
const halves = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, bits]) => digits / 2 ** bits);
const doubles = fc.oneof(
  anyBits,
  everyday,
  halves,
  fc.maxSafeInteger(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);

/** The exact decimal half way between a positive double and the next. */
function midpoint(value) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  const exponent = Math.max(Number(bits >> 52n), 1) - 1076;
  const odd = 2n * ((bits & (2n ** 52n - 1n)) + (bits >> 52n ? 2n ** 52n : 0n)) + 1n;
  return exponent >= 0 ? [odd << BigInt(exponent), 0] : [odd * 5n ** BigInt(-exponent), exponent];
}

test('parseDecimal rounds as Number does', () => {
  check(
    fc.property(doubles, fc.nat(30), (value, digits) => {
      const [half, exponent] = midpoint(value);
      const texts = [
        String(value),
        value.toExponential(digits),
        value.toFixed(digits),
        `${half}e${exponent}`,
        `${half}.${'0'.repeat(digits * 30)}1e${exponent}`,
        `${half - 1n}.${'9'.repeat(digits * 30)}e${exponent}`,
      ];
      expect(texts.map((text) => parse(parseDecimal, text))).toEqual(texts.map(Number));
    }),
    3000,
  );
  check(
    fc.property(fc.bigInt(10n ** 15n, 10n ** 20n), fc.nat(24), fc.nat(3), (digits, places, bits) => {
      // The second lies half way between two doubles, or close to it, in few enough digits for the short cut.
      const texts = [`${digits}e-${places}`, `${(2n ** 53n + (digits % 2n ** 53n)) * 5n ** BigInt(bits)}e-${bits}`];
      expect(texts.map((text) => parse(parseDecimal, text))).toEqual(texts.map(Number));
    }),
    5000,
  );
  const edges = [
    '-0',
    '1e400',
    '-1e-400',
    '0e999999999999999999999',
    '1e-99999999999999999999',
    '4.9e-324',
    '2.47e-324',
    '2.48e-324',
    '1.7976931348623158e308',
    '1.7976931348623159e308',
    '9007199254740993',
    '1e23',
    `0.${'0'.repeat(2000)}1e2001`,
    `1${'0'.repeat(2000)}e-2000`,
  ];
  expect(edges.map((text) => parse(parseDecimal, text))).toEqual(edges.map(Number));
});

test('the parsers take exactly their grammar', () => {
  check(
    fc.property(fc.string({ unit: fc.constantFrom(...'0019+-.eE x/:'), maxLength: 7 }), (text) => {
      expect(parse(parseDecimal, text)).toBe(
        /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN,
      );
      expect(parse(parseInteger, text)).toBe(/^[+-]?\d+$/.test(text) ? Number(text) : Number.NaN);
    }),
    10_000,
  );
});

test('parseInteger is exact or NaN', () => {
  check(
    fc.property(
      fc.oneof(fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(2n ** 53n - 9n, 2n ** 53n + 9n), fc.bigInt()),
      (value) => {
        writeString(arena, p, 4096, String(value));
        expect(parseInteger(arena, p, untilNul)).toBe(Number.isSafeInteger(Number(value)) ? Number(value) : Number.NaN);
      },
    ),
    1000,
  );
});

test('fixed rounds as toFixed does', () => {
  const written = (value, digits) => {
    writer.clear();
    return writer.fixed(value, digits).toString();
  };
  check(
    fc.property(doubles, fc.oneof(fc.nat(9), fc.nat(100)), (value, digits) => {
      const inFull = () => `${BigInt(value)}${digits === 0 ? '' : '.'}${'0'.repeat(digits)}`;
      expect(written(value, digits)).toBe(Math.abs(value) < 1e21 ? value.toFixed(digits) : inFull());
    }),
    20_000,
  );
  for (const value of [1.005, 0.5, 2.5, -0, -0.001, 0.999, 99_999_999.999, Number.NaN, Number.NEGATIVE_INFINITY]) {
    expect([written(value, 0), written(value, 2)]).toEqual([value.toFixed(0), value.toFixed(2)]);
  }
  expect(written(-Number.MAX_VALUE, 100).length).toBe(411);
});

function wronglyWritten(values) {
  const textOf = (value) => writer.clear() ?? writer.number(value).toString();
  return [...values].filter((value) => textOf(value) !== String(value)).slice(0, 5);
}

const fromWords = (words) => new Float64Array(Uint32Array.from(words).buffer);

test('number writes a million random doubles as String does', () => {
  expect(wronglyWritten(fromWords(Uint32Array.from({ length: 2e6 }, randomInts(7))))).toEqual([]);
});

test('number writes every edge as String does', () => {
  const nextToPowersOfTwo = range(0, 2048).flatMap((exponent) =>
    [0, 0, 1, 0, -1, 0xfffff].map((word, at) => (at & 1 ? word | (exponent << 20) : word)),
  );
  const families = range(0, 2000).flatMap((n) => [
    n * 5e-324,
    n / 1000,
    // Halves, and ends of the interval that are themselves short.
    2 ** 50 + n / 4,
    2 ** (53 + (n % 20)) * (1 + n * 2 ** -52),
    Math.fround(n / 7),
    Number(`${1 + (n % 11)}e${(n % 640) - 325}`),
  ]);
  const edges = [Number.MAX_VALUE, Infinity, 1e21, 1e21 - 2 ** 17, 1e-6, 1e-7, 1.5e-6, 1.5e-7, 1e22, 1e23, 2 ** 53];
  const values = [...fromWords(nextToPowersOfTwo), ...families, ...edges];
  expect(wronglyWritten([...values, ...values.map((value) => -value)])).toEqual([]);
  const short = new TextWriter(arena, 4);
  expect([short.tryNumber(0.125), short.tryNumber(0.25), short.toString()]).toEqual([false, true, '0.25']);
});
