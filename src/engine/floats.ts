// An engine puts a float on the JS heap ("boxes" it) when it passes it to a function that it has not inlined, or
// returns it from one. So a public call that takes or returns a float is one line, which any caller can inline, and the
// number travels the rest of the way in a `FloatCell`. Where a garbage test needs it, the work is `outOfLine`.
import { invalid } from '../support/errors.js';

export class FloatCell {
  // A fraction tells the engine from the start to store a double in place.
  value = 0.5;
}

/** A user's argument on its way in: a cell for a number, and anything else as it was. */
export type Passed = FloatCell | { readonly __notANumber: true };

const sharedCell = /* @__PURE__ */ new FloatCell();

/** Puts a number in a `FloatCell`. Read it before any user code runs, since that may overwrite the cell. */
export function pass(value: unknown, cell: FloatCell = sharedCell): Passed {
  if (typeof value !== 'number') return value as Passed;
  cell.value = value;
  return cell;
}

/** The value that was passed. Boxes a float. */
export function unpass(passed: Passed): unknown {
  return passed instanceof FloatCell ? passed.value : passed;
}

export function checkFloat(operation: string, what: string, passed: Passed): FloatCell {
  if (passed instanceof FloatCell) return passed;
  throw invalid(operation, what, 'a number', passed);
}

/** Runs a `step` that may call user code, and then puts back the number that the shared cell held. */
export function keepingPassed<Result>(step: () => Result): Result {
  const { value } = sharedCell;
  const result = step();
  sharedCell.value = value;
  return result;
}
