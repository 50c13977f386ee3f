import { invalid } from '../support/errors.js';
import { type ControlBlock, Stage } from './control-block.js';
import { reviveFailure, workerFailed } from './failures.js';
import type { Setup, WorkerMessage } from './serve.js';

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
/** How long a terminated worker gets to stop. Chromium lets it run two seconds, and no host interrupts a built-in. */
export const STOP_MS = 10_000;
const POLL_MS = 4;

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
  private readonly index: number;
  private readonly isWebWorker: boolean;
  private readonly lock: string | undefined;
  private readonly gone: Promise<void>;
  private markGone!: () => void;
  private exitPort: MessagePort | undefined;

  constructor(
    private readonly worker: WorkerLike,
    private readonly control: ControlBlock,
    setup: Setup,
  ) {
    if (typeof worker?.terminate !== 'function')
      throw invalid('Workers.start', 'the result of spawn', 'a Worker', worker);
    const emitter = worker as Emitter;
    const isDeno = 'Deno' in globalThis;
    this.index = setup.index;
    this.isWebWorker = emitter.on === undefined;
    // Deno interrupts a worker_threads thread only if it holds a lock, but frees that too early to prove an exit.
    this.lock = this.isWebWorker || isDeno ? newLockName() : undefined;
    this.gone = new Promise((resolve) => {
      this.markGone = resolve;
    });
    this.ready = new Promise((resolve, reject) => {
      let isTerminated = false;
      const end = (what: string, cause?: unknown): void => {
        control.reportDead(setup.index);
        reject(workerFailed('Workers.start', `a worker ${what}`, cause));
      };
      const fail = (cause: { message?: string }): void =>
        end(`failed to start: ${cause?.message ?? 'its script did not load'}`, cause);
      const onMessage = (message: WorkerMessage | undefined): void => {
        if (message?.flatarena === 'hello' && !isTerminated) this.send(setup, isDeno && !this.isWebWorker);
        else if (message?.flatarena === 'ready') resolve();
        else if (message?.flatarena === 'failed') fail(reviveFailure(message.failure));
      };
      if (emitter.on === undefined) {
        emitter.addEventListener?.('message', (event: { data?: WorkerMessage }) => onMessage(event.data));
        emitter.addEventListener?.('error', (event: Partial<ErrorEvent>) => {
          // Otherwise the host reports it as uncaught, and Deno ends the process.
          event.preventDefault?.();
          fail(event);
        });
        emitter.addEventListener?.('close', this.markGone);
      } else {
        emitter.on('message', onMessage);
        emitter.on('error', fail);
        emitter.on('exit', () => {
          end('exited before it served; its file must call serve');
          if (!isDeno || (!isTerminated && control.stageOf(setup.index) === Stage.Left)) this.markGone();
        });
      }
      // A browser has no event for termination, and a blocked caller would not receive Node's.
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

  // Ends the worker once the control block is closed: at once, or after it has had time to end by itself. Resolves to
  // whether it is known to write no more. `round` is the last that had work.
  async stop(isGraceful: boolean, round: number): Promise<boolean> {
    if (isGraceful && !this.isWebWorker) await within(GRACE_MS, this.gone);
    const terminated = within(GRACE_MS, Promise.resolve(this.terminate()));
    const [hasStopped] = await Promise.all([this.awaitExit(round), terminated]);
    this.exitPort?.close();
    return hasStopped;
  }

  private send(setup: Setup, needsExitPort: boolean): void {
    if (!needsExitPort) {
      this.worker.postMessage({ ...setup, lock: this.lock });
      return;
    }
    const { port1, port2 } = new MessageChannel();
    this.exitPort = port1;
    port1.addEventListener('close', this.markGone);
    port1.start();
    (this.worker as Worker).postMessage({ ...setup, lock: this.lock, exitPort: port2 }, [port2]);
  }

  /** The host's own signal is preferred, since it also covers the promises and timers that a job has left behind. */
  private async awaitExit(round: number): Promise<boolean> {
    const { control, lock, index } = this;
    if (control.stageOf(index) === Stage.Outside) return true;
    if (!this.isWebWorker || 'Bun' in globalThis) return within(STOP_MS, this.gone);
    if (lock === undefined || !control.holdsLock(index)) return this.awaitReport(round);
    const request = new AbortController();
    const freed = navigator.locks.request(lock, { signal: request.signal }, () => {});
    return within(STOP_MS, freed)
      .catch(() => this.awaitReport(round))
      .finally(() => request.abort());
  }

  /** For a host with no exit signal. A worker that was killed during a job never reports, and so counts as running. */
  private async awaitReport(round: number): Promise<boolean> {
    const { control, index } = this;
    const deadline = performance.now() + STOP_MS;
    for (;;) {
      const stage = control.stageOf(index);
      if (stage === Stage.Left || (stage === Stage.Serving && control.hasFinished(index, round))) return true;
      if (performance.now() > deadline) return false;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
