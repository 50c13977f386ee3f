// How `pop` and `get` hand a value to their caller. A function that returned both floats and objects would box every
// float, so a container of numbers picks a form of the method that returns only those.
import type { RawView } from '../arena/views/view.js';
import type { FloatCell, Passed } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';
import { Kind } from '../kernels/numbers.js';

// Each of these gives the value as `readValue` does, or undefined for a miss.
interface Popped {
  _pop(): Passed | undefined;
}

interface Keyed<Key> {
  /** A HashMap's key comes in two pieces. */
  _read(key: Key, rest: number): Passed | undefined;
}

const popCell = /* @__PURE__ */ outOfLine((source: Popped) => source._pop() as FloatCell | undefined);

export const readCell = /* @__PURE__ */ outOfLine(
  <Key>(source: Keyed<Key>, key: Key, rest: number) => source._read(key, rest) as FloatCell | undefined,
);

export function popNumber(this: Popped): number {
  return (popCell(this) as FloatCell).value;
}

/** The fallback must be a number too, or the result is boxed. */
export function popNumberOr(this: Popped, fallback?: number): number | undefined {
  const cell = popCell(this);
  return cell === undefined ? fallback : cell.value;
}

export function getNumber(this: Keyed<number>, index: number): number {
  return (readCell(this, index, 0) as FloatCell).value;
}

export function getNumberOr(this: Keyed<string>, text: string, fallback?: number): number | undefined {
  const cell = readCell(this, text, 0);
  return cell === undefined ? fallback : cell.value;
}

/** What an instance should use for a `method`: `form` if its `view` is of numbers and no subclass has replaced `general`. */
export function forNumbers<Method>(view: RawView, method: Method, general: object, form: object): Method {
  return view.kind !== Kind.None && method === general ? (form as Method) : method;
}
