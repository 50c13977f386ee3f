'use flatarena';

import { Arena, TextWriter } from 'flatarena';
import { compile } from 'flatarena/compile';
import * as math from 'flatarena/math';
import { type Backend, type Row, randomWords, type Suite, sum } from '../row.js';
import { copyRow, fillRow } from '../suites/bulk.js';
import { mapRows, poolRow, queueRow } from '../suites/containers.js';
import { STEPS, stepRow } from '../suites/cursors.js';
import { layouts } from '../suites/layouts.js';
import { sortRow } from '../suites/sorting.js';
import { compiledRow } from './either.js';
import { metricsRow, shooterRow } from './frames.js';
import { MATH_LOOPS, STEP_MAKERS } from './generated.js';
import { flockRow, instrumentRow } from './programs.js';

const CALLS = 1000;
const SAMPLES = 1024;

/** The peer is the function itself, for scale. */
function callRow(backend: Backend, count: number): Row {
  const arena = new Arena(1 << 16, { backend });
  const states = [0, 1].map(() => Array.from({ length: count }, () => ({ level: 0.5 })));
  const [own, theirs] = states;
  const compiled = compile(arena, () => {
    for (const state of own) state.level += 1;
  });
  const plain = (): void => {
    for (const state of theirs) state.level += 1;
  };
  return {
    operations: CALLS * Math.max(count, 1),
    flatarena() {
      for (let call = 0; call < CALLS; call++) compiled();
    },
    peers: [
      {
        name: 'uncompiled',
        run() {
          for (let call = 0; call < CALLS; call++) plain();
        },
      },
    ],
    agree: () => states.map((all) => sum(count, (index) => all[index].level)),
    reset: () => states.flat().map((state) => (state.level = 0.5)),
  };
}

function callOutRow(backend: Backend): Row {
  const arena = new Arena(1 << 16, { backend });
  const [own, theirs] = [0, 1].map(() => new TextWriter(arena, 4 * CALLS));
  const writing = (writer: TextWriter) => () => {
    writer.clear();
    for (let call = 0; call < CALLS; call++) writer.integer(call);
  };
  return {
    operations: CALLS,
    flatarena: compile(arena, writing(own)),
    peers: [{ name: 'uncompiled', run: writing(theirs) }],
    agree: () => [`${own}`, `${theirs}`],
    reset: () => [own, theirs].map((writer) => writer.clear()),
  };
}

/** The range of the arguments, where that is not −10 to 10. */
const DOMAINS: Readonly<Record<string, readonly [number, number]>> = {
  asin: [-1, 1],
  acos: [-1, 1],
  tanh: [-3, 3],
  log: [0, 1000],
  log1p: [0, 10],
  log2: [0, 1000],
  log10: [0, 1000],
  pow: [0, 10],
};

function mathRow(backend: Backend, name: string): Row {
  const arena = new Arena(1 << 16, { backend });
  const [xs, ys, own, theirs] = [0, 1, 2, 3].map(() => arena.typedArray(Float64Array, SAMPLES));
  const [least, most] = DOMAINS[name] ?? [-10, 10];
  const words = randomWords(2 * SAMPLES);
  xs.set(xs.map((_, index) => least + (words[index] / 2 ** 32) * (most - least)));
  ys.set(ys.map((_, index) => (words[SAMPLES + index] / 2 ** 32) * 10 - 5));
  return {
    operations: SAMPLES,
    flatarena: compile(arena, MATH_LOOPS[name](xs, ys, own)),
    peers: [{ name: 'Math', run: MATH_LOOPS[name](xs, ys, theirs) }],
    agree: () => [own, theirs].map((results) => sum(SAMPLES, (index) => Math.abs(results[index])).toPrecision(10)),
    reset: () => [own, theirs].map((results) => results.fill(0)),
  };
}

/** An ArrayBuffer is no WebAssembly memory, and compile generates no JavaScript. */
const steps = STEPS.filter(([name]) => !/ArrayBuffer|wrapped, |code generation/.test(name));

export const compiled: Suite = {
  'compile: instrument, one block': instrumentRow,
  'compile: boids, one step': flockRow,
  'compile: shooter, one frame': shooterRow,
  'compile: 100 metric lines': metricsRow,
  'compile: HashMap of i32, get, 100,000 keys': (backend) => compiledRow(mapRows(backend).get),
  'compile: PriorityQueue, pop and push among 10,000 of 16 B': (backend) => compiledRow(queueRow(backend)),
  'compile: Pool, alloc and free': (backend) => compiledRow(poolRow(backend), poolRow(backend)),
  'compile: sort with a comparator, 100,000 records of 32 B, per record': (backend) =>
    compiledRow(sortRow(backend, 'comparator')),
  'compile: copyN, 32 B': (backend) => compiledRow(copyRow(backend, 'copyN', 32)),
  'compile: fillN, 128 f32': (backend) => compiledRow(fillRow(backend, 128)),
  ...Object.fromEntries(
    steps.map(([name, options]) => [
      `compile: ${name}`,
      (backend: Backend) => stepRow(backend, options, STEP_MAKERS[name]),
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(layouts).map(([name, row]) => [`compile: ${name}`, (backend: Backend) => row(backend, true)]),
  ),
  'compile: calling an empty function': (backend) => callRow(backend, 0),
  'compile: calling TextWriter.integer': callOutRow,
  'compile: updating 100 JavaScript objects, per object': (backend) => callRow(backend, 100),
  ...Object.fromEntries(
    Object.keys(math).map((name) => [`compile: Math.${name}`, (backend: Backend) => mathRow(backend, name)]),
  ),
};
