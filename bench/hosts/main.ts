// npm run bench:hosts [-- ROWS HOSTS]: the published tables, or the rows and hosts that match two regular expressions.
import type { Result } from '../measure.js';
import { HOST_TABLES, type Table } from '../published.js';
import { measureEach, namesMatching, PROCESSES, quantile, repeated, speedUp } from '../results.js';
import { PORTABLE_SUITES } from '../suites/portable.js';
import { figure, machine, markdownTable } from '../table.js';
import { hostsFor } from './hosts.js';

const [rowFilter, hostFilter = ''] = process.argv.slice(2);
const tables: readonly Table[] = rowFilter
  ? [{ rows: namesMatching(PORTABLE_SUITES, rowFilter), withTime: true }]
  : HOST_TABLES;
const { close, hosts } = await hostsFor('run-row', hostFilter);

/** A line for each peer. One that a host lacks has a dash there. */
function speedUpsOf(results: readonly Result[]): string[][] {
  const peers = new Set(results.flatMap(({ timings }) => timings.slice(1).map((peer) => peer.name)));
  return [...peers].map((peer) => [
    peer,
    ...results.map(({ timings }) => {
      const theirs = timings.find((timing) => timing.name === peer);
      return theirs === undefined ? '–' : speedUp(timings[0].times, theirs.times, Boolean(rowFilter));
    }),
  ]);
}

console.log(`${machine()} Processes for each cell, unless a table asks for fewer: ${PROCESSES}.`);
for (const { processes, rows, withTime } of tables) {
  const lines = await measureEach(rows, async (name) => {
    const results: Result[] = [];
    for (const { run } of hosts) results.push(await repeated(() => run(name) as Promise<Result>, processes));
    const times = ['(ns)', ...results.map(({ timings }) => figure(quantile(timings[0].times, 0.5)))];
    return [...(withTime ? [times] : []), ...speedUpsOf(results)].map((cells) => [name, ...cells]);
  });
  console.log(`\n${markdownTable(['work', 'peer', ...hosts.map(({ title }) => title)], lines.flat())}`);
}
close();
