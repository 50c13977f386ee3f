import { ArenaError, invalid } from './errors.js';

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
  // Unlike instanceof, the tag recognises an array from another realm.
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

export function requireString(operation: string, text: string): void {
  if (typeof text !== 'string') throw invalid(operation, 'the text', 'a string', text);
}

export function requireSlice(operation: string, bytes: Uint8Array, start: number, end: number): void {
  requireBytes(operation, 'bytes', bytes);
  requireInteger(operation, 'start', start);
  requireInteger(operation, 'end', end);
  if (start < 0 || start > end || end > bytes.length) {
    throw new ArenaError(
      'OUT_OF_BOUNDS',
      `${operation}: ${start} to ${end} is not a range within ${bytes.length} bytes`,
    );
  }
}
