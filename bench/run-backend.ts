// Measures one back end in a process of its own, and prints a line of JSON for each row.
import { measure } from './measure.js';
import type { Backend } from './row.js';
import { SUITES } from './suites/index.js';
import { wear } from './wear.js';

const [backend, filter = ''] = process.argv.slice(2) as [Backend, string?];

wear();
for (const [suiteName, suite] of Object.entries(SUITES)) {
  for await (const row of suite(backend)) {
    if (!new RegExp(filter, 'i').test(`${suiteName} ${row.name}`)) continue;
    console.error(`${backend}: ${row.name}`);
    console.log(JSON.stringify(await measure(row, backend === 'wasm')));
  }
}
