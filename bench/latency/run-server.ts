// Serves on the loopback address until its parent has had enough, and reports its collections.

import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { GCProfiler } from 'node:v8';
import { createTelemetryServer } from '../../examples/telemetry/server.js';
import { expertMetrics } from '../compiled/expert-metrics.js';
import { type Contender, collectionsOf } from './figures.js';
import { plainMetrics, serverOf } from './plain-versions.js';

const SERVERS: Record<Contender, () => Server> = {
  flatarena: () => createTelemetryServer({ maxNames: 10_000, maxBodyBytes: 1 << 18, maxRequests: 16 }),
  'typed arrays': () => serverOf(expertMetrics(true)),
  'plain JS': () => serverOf(plainMetrics()),
};

const server = SERVERS[process.argv[2] as Contender]();
const profiler = new GCProfiler();
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('message', (message) => (message === 'start' ? profiler.start() : process.send?.(collectionsOf(profiler))));
process.on('disconnect', () => process.exit());
