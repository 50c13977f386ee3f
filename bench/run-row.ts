import type { Backend } from './row.js';
import { runRow } from './run.js';
import { SUITES } from './suites/index.js';

await runRow(SUITES, process.argv[2], process.argv[3] as Backend);
