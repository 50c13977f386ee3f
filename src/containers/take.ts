// How `pop` of Vector and Ring, and `get` of HashMap, hand a value to their caller. A function that returned both
// floats and objects would box every float, so each container has two forms of the method, and picks one by its type.
import type { FloatCell, Passed } from '../engine/floats.js';
import { outOfLine } from '../engine/out-of-line.js';

interface Source {
  /** The value as `readValue` gives it, or undefined. The parameters are those of a HashMap's key. */
  take(high: number, low: number): Passed | undefined;
}

/** `source.take`, for a type of numbers. A caller's fallback must be a number too, or its result is boxed. */
export const takeNumber = /* @__PURE__ */ outOfLine(
  (source: Source, high = 0, low = 0) => source.take(high, low) as FloatCell | undefined,
);
