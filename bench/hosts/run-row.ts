import { runRow } from '../run.js';
import { PORTABLE_SUITES } from '../suites/portable.js';
import { TASK } from './task.js';

await runRow(PORTABLE_SUITES, TASK, 'wasm');
