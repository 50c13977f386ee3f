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

/** A longer message, as with the name of a huge struct in it, loses its middle. */
const MAX_MESSAGE_LENGTH = 600;

function shortened(message: string): string {
  const half = MAX_MESSAGE_LENGTH / 2;
  return message?.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, half)} … ${message.slice(-half)}` : message;
}

/** What every refused call throws, before it has written anything. */
export class ArenaError extends Error {
  readonly code: ArenaErrorCode;

  constructor(code: ArenaErrorCode, message: string, options?: ErrorOptions) {
    super(shortened(message), options);
    this.name = 'ArenaError';
    this.code = code;
  }
}

/** A short description of any value, for a message. */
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

export function detached(operation: string, options?: ErrorOptions): ArenaError {
  return new ArenaError(
    'DETACHED',
    `${operation}: the arena's buffer was transferred, shrunk or replaced by memory.grow(); wrap the new buffer`,
    options,
  );
}

export function notOwner(operation: string): ArenaError {
  return new ArenaError(
    'NOT_OWNER',
    `${operation}: only the thread that made a shared arena may allocate, release or intern in it; do this there, and pass the offset`,
  );
}

export function requireInteger(operation: string, what: string, value: number): void {
  if (!Number.isInteger(value)) throw invalid(operation, what, 'an integer', value);
}

export function requireBetween(operation: string, what: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw invalid(operation, what, `an integer from ${least} to ${most}`, value);
  }
}

export function requireSize(operation: string, what: string, value: number): void {
  if (!Number.isInteger(value) || value < 0) throw invalid(operation, what, 'an integer, 0 or more', value);
}

export function checkIndex(operation: string, index: number, length: number): void {
  requireInteger(operation, 'the index', index);
  if (index < 0 || index >= length)
    throw new ArenaError('OUT_OF_BOUNDS', `${operation}: no index ${index} among ${length} elements`);
}

export function requireAlignment(operation: string, align: number): void {
  if (typeof align !== 'number' || align !== (align | 0) || align < 1 || (align & (align - 1)) !== 0) {
    throw invalid(operation, 'align', 'a power of two', align);
  }
}

export function requireBytes(operation: string, what: string, bytes: Uint8Array): void {
  // Unlike instanceof, the tag knows an array from another realm.
  if (!ArrayBuffer.isView(bytes) || bytes[Symbol.toStringTag] !== 'Uint8Array') {
    throw invalid(operation, what, 'a Uint8Array', bytes);
  }
}

/** An option that is true, false or left out. A text such as 'false' would otherwise count as true. */
export function checkFlag(operation: string, name: string, value: boolean | undefined = false): boolean {
  if (typeof value !== 'boolean') throw invalid(operation, name, 'true or false', value);
  return value;
}

export function requireFunction(operation: string, value: unknown): void {
  if (typeof value !== 'function') throw invalid(operation, 'the callback', 'a function', value);
}

/** Refuses an unknown option, since a misspelt one would otherwise be ignored in silence. */
export function requireOptions(operation: string, options: object, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw invalid(operation, 'options', 'an object', options);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) throw invalid(operation, 'each option', `one of ${names.join(', ')}`, unknown);
}
