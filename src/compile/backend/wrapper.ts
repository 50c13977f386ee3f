// The function that users call. It is short, so that a caller can inline it and need not box a float to pass it.
import { outOfLine } from '../../engine/out-of-line.js';
import type { Runner } from './runner.js';

type Wrapper = (...values: number[]) => unknown;

const run = /* @__PURE__ */ outOfLine((runner: Runner): unknown => runner.run(0));
const runChecked = (runner: Runner, values: readonly unknown[]): unknown => runner.run(runner.place(values));

/** There are three sources, so that few arguments take few instructions. */
export function wrap(runner: Runner, count: number, returnsNumber: boolean): Wrapper {
  const { numbers } = runner;
  const finish = (result: unknown): unknown => (returnsNumber || result === null ? numbers[0] : result);
  if (count === 0) return () => finish(run(runner));
  if (count <= 2) {
    return (a, b) => {
      if (typeof a !== 'number' || (count > 1 && typeof b !== 'number')) return finish(runChecked(runner, [a, b]));
      numbers[0] = a;
      if (count > 1) numbers[1] = b;
      return finish(run(runner));
    };
  }
  if (count > 6) return (...values) => finish(runChecked(runner, values));
  return (a, b, c, d, e, f) => {
    const areNumbers =
      typeof a === 'number' &&
      typeof b === 'number' &&
      typeof c === 'number' &&
      (count < 4 || typeof d === 'number') &&
      (count < 5 || typeof e === 'number') &&
      (count < 6 || typeof f === 'number');
    if (!areNumbers) return finish(runChecked(runner, [a, b, c, d, e, f]));
    numbers[0] = a;
    numbers[1] = b;
    numbers[2] = c;
    if (count > 3) numbers[3] = d;
    if (count > 4) numbers[4] = e;
    if (count > 5) numbers[5] = f;
    return finish(run(runner));
  };
}
