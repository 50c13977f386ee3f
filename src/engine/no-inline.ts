import { requireFunction } from '../support/checks.js';
import { invalid } from '../support/errors.js';
import { outOfLine } from './out-of-line.js';

type UpToSix = [unknown?, unknown?, unknown?, unknown?, unknown?, unknown?];

/**
 * Wraps `work` so that V8 compiles it by itself, with its own allowance for inlining. Use it around float work that
 * makes garbage in a larger function. It should neither take nor return a float. Allocates the wrapper, so make it once.
 * @throws `INVALID_ARGUMENT` if `work` has more than six parameters
 * @example
 * const fall = noInline((body: Cursor<typeof Body>) => {
 *   body.y = eased(body.y);
 * });
 */
export function noInline<Parameters extends UpToSix | [], Result>(
  work: (this: undefined, ...parameters: Parameters) => Result,
): (...parameters: Parameters) => Result {
  requireFunction('noInline', work);
  if (work.length > 6) throw invalid('noInline', 'the number of parameters', 'at most 6', work.length);
  return outOfLine(work);
}
