// Measures the row that the page's address or the command line names, in whichever host loads the bundle of this file.
import { runRow } from '../run.js';
import { PORTABLE_SUITES } from '../suites/portable.js';

const name = typeof document === 'object' ? decodeURIComponent(location.search.slice(1)) : process.argv[2];
await runRow(PORTABLE_SUITES, name, 'wasm');
