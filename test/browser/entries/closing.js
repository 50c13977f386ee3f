import { closingOutcomes } from '../../parallel/closing.js';

const spawn = (name) => () => new Worker('/closing-worker.js', { type: 'module', name });
const result =
  location.search === '?refused'
    ? await closingOutcomes(spawn('refused'), ['idle', 'idle, terminated', 'endless job, timed out'])
    : await closingOutcomes(spawn(''));
if (typeof document === 'undefined') postMessage(result);
else console.log(`result ${JSON.stringify(result)}`);
