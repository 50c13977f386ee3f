import { parentPort } from 'node:worker_threads';
import { serve } from 'flatarena';
import { jobs } from './closing-jobs.js';

serve(jobs, parentPort);
