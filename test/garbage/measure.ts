// Prints the heap bytes of each hot call as JSON, measured after many other types and callbacks have been used.
import { Arena } from 'flatarena';
import { measureGarbage } from 'flatarena/testing';
import { wear } from '../../bench/wear.js';
import { coreCases } from './cases/core.js';
import { exampleCases } from './cases/examples.js';
import { gameCases } from './cases/game.js';
import { textCases } from './cases/text.js';
import { threadCases } from './cases/threads.js';

const GROUPS = [coreCases, textCases, gameCases, threadCases, exampleCases];
const backend = process.argv[2];
const state = Float64Array.of(0.5, 0, 0);
const kept = [];

wear();
const closers = [];
const groups = GROUPS.map((group) => group(new Arena(1 << 22, { backend }), state, (close) => closers.push(close)));
const cases = Object.assign({}, ...(await Promise.all(groups)));
// Every call is made before any is measured, so that none profits from being the first user of shared code.
for (let round = 0; round < 300; round++) for (const work of Object.values(cases)) work();

const controls = {
  object() {
    kept[0] = { value: state[0] };
  },
  'boxed float'() {
    kept[1] = state[0] * 1.1;
  },
};
controls.object();

const measureAll = (works, options) =>
  Object.fromEntries(Object.entries(works).map(([name, work]) => [name, measureGarbage(work, options)]));
console.log(
  JSON.stringify({
    hot: measureAll(cases, { calls: 500, warmUpMs: Number(process.env.WARM_UP_MS ?? 10_000) }),
    controls: measureAll(controls, { warmUpMs: 200 }),
  }),
);
await Promise.all(closers.map((close) => close()));
