import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const chart = scratchFolder()('chart.svg');

/** The head of the latency table, and the names in each of its rows. */
function shapeOf(text) {
  const [head, , ...rows] = /^\| step \|.*(\n\|.*)+/m.exec(text)[0].split('\n');
  return [head, ...rows.map((row) => row.split(' | ', 2))];
}

test('each example agrees with its rivals, the table is that of the manual, and the chart names its host', () => {
  // The benchmark throws where two outcomes differ.
  const output = run(process.execPath, ['build/bench/latency/main.js', '50', chart], {
    env: { ...process.env, PROCESSES: '1' },
  });
  expect(shapeOf(output)).toEqual(shapeOf(readFileSync('docs/performance.md', 'utf8')));
  const svg = readFileSync(chart, 'utf8');
  expect(svg.match(/<rect x="\d+" y="\d+" width="\d+"/g).length).toBe(4 * 13);
  expect(svg).toContain(`Node ${process.versions.node}`);
});
