// npm run bench:start: what a program of vectorize costs before any optimiser has run. Each figure is from a fresh process.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import { Arena, Columns, f32 } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { mediansOf } from './results.js';
import { Particle } from './suites/particles.js';
import { particlesInColumns } from './suites/vectorize.js';
import { machine, markdownTable } from './table.js';

const CALLS = 100;
const PROCESSES = 7;

/** Microseconds for the first and last call and for all, and the heap bytes of all. */
function firstCalls(contender: string): number[] {
  const row = particlesInColumns('wasm');
  row.reset();
  const run = contender === 'vectorize' ? row.flatarena : row.peers[0].run;
  const times = new Float64Array(CALLS);
  // Node loads its clock and its heap statistics when they are first used.
  times[0] = performance.now() + getHeapStatistics().used_heap_size;
  globalThis.gc?.();
  const before = getHeapStatistics().used_heap_size;
  for (let call = 0; call < CALLS; call++) {
    const start = performance.now();
    run();
    times[call] = (performance.now() - start) * 1000;
  }
  const bytes = getHeapStatistics().used_heap_size - before;
  return [times[0], times[CALLS - 1], times.reduce((total, time) => total + time), bytes];
}

/** Milliseconds to set up a process's first program, of 100 operations. */
function setUp(): number[] {
  const columns = new Columns(new Arena(1 << 20), Particle, 1000);
  const start = performance.now();
  vectorize(columns, { dt: f32 }, (p, { dt }) => {
    let [x, y] = [p.x, p.y];
    for (let round = 0; round < 20; round++) [x, y] = [x.add(y.mul(dt)), y.lt(round).select(y.sub(x), y)];
    return { x, y };
  });
  return [performance.now() - start];
}

function medians(task: string): string[] {
  // The young space is large enough that no collection hides what is allocated.
  const parameters = [
    '--expose-gc',
    '--min-semi-space-size=256',
    '--max-semi-space-size=256',
    fileURLToPath(import.meta.url),
    task,
  ];
  const runs: number[][] = Array.from({ length: PROCESSES }, () =>
    JSON.parse(execFileSync(process.execPath, parameters, { encoding: 'utf8' })),
  );
  return mediansOf(runs);
}

const [task] = process.argv.slice(2);
if (task !== undefined) {
  console.log(JSON.stringify(task === 'set-up' ? setUp() : firstCalls(task)));
} else {
  console.log(`${machine()} Microseconds, the median of ${PROCESSES} processes.\n`);
  const head = ['100,000 particles', 'call 1', 'call 100', 'all 100', 'heap bytes in all'];
  console.log(
    markdownTable(
      head,
      ['vectorize', 'Float32Array loop'].map((name) => [name, ...medians(name)]),
    ),
  );
  console.log(`\nSetting up a first program of 100 operations takes ${medians('set-up')} ms.`);
}
