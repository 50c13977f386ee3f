// How `pop` of Vector and Ring, and `get` of HashMap, hand a value to their caller. A function that returned both
// floats and objects would box every float, so each container picks a form of the method that suits its type.
import type { FloatCell, Passed } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';

interface Source {
  /** The value as `readValue` gives it, or undefined. The parameters are those of a HashMap's key. */
  _take(high: number, low: number): Passed | undefined;
}

/** `source._take`, for a type of numbers. A caller's fallback must be a number too, or its result is boxed. */
export const takeNumber = /* @__PURE__ */ outOfLine(
  (source: Source, high = 0, low = 0) => source._take(high, low) as FloatCell | undefined,
);

/** What an instance should use for a `method`: the `form` that suits it, unless a subclass has replaced the `general` one. */
export function specialised<Method>(method: Method, general: object, form: object): Method {
  return method === general ? (form as Method) : method;
}
