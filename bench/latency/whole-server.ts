import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { type Contender, type Figures, percentiles } from './figures.js';
import { BODIES } from './workloads.js';

/** Posts `count` bodies, one after another, to a server in another process. The times are the client's. */
export async function measureServer(contender: Contender, count: number): Promise<Figures> {
  const server = fork(new URL('run-server.js', import.meta.url), [contender], {
    execArgv: ['--import', 'flatarena/register'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const [port] = await once(server, 'message');
  const agent = new Agent({ keepAlive: true });
  const times = new Float64Array(count);
  let outcome = 0;
  for (let index = -Math.ceil(count / 5); index < count; index++) {
    if (index === 0) server.send('start');
    const start = performance.now();
    const [response] = await once(
      request({ agent, host: '127.0.0.1', port, path: '/metrics', method: 'POST' }).end(BODIES[index & 63]),
      'response',
    );
    outcome += JSON.parse(Buffer.concat(await response.toArray()).toString()).accepted;
    if (index >= 0) times[index] = performance.now() - start;
  }
  server.send('stop');
  const [collections] = await once(server, 'message');
  agent.destroy();
  server.disconnect();
  return { ...collections, times: percentiles(times), outcome };
}
