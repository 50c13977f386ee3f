/** What `closingOutcomes` gives on a host that can stop every worker. */
export const ALL_STOPPED = {
  idle: 'done; still',
  'idle, terminated': 'done; still',
  'async job': 'done; still',
  'long job, timed out': 'WORKER_FAILED; still',
  'endless job, timed out': 'WORKER_FAILED; still',
  'slow elements, timed out': 'WORKER_FAILED; still',
  'long job, terminated': 'WORKER_FAILED; still',
  'built-in, terminated': 'WORKER_FAILED; still',
  'loop of built-ins, terminated': 'WORKER_FAILED; still',
  'long factory, failed start': 'WORKER_FAILED; still',
  'endless factory, failed start': 'WORKER_FAILED; still',
};

/** The outcome of a case whose worker is not known to have stopped. */
export const NOT_STOPPED = 'WORKER_FAILED; WORKER_FAILED, may still write';
