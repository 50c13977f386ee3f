import * as flat from 'flatarena';
import * as math from 'flatarena/math';
import { expect, test } from 'vitest';
import { randomInts } from '../helpers/arenas.js';
import { setUpOf } from './evaluate.js';
import { randomProgram } from './random-programs.js';
import { EDGES, expectSame } from './same.js';

const PROGRAMS = Number(process.env.PROGRAMS ?? 200);
const FIRST = Number(process.env.FIRST_PROGRAM ?? 1);
const MARGIN = 256;

// One memory for each side serves all programs. The arena is a child with a margin either side, which must stay as it is.
// A wrapped memory has no spare bytes for tables, so every other program runs in one.
const window = { start: 64, end: 1 << 13 };
const PARENTS = [
  [0, 1].map(() => new flat.Arena(1 << 13, { backend: 'wasm' })),
  [0, 1].map(() => flat.Arena.wrap(new WebAssembly.Memory({ initial: 1 }), { window })),
];

test('random programs give the results, bytes, fields and errors that their JavaScript gives', () => {
  const counts = { results: 0, errors: 0 };
  for (let seed = FIRST; seed < FIRST + PROGRAMS; seed++) {
    const source = randomProgram(Math.imul(seed, 0x9e3779b1));
    const next = randomInts(seed);
    const calls = Array.from({ length: 8 }, () =>
      [0, 1].map(() => (next() % 2 ? next() % 9 : EDGES[next() % EDGES.length])),
    );
    const margins = [];
    const makeArena = () => {
      const parent = PARENTS[seed % 2][margins.length / 2];
      parent.reset();
      margins.push(parent.typedArray(Uint8Array, MARGIN).fill(0xa5));
      const child = parent.child(1024);
      margins.push(parent.typedArray(Uint8Array, MARGIN).fill(0xa5));
      return child;
    };
    try {
      const setUp = setUpOf(source);
      for (const { name } of expectSame((arena) => setUp(arena, flat, math), calls, makeArena))
        counts[name ? 'errors' : 'results']++;
      expect(margins.every((margin) => margin.every((byte) => byte === 0xa5))).toBe(true);
    } catch (error) {
      error.message = `program ${seed}: ${error.message}\n${source.slice(source.indexOf('row.id];'))}`;
      throw error;
    }
  }
  expect(counts.results).toBeGreaterThan(PROGRAMS * 4);
  expect(counts.errors).toBeGreaterThan(PROGRAMS / 4);
}, 1_800_000);
