// npm run bench:hosts [-- ROWS HOSTS]: speed-ups on other hosts, from one bundle. Both filters are regular expressions.
import { execFileSync } from 'node:child_process';
import { ISOLATION } from '../../examples/vite.config.js';
import { FIREFOX, resultInFirefox } from '../../test/helpers/firefox.js';
import { bundle, CHROMIUM, launchChromium, RUNTIMES, resultOfPage, serveFolder } from '../../test/helpers/hosts.js';
import type { Result } from '../measure.js';
import { measureEach, namesMatching, repeated, resultOfProcess, speedUp } from '../results.js';
import { PORTABLE_SUITES } from '../suites/portable.js';
import { markdownTable } from '../table.js';

const HEADLINES = [
  '^cursors (records, \\w+, closure|(Columns|wrapped).* 24|10,000|array|packed|big-endian|code gen|No cursor: get(At)? and set(At)?, 9)',
  '^programs|^layouts|^vectorized vectorize,|WebAssembly, the particles in Columns|^snapshots|^rings|radixSort|comparator',
  'addScaledN, (100,000|1,024 f32)|generateN, 4,096|copyN, 32 B|fillN, 128|Pool|i32, get|f64, ensure',
].join('|');
const [rowFilter = HEADLINES, hostFilter = ''] = process.argv.slice(2);

const script = await bundle('build/bench/hosts/run-row.js', 'build/hosts/run-row.js');
const server = await serveFolder('build/hosts', ISOLATION);
const pageOf = (row: string): string => `${server.url}/run-row?${encodeURIComponent(row)}`;

async function inChromium(row: string): Promise<unknown> {
  const browser = await launchChromium();
  return resultOfPage(browser, pageOf(row)).finally(() => browser.close());
}

function host(
  name: string,
  command: string,
  measureOnce = async (row: string): Promise<unknown> => resultOfProcess(command, [script, row]),
) {
  const version = /\d+\.\d+/.exec(execFileSync(command, ['--version'], { encoding: 'utf8', stdio: 'pipe' }));
  return { title: `${name} ${version}`, measureOnce };
}

const hosts = [
  host('Node', process.execPath),
  host('Node', RUNTIMES['Node 24'][0]),
  host('Bun', RUNTIMES.Bun[0]),
  host('Chromium', CHROMIUM, inChromium),
  host('Firefox', FIREFOX, (row) => resultInFirefox(pageOf(row))),
].filter(({ title }) => new RegExp(hostFilter, 'i').test(title));

const rows = await measureEach(namesMatching(PORTABLE_SUITES, rowFilter), async (name) => {
  const results: Result[] = [];
  for (const { measureOnce } of hosts) results.push(await repeated(() => measureOnce(name) as Promise<Result>));
  // A peer may differ by host.
  const peers = new Set(results.flatMap(({ timings }) => timings.slice(1).map((peer) => peer.name)));
  return [...peers].map((peer, index) => [
    index === 0 ? name : '',
    peer,
    ...results.map(({ timings }) => {
      const theirs = timings.find((timing) => timing.name === peer);
      return theirs === undefined ? '' : speedUp(timings[0].times, theirs.times).text;
    }),
  ]);
});
server.close();
console.log(markdownTable(['work', 'peer', ...hosts.map(({ title }) => title)], rows.flat()));
