// What a job throws in one thread is thrown again in another, and crosses between them as text.
import { ArenaError, type ArenaErrorCode } from '../support/errors.js';

const MAX_TEXT_UNITS = 2048;
/** Room for a failure's four texts, cut to `MAX_TEXT_UNITS` each, with every character escaped. */
export const FAILURE_UNITS = 49_400;

/** The name, message, stack and code of anything that was thrown. */
export function describeFailure(thrown: unknown): string {
  let texts: unknown[];
  try {
    const { name = 'Error', message = String(thrown), stack = '', code = '' } = Object(thrown);
    texts = [name, message, stack, code].map((text) => String(text).slice(0, MAX_TEXT_UNITS));
  } catch {
    texts = ['Error', 'a value that cannot be shown was thrown', '', ''];
  }
  return JSON.stringify(texts);
}

export function reviveFailure(description: string): Error {
  const [name, message, stack, code] = JSON.parse(description) as string[];
  const error = name === 'ArenaError' ? new ArenaError(code as ArenaErrorCode, message) : new Error(message);
  return Object.assign(error, { name }, stack === '' ? {} : { stack }, code === '' ? {} : { code });
}

export function workerFailed(operation: string, what: string, cause?: unknown): ArenaError {
  return new ArenaError('WORKER_FAILED', `${operation}: ${what}`, cause === undefined ? undefined : { cause });
}

export function aggregate(operation: string, errors: readonly unknown[]): AggregateError {
  const message = (errors[0] as Error | undefined)?.message ?? 'a value that is not an Error';
  return new AggregateError(
    errors,
    `${operation}: the job threw in ${errors.length} of the threads, first with: ${message}`,
  );
}
