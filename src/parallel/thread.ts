import { ArenaError, invalid } from '../arena/errors.js';
import { type Board, reviveFailure } from './board.js';
import type { Greeting, Setup } from './serve.js';

/** A `Worker` of Node or of a browser. */
export interface WorkerLike {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

interface Emitter {
  on?(type: string, listener: (payload: never) => void): void;
  addEventListener?(type: string, listener: (event: never) => void): void;
}

/** How long a closing worker gets to flush its output and end by itself. */
const GRACE_MS = 1000;

export function workerFailed(operation: string, what: string, cause?: unknown): ArenaError {
  return new ArenaError('WORKER_FAILED', `${operation}: ${what}`, cause === undefined ? undefined : { cause });
}

/** Waits for a promise, but no longer than `ms`. Resolves to false if the time ran out. */
export async function within(ms: number, promise: Promise<unknown>): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const limit = new Promise<boolean>((resolve) => {
    if (ms < 2 ** 31) timer = setTimeout(resolve, ms, false);
  });
  return Promise.race([promise.then(() => true), limit]).finally(() => clearTimeout(timer));
}

/** The caller's side of one worker's life. */
export class Thread {
  /** Rejects if the worker ends or fails before it serves. */
  readonly ready: Promise<void>;
  private readonly worker: WorkerLike;
  private readonly exited: Promise<unknown>;

  constructor(worker: WorkerLike, board: Board, setup: Setup) {
    if (typeof worker?.terminate !== 'function')
      throw invalid('Workers.start', 'the result of spawn', 'a Worker', worker);
    const emitter = worker as Emitter;
    this.worker = worker;
    this.exited = new Promise((resolve) =>
      emitter.on === undefined ? resolve(undefined) : emitter.on('exit', resolve),
    );
    this.ready = new Promise((resolve, reject) => {
      const end = (what: string, cause?: unknown): void => {
        board.reportDead(setup.seat);
        reject(workerFailed('Workers.start', `a worker ${what}`, cause));
      };
      const fail = (cause: { message?: string }): void =>
        end(`failed to start: ${cause?.message ?? 'its script did not load'}`, cause);
      const hear = (greeting: Greeting | undefined): void => {
        if (greeting?.flatarena === 'hello') worker.postMessage(setup);
        else if (greeting?.flatarena === 'ready') resolve();
        else if (greeting?.flatarena === 'failed') fail(reviveFailure(greeting.failure));
      };
      if (emitter.on === undefined) {
        emitter.addEventListener?.('message', (event: { data?: Greeting }) => hear(event.data));
        emitter.addEventListener?.('error', fail);
      } else {
        emitter.on('message', hear);
        emitter.on('error', fail);
        emitter.on('exit', () => end('exited before it served; its file must call serve'));
      }
      // A browser has no event for this, and a blocked caller would not hear Node's.
      const terminate = worker.terminate.bind(worker);
      worker.terminate = () => {
        end('was terminated');
        return terminate();
      };
    });
    // Only the first failure among the workers is awaited.
    this.ready.catch(() => {});
  }

  /** Ends the worker: at once, or after it has had time to end by itself. */
  async stop(isGraceful: boolean): Promise<void> {
    if (isGraceful) await within(GRACE_MS, this.exited);
    await within(GRACE_MS, Promise.resolve(this.worker.terminate()));
  }
}
