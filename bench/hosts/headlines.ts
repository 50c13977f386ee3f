// The headline rows, in whichever host loads the bundle of this file.
import { measure } from '../measure.js';
import { bulk } from '../suites/bulk.js';
import { callbacks } from '../suites/callbacks.js';
import { columns } from '../suites/columns.js';
import { containers } from '../suites/containers.js';
import { rings } from '../suites/rings.js';
import { snapshots } from '../suites/snapshots.js';
import { sorting } from '../suites/sorting.js';
import { wear } from '../wear.js';

const HEADLINES =
  /forEachN, 100,000|generateN, 4,096|copyN, 32 B|fillN, 128|addScaledN|Pool|i32, get|radixSort|comparator|snapshot|Ring/;
/** A browser's clock ticks in steps of 5 µs. */
const MIN_SAMPLE_MS = 0.3;

wear();
const results = [];
for (const suite of [callbacks, bulk, columns, containers, sorting, snapshots, rings]) {
  for await (const row of suite('wasm'))
    if (HEADLINES.test(row.name)) results.push(await measure(row, true, MIN_SAMPLE_MS));
}
console.log(`result ${JSON.stringify(results)}`);
