// npm run bench:hosts: the headline speed-ups on Node 24, Bun and Chromium, from one bundle.
import { execFileSync } from 'node:child_process';
import { ISOLATION } from '../../examples/vite.config.js';
import { bundle, launchChromium, RUNTIMES, resultOfPage, serveFolder } from '../../test/support/hosts.js';
import type { Result } from '../measure.js';
import { figure, markdownTable } from '../table.js';

const script = await bundle('build/bench/hosts/headlines.js', 'build/hosts/headlines.js');
const columns = new Map<string, Result[]>();

for (const name of ['Node 24', 'Bun'] as const) {
  const [command] = RUNTIMES[name];
  const version = execFileSync(command, ['--version'], { encoding: 'utf8' }).trim().replace('v', '');
  columns.set(
    `${name.split(' ')[0]} ${version}`,
    JSON.parse(execFileSync(command, [script], { encoding: 'utf8' }).slice('result '.length)),
  );
}
const [browser, server] = await Promise.all([launchChromium(), serveFolder('build/hosts', ISOLATION)]);
columns.set(
  `Chromium ${browser.version().split('.')[0]}`,
  (await resultOfPage(browser, `${server.url}/headlines`)) as Result[],
);
await browser.close();
server.close();

const hosts = [...columns.values()];
const rows = hosts[0].flatMap(({ name, peers }, row) =>
  peers.map((peer, index) => [
    index === 0 ? name : '',
    peer.name,
    ...hosts.map((results) => `${figure(results[row].peers[index].time / results[row].flatarena)}×`),
  ]),
);
console.log(markdownTable(['work', 'peer', ...columns.keys()], rows));
