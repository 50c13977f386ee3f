import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { FLAGS, type Phase, type Run, timesOf } from './figures.js';
import { BODIES } from './workloads.js';

/** Posts `count` bodies, one after another, to a server in another process. The times are the client's. */
export async function measureServer(contender: string, phase: Phase, count: number): Promise<Run> {
  const server = fork(new URL('run-server.js', import.meta.url), [contender, phase, String(count)], {
    execArgv: FLAGS,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const ask = (message: 'start' | 'stop') => {
    server.send(message);
    return once(server, 'message');
  };
  const [port] = await once(server, 'message');
  const agent = new Agent({ keepAlive: true });
  const times = new Float64Array(count);
  for (let index = phase === 'warm' ? -Math.ceil(count / 5) : 0; index < count; index++) {
    if (index === 0) await ask('start');
    const start = performance.now();
    const [response] = await once(
      request({ agent, host: '127.0.0.1', port, path: '/metrics', method: 'POST' }).end(BODIES[index & 63]),
      'response',
    );
    const { accepted } = JSON.parse(Buffer.concat(await response.toArray()).toString());
    if (index >= 0) times[index] = performance.now() - start;
    if (accepted !== 100) throw new Error(`${contender} accepted ${accepted} of 100 lines`);
  }
  const [report] = await ask('stop');
  agent.destroy();
  server.disconnect();
  await once(server, 'exit');
  return { ...report, ...timesOf(times) };
}
