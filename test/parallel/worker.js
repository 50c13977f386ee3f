import { parentPort, workerData } from 'node:worker_threads';
import { serve } from 'flatarena';
import { jobs } from './jobs.js';

if (workerData === 'throw') throw new Error('broken file');
if (workerData === 'idle') setInterval(() => {}, 1000);
else if (workerData !== 'empty') serve(workerData === 'other jobs' ? () => ({}) : jobs, parentPort);
