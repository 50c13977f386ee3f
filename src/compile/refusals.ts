// What does not compile is reported all at once, each with its place, the calls that led there and the way out.
import { ArenaError } from '../support/errors.js';
import { COLUMNS, type Place } from './syntax.js';

/** A place in the user's source. */
export interface SourcePlace {
  /** As the plugin was given it. */
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 1. */
  readonly column: number;
}

export function sourcePlace(file: string, place: Place): SourcePlace {
  return { file, line: Math.floor(place / COLUMNS), column: place % COLUMNS };
}

export const showPlace = ({ column, file, line }: SourcePlace): string => `${file}:${line}:${column}`;

/** Thrown to give up on one statement. Without a cause, it only follows from an earlier refusal. */
export class Refusal {
  constructor(
    readonly cause?: string,
    readonly wayOut?: string,
    /** Where the cause lies, if that is not where it came to light. */
    readonly place?: SourcePlace,
  ) {}
}

export function refuse(cause: string, wayOut: string, place?: SourcePlace): never {
  throw new Refusal(cause, wayOut, place);
}

export function unsupported(reports: readonly string[]): ArenaError {
  const count = reports.length === 1 ? 'one place does' : `${reports.length} places do`;
  return new ArenaError('UNSUPPORTED', [`compile: ${count} not compile`, ...reports].join('\n\n'));
}

/** What the errors of a call name as their operation. */
export const OPERATION = 'compiled function';
