// Output that may fail, as when its reader goes away or the disk is full, without taking the server with it.
import type { Readable, Writable } from 'node:stream';

// An error that has no listener ends the process. `write` learns of it through its callback.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

/** Resolves when the stream has taken the bytes, or else with the reason why it did not. */
export function write(stream: Writable, bytes: Uint8Array): Promise<Error | undefined> {
  return new Promise((resolve) => stream.write(bytes, (error) => resolve(error ?? undefined)));
}

/** Copies the log to stdout. Unlike `pipe`, it reads on after an error, so that the logger can still finish. */
export async function forwardLog(log: Readable): Promise<void> {
  let hasWarned = false;
  for await (const lines of log) {
    const error = await write(process.stdout, lines);
    if (error === undefined || hasWarned) continue;
    hasWarned = true;
    console.error(`Dropping the log lines that stdout does not take: ${error.message}`);
  }
}
