// npm run bench:blocks [-- HOSTS]: the example's instrument in a fresh process, compiled and not.
import { mediansOf } from '../results.js';
import { markdownTable } from '../table.js';
import { hostsFor } from './hosts.js';

const PROCESSES = 7;
const FIGURES = ['set-up', 'first block', 'slowest of 1,000 blocks'];

const { close, hosts } = await hostsFor('run-first-blocks', process.argv[2] ?? '');
const columns: string[][] = [];
for (const { run } of hosts) {
  const [compiled, plain]: number[][][] = [[], []];
  while (compiled.length < PROCESSES) {
    compiled.push((await run('wasm')) as number[]);
    plain.push((await run('js')) as number[]);
  }
  columns.push(mediansOf(compiled).map((time, figure) => `${time} / ${mediansOf(plain)[figure]}`));
}
close();
console.log(`Milliseconds, compiled / uncompiled: the median of ${PROCESSES} processes.\n`);
const rows = FIGURES.map((name, figure) => [name, ...columns.map((column) => column[figure])]);
console.log(markdownTable(['instrument', ...hosts.map(({ title }) => title)], rows));
