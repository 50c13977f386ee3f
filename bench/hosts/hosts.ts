// Runs one bundle on each of five hosts, in a fresh process or browser each time.
import { execFileSync } from 'node:child_process';
import { ISOLATION } from '../../examples/vite.config.js';
import { FIREFOX, resultInFirefox } from '../../test/helpers/firefox.js';
import { bundle, CHROMIUM, launchChromium, RUNTIMES, resultOfPage, serveFolder } from '../../test/helpers/hosts.js';
import { resultOfProcess } from '../results.js';

interface Host {
  readonly title: string;
  /** What the script logs when it is given `task`. */
  run(task: string): Promise<unknown>;
}

/** The hosts whose title matches `filter`, for the script `name` of this folder. */
export async function hostsFor(name: string, filter: string): Promise<{ hosts: Host[]; close(): void }> {
  const script = await bundle(`build/bench/hosts/${name}.js`, `build/hosts/${name}.js`);
  const server = await serveFolder('build/hosts', ISOLATION);
  const pageOf = (task: string): string => `${server.url}/${name}?${encodeURIComponent(task)}`;
  const inChromium = async (task: string): Promise<unknown> => {
    const browser = await launchChromium();
    return resultOfPage(browser, pageOf(task)).finally(() => browser.close());
  };
  const host = (
    kind: string,
    command: string,
    run: Host['run'] = async (task) => resultOfProcess(command, [script, task]),
  ): Host => {
    const version = /\d+\.\d+/.exec(execFileSync(command, ['--version'], { encoding: 'utf8', stdio: 'pipe' }));
    return { title: `${kind} ${version}`, run };
  };
  const hosts = [
    host('Node', process.execPath),
    host('Node', RUNTIMES['Node 24'][0]),
    host('Bun', RUNTIMES.Bun[0]),
    host('Chromium', CHROMIUM, inChromium),
    host('Firefox', FIREFOX, (task) => resultInFirefox(pageOf(task))),
  ];
  return { hosts: hosts.filter(({ title }) => new RegExp(filter, 'i').test(title)), close: server.close };
}
