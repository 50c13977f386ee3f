// npm run bench:latency [-- STEPS CHART]: each workload beside its plain version, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { figure, machine, markdownTable } from '../table.js';
import { type Comparison, drawChart } from './chart.js';
import type { Figures } from './figures.js';
import { measureServer } from './whole-server.js';
import { type Contender, WORKLOADS } from './workloads.js';

const [steps = '100000', chartPath = 'docs/latency.svg'] = process.argv.slice(2);
/** f32 and f64 arithmetic differ a little. */
const TOLERANCE = 1e-3;

function measureWorkload(name: string, contender: Contender): Figures {
  console.error(`${name}: ${contender}`);
  const script = fileURLToPath(new URL('run-workload.js', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', script, name, contender, steps], { encoding: 'utf8' }),
  );
}

function rowsOf({ name, flatarena, plain }: Comparison): string[][] {
  if (!(Math.abs(flatarena.outcome / plain.outcome - 1) < TOLERANCE)) {
    throw new Error(`${name}: the outcomes disagree: ${flatarena.outcome}, ${plain.outcome}`);
  }
  const cells = ({ collections, collectingMs, times }: Figures): string[] => [
    collections.toLocaleString('en-US'),
    ...[collectingMs, ...times].map((value) => figure(value)),
  ];
  return [
    [name, 'flatarena', ...cells(flatarena), `${figure(plain.times[2] / flatarena.times[2])}×`],
    ['', 'plain JS', ...cells(plain), ''],
  ];
}

const comparisons = Object.keys(WORKLOADS).map((name) => ({
  name,
  flatarena: measureWorkload(name, 'flatarena'),
  plain: measureWorkload(name, 'plain'),
}));
const server = {
  name: 'whole server, a request',
  flatarena: await measureServer('flatarena', Number(steps)),
  plain: await measureServer('plain', Number(steps)),
};
const head = ['step', '', 'collections', 'GC ms', 'p50', 'p99', 'p99.9', 'max', 'p99.9 better by'];
console.log(`\n${machine()} Microseconds, over ${Number(steps).toLocaleString('en-US')} steps.\n`);
console.log(markdownTable(head, comparisons.flatMap(rowsOf)));
console.log(`\n${markdownTable(head, rowsOf(server))}`);
writeFileSync(chartPath, drawChart(comparisons));
