// Uses workers, from a page or from a worker, and reports what each call gave.
import { Arena, sumN, Workers } from 'flatarena';
import { jobs, Point } from './jobs.js';

async function outcome(action) {
  try {
    return await action();
  } catch (error) {
    return error.code ?? `${error.name}: ${error.errors?.[0].message}`;
  }
}

const points = new Arena(1 << 16, { shared: true }).view(Point);
const first = points.alloc(1000);
const spawned = [];
const start = (url) =>
  Workers.start(points.arena, jobs, {
    threads: 3,
    spawn: () => spawned[spawned.push(new Worker(url, { type: 'module' })) - 1],
  });
const workers = await start('/serving.js');
const total = () => sumN(points.fields.x, first, 1000);
workers.args[0] = 1;

const result = {
  task: await outcome(() => workers.task.generateN(points, first, 1000, 'point').then(total)),
  par: await outcome(() => workers.par.forEachN(points, first, 1000, 'shift') && total()),
  failure: await outcome(() => workers.task.forEachN(points, first, 1000, 'fail')),
  terminated: await outcome(() => spawned[0].terminate() ?? workers.task.forEachN(points, first, 1000, 'shift')),
  missing: await outcome(() => start('/missing.js')),
};
await workers.close();
if (typeof document === 'undefined') postMessage(result);
else console.log(`result ${JSON.stringify(result)}`);
