import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Arena, copyIn, MessageRing, TextWriter, u8 } from 'flatarena';
import { createMetrics, metricsBytes, requestBytes } from './metrics.js';

export interface Limits {
  readonly maxNames: number;
  readonly maxBodyBytes: number;
  /** How many bodies may be on their way at once. */
  readonly maxRequests: number;
}

const LOG_BYTES = 1 << 16;
const ANSWER_BYTES = 1 << 14;

/** POST /metrics takes lines of "name value", all or none. GET /metrics gives the totals. All memory is reserved here. */
export function createTelemetryServer({ maxNames, maxBodyBytes, maxRequests }: Limits): Server {
  const perRequest = requestBytes(maxBodyBytes);
  const arena = new Arena(metricsBytes(maxNames) + maxRequests * (perRequest + 128) + LOG_BYTES + ANSWER_BYTES + 2048, {
    shared: true,
  });
  const bytes = arena.view(u8);
  const metrics = createMetrics(arena, maxNames);
  const idleArenas = Array.from({ length: maxRequests }, () => arena.child(perRequest));
  const log = new MessageRing(arena, LOG_BYTES);
  const logLine = new TextWriter(arena, 128);
  new Worker(new URL('logger.js', import.meta.url), { workerData: { shared: arena.share(), offset: log.offset } });
  // An answer is written in one go, so requests can share the writer. A socket takes its time, and so gets a copy.
  let answering: ServerResponse | undefined;
  const writer = new TextWriter(arena, ANSWER_BYTES, {
    sink: (text, length) => answering?.write(text.slice(0, length)),
  });

  function begin(response: ServerResponse, status: number): TextWriter {
    answering = response.writeHead(status, {
      'content-type': 'application/json',
      ...(status === 503 && { 'retry-after': '1' }),
    });
    return writer;
  }

  function finish(response: ServerResponse, bodyBytes: number): void {
    response.end(writer.bytes.slice(0, writer.length));
    writer.clear();
    logLine.clear();
    logLine
      .integer(Date.now())
      .text(' ')
      .text(response.req.method ?? '')
      .text(' ')
      .integer(response.statusCode)
      .text(' ')
      .integer(bodyBytes)
      .text('\n');
    log.writeFrom(arena, logLine.first, logLine.length);
  }

  function refuse(response: ServerResponse, status: number, reason: string): void {
    begin(response, status).text('{"error":').json(reason).text('}\n');
    finish(response, 0);
  }

  function receive(request: IncomingMessage, response: ServerResponse, own: Arena): void {
    // Allocations with an alignment of 1 follow each other, so the chunks join up, wherever they were cut.
    const first = own.allocUnsafe(0, 1);
    const giveBack = (): void => {
      request.off('data', onData).off('end', onEnd).off('close', giveBack);
      own.reset();
      idleArenas.push(own);
    };
    const onData = (chunk: Buffer): void => {
      if (own.used + chunk.length <= maxBodyBytes) {
        copyIn(bytes, chunk, own.allocUnsafe(chunk.length, 1));
        return;
      }
      giveBack();
      refuse(response, 413, `a body may have ${maxBodyBytes} bytes; send it in parts`);
    };
    const onEnd = (): void => {
      const size = own.used;
      const outcome = metrics.ingest(own, first, first + size);
      giveBack();
      if (typeof outcome === 'number') {
        begin(response, 200).text('{"accepted":').integer(outcome).text('}\n');
        finish(response, size);
      } else {
        refuse(response, outcome.status, outcome.reason);
      }
    };
    request.on('data', onData).on('end', onEnd).on('close', giveBack);
  }

  const server = createServer({ requestTimeout: 30_000, headersTimeout: 10_000 }, (request, response) => {
    if (request.url?.split('?')[0] !== '/metrics') return refuse(response, 404, 'the only path is /metrics');
    if (request.method === 'GET') {
      metrics.report(begin(response, 200));
      return finish(response, 0);
    }
    if (request.method !== 'POST') return refuse(response.setHeader('allow', 'GET, POST'), 405, 'use GET or POST');
    const own = idleArenas.pop();
    return own === undefined
      ? refuse(response, 503, 'every request arena is in use; try again')
      : receive(request, response, own);
  });
  return server.on('close', async () => {
    while (!log.writeText('')) await sleep(10);
  });
}
