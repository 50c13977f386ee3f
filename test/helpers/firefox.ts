import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export const FIREFOX: string = process.env.FIREFOX ?? 'firefox-esr';

/** Keeps Firefox off the network: whatever it still tries goes to the page's own server, which has nothing for it. */
function preferences({ hostname, port }: URL): string {
  const proxies = ['http', 'ssl'].flatMap((scheme) => [
    [`network.proxy.${scheme}`, hostname],
    [`network.proxy.${scheme}_port`, Number(port)],
  ]);
  return [
    ...proxies,
    ...Object.entries({
      'network.proxy.type': 1,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.dns.disablePrefetch': true,
      'network.trr.mode': 5,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'app.update.enabled': false,
      'app.normandy.enabled': false,
      'browser.safebrowsing.malware.enabled': false,
      'browser.safebrowsing.phishing.enabled': false,
      'datareporting.policy.dataSubmissionEnabled': false,
      'datareporting.healthreport.uploadEnabled': false,
      'toolkit.telemetry.enabled': false,
      'dom.max_script_run_time': 0,
      'devtools.console.stdout.content': true,
    }),
  ]
    .map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`)
    .join('\n');
}

/** Opens a page in a new Firefox, and resolves to what it first logs after "result ", as JSON. */
export async function resultInFirefox(url: string, timeoutMs = 350_000): Promise<unknown> {
  const profile = await mkdtemp(join(tmpdir(), 'flatarena-'));
  await writeFile(join(profile, 'user.js'), preferences(new URL(url)));
  const firefox = spawn(FIREFOX, ['--headless', '--no-remote', '--profile', profile, url], {
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: timeoutMs,
  });
  await once(firefox, 'spawn');
  const closed = once(firefox, 'close');
  try {
    for await (const line of createInterface(firefox.stdout)) {
      const logged = /^console\.log: ("result .*")$/.exec(line)?.[1];
      if (logged !== undefined) return JSON.parse(JSON.parse(logged).slice('result '.length));
      if (line.startsWith(`JavaScript error: ${new URL(url).origin}`)) throw new Error(line);
    }
    throw new Error(`Firefox ended with no result for ${url}`);
  } finally {
    firefox.kill();
    firefox.stdout.resume();
    await closed;
    await rm(profile, { recursive: true, maxRetries: 5 });
  }
}
