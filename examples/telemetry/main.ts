// npm run example:server [-- PORT]
import type { AddressInfo } from 'node:net';
import { createTelemetryServer } from './server.js';

const server = createTelemetryServer({ maxNames: 10_000, maxBodyBytes: 1 << 18, maxRequests: 16 });
server.on('error', ({ message }) => {
  console.error(message);
  process.exit(1);
});
server.listen(Number(process.argv[2] ?? 8125), '127.0.0.1', () => {
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/metrics`;
  console.log(`Listening. Try:\n  curl --data-binary 'cpu.load 0.25' ${url}\n  curl ${url}`);
});
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close());
