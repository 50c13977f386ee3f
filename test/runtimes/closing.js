import { Worker as Thread } from 'node:worker_threads';
import { closingOutcomes } from '../parallel/closing.js';

const SPAWNS = {
  threads: () => new Thread(new URL('../parallel/closing-worker.js', import.meta.url)),
  web: () => new Worker(new URL('../browser/entries/closing-worker.js', import.meta.url), { type: 'module' }),
};

console.log(JSON.stringify(await closingOutcomes(SPAWNS[process.argv[2]])));
