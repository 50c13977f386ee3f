// npm run bench:latency [-- STEPS CHART]: each workload beside its two rivals, each run in a process of its own.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PROCESSES } from '../results.js';
import { figure, machine, markdownTable } from '../table.js';
import { drawChart } from './chart.js';
import { CONTENDERS, type Comparison, type Contender, type Figures, spreadOf } from './figures.js';
import { measureServer } from './whole-server.js';
import { WORKLOADS } from './workloads.js';

const [steps = '20000', chartPath = 'docs/latency.svg'] = process.argv.slice(2);
/** f32 and f64 arithmetic differ a little. */
const TOLERANCE = 1e-3;

function measureWorkload(name: string, contender: Contender): Figures {
  const script = fileURLToPath(new URL('run-workload.js', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', '--import', 'flatarena/register', script, name, contender, steps], {
      encoding: 'utf8',
    }),
  );
}

/** The contenders take turns, so that a slow minute of the machine does not fall on one of them. */
async function compare(
  name: string,
  measure: (contender: Contender) => Figures | Promise<Figures>,
): Promise<Comparison> {
  const runs: Record<Contender, Figures[]> = { flatarena: [], 'typed arrays': [], 'plain JS': [] };
  console.error(name);
  for (let run = 0; run < PROCESSES; run++) {
    for (const contender of CONTENDERS) runs[contender].push(await measure(contender));
  }
  const outcomes = Object.values(runs).flatMap((each) => each.map(({ outcome }) => outcome));
  if (!outcomes.every((outcome) => Math.abs(outcome / outcomes[0] - 1) < TOLERANCE))
    throw new Error(`${name}: the outcomes disagree: ${outcomes.join(', ')}`);
  return { name, runs };
}

function rowsOf({ name, runs }: Comparison): string[][] {
  return CONTENDERS.map((contender, index) => {
    const cell = (pick: (run: Figures) => number): string => {
      const [least, median, most] = spreadOf(runs[contender], pick).map(figure);
      return least === most ? median : `${median} (${least}–${most})`;
    };
    const times = [0, 1, 2, 3].map((rank) => cell((run) => run.times[rank]));
    return [
      index === 0 ? name : '',
      contender,
      cell((run) => run.collections),
      cell((run) => run.collectingMs),
      ...times,
    ];
  });
}

const comparisons: Comparison[] = [];
for (const name of Object.keys(WORKLOADS))
  comparisons.push(await compare(name, (contender) => measureWorkload(name, contender)));
comparisons.push(await compare('a whole request', (contender) => measureServer(contender, Number(steps))));
console.log(`\n${machine()} Microseconds, over ${Number(steps).toLocaleString('en-US')} steps.\n`);
console.log(
  markdownTable(['step', '', 'collections', 'GC ms', 'p50', 'p99', 'p99.9', 'max'], comparisons.flatMap(rowsOf)),
);
writeFileSync(chartPath, drawChart(comparisons));
