import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Arena, copyIn, MessageRing, TextWriter, u8 } from 'flatarena';
import { createMetrics, metricsBytes, requestBytes } from './metrics.js';
import { forwardLog } from './output.js';

export interface Limits {
  readonly maxNames: number;
  readonly maxBodyBytes: number;
  /** How many bodies may be on their way at once. */
  readonly maxRequests: number;
  /** How long a body may take from its headers to its end, however steadily it trickles. */
  readonly timeoutMs?: number;
}

export interface TelemetryServer extends Server {
  /** Takes no more connections, and cuts those that are left after `graceMs`. */
  shutDown(graceMs: number): Promise<void>;
  /** Resolves when the server has closed and its log is written. */
  readonly logWritten: Promise<void>;
  /** What GET /metrics would answer. */
  totals(): Buffer;
}

/** What one upload needs. */
interface Slot {
  readonly own: Arena;
  readonly deadline: NodeJS.Timeout;
  /** Refuses the upload that has this slot, if one does. */
  cutOff: ((status: number, reason: string) => void) | undefined;
}

export const DEFAULT_TIMEOUT_MS = 10_000;
const LOG_BYTES = 1 << 16;
const ANSWER_BYTES = 1 << 14;

/** POST /metrics takes lines of "name value", all or none. GET /metrics gives the totals. All memory is reserved here. */
export function createTelemetryServer(limits: Limits): TelemetryServer {
  const { maxNames, maxBodyBytes, maxRequests, timeoutMs = DEFAULT_TIMEOUT_MS } = limits;
  const perRequest = requestBytes(maxBodyBytes);
  const arena = new Arena(metricsBytes(maxNames) + maxRequests * (perRequest + 128) + LOG_BYTES + ANSWER_BYTES + 2048, {
    shared: true,
  });
  const bytes = arena.view(u8);
  const metrics = createMetrics(arena, maxNames);
  const slots = Array.from({ length: maxRequests }, () => {
    const expire = (): void => slot.cutOff?.(408, `a body must arrive within ${timeoutMs / 1000} s`);
    const slot: Slot = {
      own: arena.child(perRequest),
      deadline: setTimeout(expire, timeoutMs).unref(),
      cutOff: undefined,
    };
    return slot;
  });
  const idleSlots = [...slots];
  const log = new MessageRing(arena, LOG_BYTES);
  const logLine = new TextWriter(arena, 128);
  const logger = new Worker(new URL('logger.js', import.meta.url), {
    workerData: { shared: arena.share(), offset: log.offset },
    stdout: true,
  });
  // An answer is written in one go, so requests can share the writer. A socket takes its time, and so gets a copy.
  let answering: { write(chunk: Uint8Array): unknown } | undefined;
  const writer = new TextWriter(arena, ANSWER_BYTES, {
    sink: (text, length) => answering?.write(text.slice(0, length)),
  });

  function begin(response: ServerResponse, status: number): TextWriter {
    answering = response.writeHead(status, {
      'content-type': 'application/json',
      ...(status === 503 && { 'retry-after': '1' }),
      // A connection that is kept alive would use up the whole grace period.
      ...(!server.listening && { connection: 'close' }),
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

  function receive(request: IncomingMessage, response: ServerResponse, slot: Slot): void {
    const { own } = slot;
    // Allocations with an alignment of 1 follow each other, so the chunks join up, wherever they were cut.
    const first = own.allocUnsafe(0, 1);
    const giveBack = (): void => {
      request.off('data', onData).off('end', onEnd).off('close', giveBack);
      own.reset();
      slot.cutOff = undefined;
      idleSlots.push(slot);
    };
    slot.cutOff = (status, reason) => {
      giveBack();
      refuse(response.setHeader('connection', 'close'), status, reason);
    };
    slot.deadline.refresh();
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

  // These end the stalls that hold no arena. They are loose, so that an upload meets its own deadline first.
  const timeouts = { headersTimeout: timeoutMs, requestTimeout: 3 * timeoutMs, connectionsCheckingInterval: timeoutMs };
  const server: Server = createServer(timeouts, (request, response) => {
    if (request.url?.split('?')[0] !== '/metrics') return refuse(response, 404, 'the only path is /metrics');
    if (request.method === 'GET') {
      metrics.report(begin(response, 200));
      return finish(response, 0);
    }
    if (request.method !== 'POST') return refuse(response.setHeader('allow', 'GET, POST'), 405, 'use GET or POST');
    const slot = idleSlots.pop();
    return slot === undefined
      ? refuse(response, 503, 'every request arena is in use; try again')
      : receive(request, response, slot);
  });
  // For a client that does not read its answer.
  server.setTimeout(2 * timeoutMs);
  server.once('close', async () => {
    while (!log.writeText('')) await sleep(10);
  });

  async function shutDown(graceMs: number): Promise<void> {
    const grace = setTimeout(() => {
      for (const slot of slots) slot.cutOff?.(503, 'the server is shutting down');
      server.closeAllConnections();
    }, graceMs);
    await once(server.close(), 'close');
    clearTimeout(grace);
  }

  function totals(): Buffer {
    const chunks: Uint8Array[] = [];
    answering = { write: (chunk) => chunks.push(chunk) };
    metrics.report(writer);
    writer.flush();
    return Buffer.concat(chunks);
  }

  return Object.assign(server, { shutDown, totals, logWritten: forwardLog(logger.stdout) });
}
