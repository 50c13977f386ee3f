import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const chart = scratchFolder()('chart.svg');

test('each example agrees with its plain version, and the chart is drawn', () => {
  // The benchmark throws where two outcomes differ.
  const table = run(process.execPath, ['build/bench/latency/main.js', '500', chart]);
  expect(table.match(/plain JS/g).length).toBe(4);
  expect(readFileSync(chart, 'utf8').match(/<rect x="130" y="\d+" width="\d+"/g).length).toBe(6);
});
