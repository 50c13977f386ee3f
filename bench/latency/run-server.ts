// The one server that every contender runs in. It serves on the loopback address, and reports to its parent.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { GCProfiler } from 'node:v8';
import { useManyTypes } from '../many-types.js';
import { COUNTERS } from './counters.js';
import { needsManyTypes, type Phase } from './figures.js';

const [contender, phase, steps] = process.argv.slice(2) as [string, Phase, string];
if (needsManyTypes(phase, Number(steps))) useManyTypes();
const { ingest, total } = COUNTERS[contender]();

const server = createServer((request, response) => {
  const chunks: Buffer[] = [];
  request
    .on('data', (chunk) => chunks.push(chunk))
    .on('end', () => {
      const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      const accepted = ingest(body);
      response
        .writeHead(accepted < 0 ? 400 : 200, { 'content-type': 'application/json' })
        .end(JSON.stringify({ accepted }));
      console.log(`${Date.now()} ${request.method} ${response.statusCode} ${body.length}`);
    });
});
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));

const profiler = new GCProfiler();
process.on('message', (message) => {
  if (message === 'stop') {
    process.send?.({ collections: profiler.stop().statistics.length, outcome: total() });
    return;
  }
  if (phase === 'warm') globalThis.gc?.();
  profiler.start();
  process.send?.('started');
});
process.on('disconnect', () => process.exit());
