import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { write } from './output.js';
import { createTelemetryServer, DEFAULT_TIMEOUT_MS } from './server.js';

const USAGE = 'npm run example:server -- [PORT] [--timeout SECONDS] [--grace SECONDS] [--flush SECONDS]';

interface Settings {
  readonly port: number;
  readonly timeoutMs: number;
  /** How long requests may go on after a signal. */
  readonly graceMs: number;
  /** How long the log and the totals may take after that. */
  readonly flushMs: number;
}

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function milliseconds(option: string, text: string | undefined, fallback: number): number {
  if (text === undefined) return fallback;
  const seconds = Number(text);
  if (!(seconds >= 0.001 && seconds <= 86_400))
    throw new Error(`${option} takes 0.001 to 86400 seconds, not "${text}"`);
  return Math.round(seconds * 1000);
}

function readSettings(): Settings {
  try {
    const { values, positionals } = parseArgs({
      options: { timeout: { type: 'string' }, grace: { type: 'string' }, flush: { type: 'string' } },
      allowPositionals: true,
    });
    const port = positionals.length === 0 ? '8125' : positionals.join(' ');
    if (!/^\d+$/.test(port) || Number(port) > 65_535) throw new Error(`the port must be 0 to 65535, not "${port}"`);
    return {
      port: Number(port),
      timeoutMs: milliseconds('--timeout', values.timeout, DEFAULT_TIMEOUT_MS),
      graceMs: milliseconds('--grace', values.grace, 5000),
      flushMs: milliseconds('--flush', values.flush, 2000),
    };
  } catch (error) {
    return fail(`${(error as Error).message}\nusage: ${USAGE}`);
  }
}

const { port, timeoutMs, graceMs, flushMs } = readSettings();
const server = createTelemetryServer({ maxNames: 10_000, maxBodyBytes: 1 << 18, maxRequests: 16, timeoutMs });
server.on('error', ({ message }) => fail(message));
server.listen(port, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/metrics`;
  console.log(`Listening. Try:\n  curl --data-binary 'cpu.load 0.25' ${url}\n  curl ${url}`);
});

// The listeners stay, so that a second signal does not lose the totals. Under npm, one Ctrl-C can arrive twice.
await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
console.error(`Shutting down. Requests have ${graceMs / 1000} s to finish.`);
await server.shutDown(graceMs);
// A reader that has stopped reading would keep the process alive for ever.
setTimeout(() => fail(`The log and the totals were not all written within ${flushMs / 1000} s.`), flushMs).unref();
await server.logWritten;
const totals = server.totals();
if ((await write(process.stdout, totals)) !== undefined) await write(process.stderr, totals);
