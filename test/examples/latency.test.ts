import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const chart = scratchFolder()('chart.svg');

test('each example agrees with its two rivals, and the chart is drawn', () => {
  // The benchmark throws where two outcomes differ.
  const table = run(process.execPath, ['build/bench/latency/main.js', '500', chart], {
    env: { ...process.env, PROCESSES: '1' },
  });
  expect(table.match(/plain JS|typed arrays/g).length).toBe(8);
  expect(readFileSync(chart, 'utf8').match(/<rect x="\d+" y="\d+" width="\d+"/g).length).toBe(24);
});
