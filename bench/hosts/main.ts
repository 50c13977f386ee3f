// npm run bench:hosts [-- ROWS HOSTS]: speed-ups on other hosts, from one bundle. Both filters are regular expressions.
import type { Result } from '../measure.js';
import { measureEach, namesMatching, quantile, repeated, speedUp } from '../results.js';
import { PORTABLE_SUITES } from '../suites/portable.js';
import { figure, markdownTable } from '../table.js';
import { hostsFor } from './hosts.js';

const HEADLINES = [
  '^cursors (records, \\w+, closure|(Columns|wrapped).* 24|10,000|array|packed|big-endian|code gen|No cursor: get(At)? and set(At)?, 9)',
  '^programs|^layouts|^vectorized vectorize,|WebAssembly, the particles in Columns|^snapshots|^rings|radixSort|comparator',
  'addScaledN, (100,000|1,024 f32)|generateN, 4,096|copyN, 32 B|fillN, 128|Pool|i32, get|f64, ensure',
].join('|');
const [rowFilter = HEADLINES, hostFilter = ''] = process.argv.slice(2);

const { close, hosts } = await hostsFor('run-row', hostFilter);

const rows = await measureEach(namesMatching(PORTABLE_SUITES, rowFilter), async (name) => {
  const results: Result[] = [];
  for (const { run } of hosts) results.push(await repeated(() => run(name) as Promise<Result>));
  // A peer may differ by host.
  const peers = new Set(results.flatMap(({ timings }) => timings.slice(1).map((peer) => peer.name)));
  const times = [name, '(nanoseconds)', ...results.map(({ timings }) => figure(quantile(timings[0].times, 0.5)))];
  const speedUps = [...peers].map((peer) => [
    '',
    peer,
    ...results.map(({ timings }) => {
      const theirs = timings.find((timing) => timing.name === peer);
      return theirs === undefined ? '' : speedUp(timings[0].times, theirs.times).text;
    }),
  ]);
  return [times, ...speedUps];
});
close();
console.log(markdownTable(['work', 'peer', ...hosts.map(({ title }) => title)], rows.flat()));
