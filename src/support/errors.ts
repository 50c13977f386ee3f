/** Why a call was refused. Later releases may add codes. */
export type ArenaErrorCode =
  | 'OUT_OF_MEMORY'
  | 'OUT_OF_BOUNDS'
  | 'OVERLAP'
  | 'UNTERMINATED'
  | 'INVALID_ARGUMENT'
  | 'STALE_MARK'
  | 'STALE_HANDLE'
  | 'DETACHED'
  | 'CORRUPT_SNAPSHOT'
  | 'NOT_OWNER'
  | 'WORKER_FAILED'
  | 'UNSUPPORTED';

/** A longer line of a message, such as one with the name of a huge struct, is cut in the middle. */
const MAX_LINE_LENGTH = 600;

function shortened(line: string): string {
  const half = MAX_LINE_LENGTH / 2;
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, half)} … ${line.slice(-half)}` : line;
}

/**
 * What every refused call throws, before it has written anything. Two codes apply to almost every call, and are not
 * repeated there. `DETACHED` means that the arena's buffer was transferred, shrunk or replaced. `INVALID_ARGUMENT`
 * means an argument of the wrong type or form, such as a fractional offset, a `last` before `first`, or a text too long
 * for its `chars`. Debug mode adds checks to every access, which throw `OUT_OF_BOUNDS`, `STALE_HANDLE` or
 * `INVALID_ARGUMENT`.
 */
export class ArenaError extends Error {
  /** The cause, for a program to test. The message is for people. */
  readonly code: ArenaErrorCode;

  /** An error with a `code`, a `message` and a cause in `options`. Allocates the error. Never throws. */
  constructor(code: ArenaErrorCode, message: string, options?: { cause?: unknown }) {
    super(typeof message === 'string' ? message.replace(/.+/g, shortened) : message, options);
    this.name = 'ArenaError';
    this.code = code;
  }
}

export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return `an instance of ${value.constructor?.name ?? 'Object'}`;
  return String(value);
}

export function invalid(operation: string, what: string, expected: string, actual: unknown): ArenaError {
  return new ArenaError('INVALID_ARGUMENT', `${operation}: ${what} must be ${expected}, but is ${show(actual)}`);
}

export function detached(operation: string, options?: { cause?: unknown }): ArenaError {
  return new ArenaError(
    'DETACHED',
    `${operation}: the arena's buffer was transferred, shrunk or replaced by memory.grow(); call arena.rewrap() after memory.grow(), and otherwise wrap the new buffer`,
    options,
  );
}

export function notOwner(operation: string): ArenaError {
  return new ArenaError(
    'NOT_OWNER',
    `${operation}: only the thread that made a shared arena may allocate, release or intern in it; do this there, and pass the offset`,
  );
}
