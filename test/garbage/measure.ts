// Prints the heap bytes of each hot call as JSON, measured after many other types and callbacks have been used.
import { Arena, disableCodeGeneration } from 'flatarena';
import { findGarbage, measureGarbage } from 'flatarena/testing';
import { useManyTypes } from '../../bench/many-types.js';
import { coreCases } from './cases/core.js';
import { closureCursorCases, cursorCases } from './cases/cursors.js';
import { exampleCases } from './cases/examples.js';
import { frameCases } from './cases/frames.js';
import { gameCases } from './cases/game.js';
import { layoutCases } from './cases/layouts.js';
import { lifetimeCases } from './cases/lifetimes.js';
import { programCases } from './cases/programs.js';
import { textCases } from './cases/text.js';
import { threadCases } from './cases/threads.js';

const GROUPS = {
  calls: [
    coreCases,
    textCases,
    gameCases,
    frameCases,
    programCases,
    lifetimeCases,
    layoutCases,
    threadCases,
    exampleCases,
  ],
  // These also run alone: a branch that has never been taken can make an engine box what it otherwise would not.
  'repeated calls': [frameCases],
  cursors: [cursorCases],
  'cursors without code generation': [closureCursorCases],
};
const [group, backend] = process.argv.slice(2);
const state = Float64Array.of(0.5, 0, 0);
const kept = [];

if (group.includes('without code generation')) disableCodeGeneration();
useManyTypes();
const closers = [];
const groups = GROUPS[group].map((make) =>
  make(new Arena(1 << 22, { backend }), state, (close) => closers.push(close)),
);
const cases = Object.assign({}, ...(await Promise.all(groups)));
// Every call is made before any is measured, so that none profits from being the first user of shared code.
for (let round = 0; round < 300; round++) for (const work of Object.values(cases)) work();

let calls = 0;
const controls = {
  object() {
    kept[0] = { value: state[0] };
  },
  'boxed float'() {
    kept[1] = state[0] * 1.1;
  },
  'one boxed float in ten thousand calls'() {
    if (++calls % 10_000 === 0) kept[1] = state[0] * 1.1;
  },
};
controls.object();

function report(work) {
  // The warm-up ends once the work is clean. On a busy machine, calls that wait for a worker take seconds to get there.
  const bytes = measureGarbage(work, { warmUpMs: 30_000 });
  return bytes === 0 ? 0 : { bytes, sites: findGarbage(work, { warmUpMs: 0 }) };
}

const each = (works, measure) => Object.fromEntries(Object.entries(works).map(([name, work]) => [name, measure(work)]));
console.log(
  JSON.stringify({
    hot: each(cases, report),
    controls: each(controls, (work) => measureGarbage(work, { warmUpMs: 200 })),
  }),
);
await Promise.all(closers.map((close) => close()));
