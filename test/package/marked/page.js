import { report } from './src/report.ts';
import workletUrl from './worklet.js?worker&url';

const messageFrom = (port) =>
  new Promise((done) => {
    port.onmessage = ({ data }) => done(data);
  });

const worker = messageFrom(new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }));
const context = new AudioContext();
await context.audioWorklet.addModule(workletUrl);
const worklet = messageFrom(new AudioWorkletNode(context, 'report').port);
console.log(`result ${JSON.stringify({ page: report(), worker: await worker, worklet: await worklet })}`);
