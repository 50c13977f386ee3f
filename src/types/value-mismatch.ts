import { type ArenaError, invalid } from '../support/errors.js';

/** Thrown for a value that does not fit its type. Each enclosing type adds its step to the path on the way out. */
export class ValueMismatch {
  private path = '';

  constructor(
    private readonly expected: string,
    private readonly actual: unknown,
  ) {}

  static within(step: string, error: unknown): unknown {
    if (error instanceof ValueMismatch) error.path = step + error.path;
    return error;
  }

  toArenaError(operation: string): ArenaError {
    return invalid(operation, `value${this.path}`, this.expected, this.actual);
  }
}
