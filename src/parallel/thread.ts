import { ArenaError, invalid } from '../arena/errors.js';
import { type Board, reviveFailure, Stage } from './board.js';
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
/** How long a terminated worker gets to stop. Chromium lets it run for two seconds, and no host cuts a built-in short. */
export const STOP_MS = 10_000;
const POLL_MS = 4;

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

/** Node has Web Locks too, but does not free those of a terminated worker. */
function newLockName(): string | undefined {
  const { navigator } = globalThis;
  if (navigator?.locks === undefined || navigator.userAgent.startsWith('Node.js')) return undefined;
  return `flatarena-${crypto.randomUUID()}`;
}

/**
 * The caller's side of one worker's life. No host's `terminate` stops a worker at once, and each has its own sign
 * that the thread is gone:
 *
 * - worker_threads: `exit`. Deno emits that as soon as it is asked to terminate, so there a port that the worker keeps.
 * - Bun's web workers: `close`.
 * - other web workers: a Web Lock that the worker holds.
 */
export class Thread {
  /** Rejects if the worker ends or fails before it serves. */
  readonly ready: Promise<void>;
  private readonly worker: WorkerLike;
  private readonly board: Board;
  private readonly seat: number;
  private readonly isWebWorker: boolean;
  private readonly lock: string | undefined;
  private readonly gone: Promise<void>;
  private markGone!: () => void;
  private lifeline: MessagePort | undefined;

  constructor(worker: WorkerLike, board: Board, setup: Setup) {
    if (typeof worker?.terminate !== 'function')
      throw invalid('Workers.start', 'the result of spawn', 'a Worker', worker);
    const emitter = worker as Emitter;
    const isDeno = 'Deno' in globalThis;
    this.worker = worker;
    this.board = board;
    this.seat = setup.seat;
    this.isWebWorker = emitter.on === undefined;
    // Deno interrupts a thread of worker_threads only if it holds a lock, but frees that lock too early to prove anything.
    this.lock = this.isWebWorker || isDeno ? newLockName() : undefined;
    this.gone = new Promise((resolve) => {
      this.markGone = resolve;
    });
    this.ready = new Promise((resolve, reject) => {
      let isTerminated = false;
      const end = (what: string, cause?: unknown): void => {
        board.reportDead(setup.seat);
        reject(workerFailed('Workers.start', `a worker ${what}`, cause));
      };
      const fail = (cause: { message?: string }): void =>
        end(`failed to start: ${cause?.message ?? 'its script did not load'}`, cause);
      const hear = (greeting: Greeting | undefined): void => {
        if (greeting?.flatarena === 'hello' && !isTerminated) this.send(setup, isDeno && !this.isWebWorker);
        else if (greeting?.flatarena === 'ready') resolve();
        else if (greeting?.flatarena === 'failed') fail(reviveFailure(greeting.failure));
      };
      if (emitter.on === undefined) {
        emitter.addEventListener?.('message', (event: { data?: Greeting }) => hear(event.data));
        emitter.addEventListener?.('error', (event: Partial<ErrorEvent>) => {
          // Otherwise the host reports it as uncaught, and Deno ends the process.
          event.preventDefault?.();
          fail(event);
        });
        emitter.addEventListener?.('close', this.markGone);
      } else {
        emitter.on('message', hear);
        emitter.on('error', fail);
        emitter.on('exit', () => {
          end('exited before it served; its file must call serve');
          if (!isDeno || (!isTerminated && board.stageOf(setup.seat) === Stage.Left)) this.markGone();
        });
      }
      // A browser has no event for this, and a blocked caller would not hear Node's.
      const terminate = worker.terminate.bind(worker);
      worker.terminate = () => {
        isTerminated = true;
        end('was terminated');
        return terminate();
      };
    });
    // Only the first failure among the workers is awaited.
    this.ready.catch(() => {});
  }

  terminate(): unknown {
    return this.worker.terminate();
  }

  /**
   * Ends the worker of a closed board: at once, or after it has had time to end by itself. Resolves to whether it is
   * known to write no more. `round` is the last that had work.
   */
  async stop(isGraceful: boolean, round: number): Promise<boolean> {
    if (isGraceful && !this.isWebWorker) await within(GRACE_MS, this.gone);
    const terminated = within(GRACE_MS, Promise.resolve(this.terminate()));
    const [hasStopped] = await Promise.all([this.awaitProof(round), terminated]);
    this.lifeline?.close();
    return hasStopped;
  }

  private send(setup: Setup, needsLifeline: boolean): void {
    if (!needsLifeline) {
      this.worker.postMessage({ ...setup, lock: this.lock });
      return;
    }
    const { port1, port2 } = new MessageChannel();
    this.lifeline = port1;
    port1.addEventListener('close', this.markGone);
    port1.start();
    (this.worker as Worker).postMessage({ ...setup, lock: this.lock, lifeline: port2 }, [port2]);
  }

  /** The host's word comes first, since it also covers the promises and timers that a job has left behind. */
  private async awaitProof(round: number): Promise<boolean> {
    const { board, lock, seat } = this;
    if (board.stageOf(seat) === Stage.Outside) return true;
    if (!this.isWebWorker || 'Bun' in globalThis) return within(STOP_MS, this.gone);
    if (lock === undefined || !board.holdsLock(seat)) return this.awaitReport(round);
    const request = new AbortController();
    const freed = navigator.locks.request(lock, { signal: request.signal }, () => {});
    return within(STOP_MS, freed)
      .catch(() => this.awaitReport(round))
      .finally(() => request.abort());
  }

  /** For a host that gives no sign. A worker that it killed in a job never reports, and so counts as running. */
  private async awaitReport(round: number): Promise<boolean> {
    const { board, seat } = this;
    const deadline = performance.now() + STOP_MS;
    for (;;) {
      const stage = board.stageOf(seat);
      if (stage === Stage.Left || (stage === Stage.Serving && board.hasFinished(seat, round))) return true;
      if (performance.now() > deadline) return false;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
