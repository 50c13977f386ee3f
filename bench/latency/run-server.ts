// Serves on the loopback address until its parent has had enough, and reports its collections.
import type { AddressInfo } from 'node:net';
import { GCProfiler } from 'node:v8';
import { createTelemetryServer } from '../../examples/telemetry/server.js';
import { collectionsOf } from './figures.js';
import { plainServer } from './plain-versions.js';

const server =
  process.argv[2] === 'plain'
    ? plainServer()
    : createTelemetryServer({ maxNames: 10_000, maxBodyBytes: 1 << 18, maxRequests: 16 });
const profiler = new GCProfiler();
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('message', (message) => (message === 'start' ? profiler.start() : process.send?.(collectionsOf(profiler))));
process.on('disconnect', () => process.exit());
