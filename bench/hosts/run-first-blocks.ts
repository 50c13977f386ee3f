// Logs the milliseconds of the instrument's set-up, and of the first and the slowest of its first 1,000 blocks.
import { compileInstrument } from '../../examples/synth/synth.js';
import { playChord } from '../compiled/chord.js';
import type { Backend } from '../row.js';
import { TASK } from './task.js';

const times = new Float64Array(1000);
const started = performance.now();
const { play, render } = compileInstrument(48_000, { backend: TASK as Backend });
const setUp = performance.now() - started;
playChord(play);
for (let block = 0; block < times.length; block++) {
  const start = performance.now();
  render();
  times[block] = performance.now() - start;
}
console.log(`result ${JSON.stringify([setUp, times[0], Math.max(...times)])}`);
