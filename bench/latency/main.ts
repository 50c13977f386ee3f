// npm run bench:latency [-- STEPS CHART]: each workload beside its rivals, each run in a process of its own.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PROCESSES, quantile } from '../results.js';
import { figure, machine, markdownTable } from '../table.js';
import { drawChart } from './chart.js';
import { COUNTERS } from './counters.js';
import { COLD_STEPS, type Comparison, FLAGS, type Phase, type Run } from './figures.js';
import { measureServer } from './whole-server.js';
import { WORKLOADS } from './workloads.js';

const [steps = '10000', chartPath = 'docs/latency.svg'] = process.argv.slice(2);
const STEPS: Record<Phase, number> = { cold: COLD_STEPS, warm: Number(steps) };
/** f32 and f64 arithmetic differ a little. */
const TOLERANCE = 1e-3;

type Measure = (contender: string, phase: Phase, steps: number) => Run | Promise<Run>;

function workload(name: string): Measure {
  const script = fileURLToPath(new URL('run-workload.js', import.meta.url));
  return (...task) =>
    JSON.parse(execFileSync(process.execPath, [...FLAGS, script, name, ...task.map(String)], { encoding: 'utf8' }));
}

function medianRun(runs: readonly Run[]): Run {
  const medians = { ...runs[0] };
  for (const key of Object.keys(medians) as (keyof Run)[]) {
    const values = runs.map((run) => run[key]);
    medians[key] = quantile(values, 0.5);
  }
  return medians;
}

/** The contenders take turns, so that a slow minute of the machine does not fall on one of them. */
async function measurePhase(contenders: readonly string[], phase: Phase, measure: Measure): Promise<Run[]> {
  const runs: Run[][] = contenders.map(() => []);
  for (let round = 0; round < PROCESSES; round++) {
    for (const [index, name] of contenders.entries()) runs[index].push(await measure(name, phase, STEPS[phase]));
  }
  const outcomes = runs.flat().map(({ outcome }) => outcome);
  if (!outcomes.every((outcome) => Math.abs(outcome / outcomes[0] - 1) < TOLERANCE))
    throw new Error(`The outcomes of the ${phase} runs disagree: ${outcomes.join(', ')}`);
  return runs.map(medianRun);
}

async function compare(name: string, contenders: readonly string[], measure: Measure): Promise<Comparison> {
  console.error(name);
  // Warm runs come first, so that a cold server is timed by a warm client.
  const warm = await measurePhase(contenders, 'warm', measure);
  const cold = await measurePhase(contenders, 'cold', measure);
  return { name, contenders: contenders.map((name, index) => ({ name, cold: cold[index], warm: warm[index] })) };
}

const comparisons: Comparison[] = [];
for (const [name, contenders] of Object.entries(WORKLOADS))
  comparisons.push(await compare(name, Object.keys(contenders), workload(name)));
comparisons.push(await compare('whole request', Object.keys(COUNTERS), measureServer));

const head = ['step', 'written with', 'cold: first', 'cold: slowest', 'median', 'p99.9', 'slowest', 'collections'];
const rows = comparisons.flatMap(({ name: step, contenders }) =>
  contenders.map(({ name, cold, warm }) => [
    step,
    name,
    ...[cold.first, cold.slowest, warm.median, warm.p999, warm.slowest, warm.collections].map(figure),
  ]),
);
const method = `Each figure is the median of ${PROCESSES} ${PROCESSES === 1 ? 'process' : 'processes'}.`;
console.log(`\n${machine()} Microseconds. ${method}\n\n${markdownTable(head, rows)}`);
writeFileSync(chartPath, drawChart(comparisons, STEPS.warm, `${machine()} ${method}`));
