import { register } from '../kernels/numbers.js';

/**
 * Wraps a function of up to six parameters so that V8 does not inline it into its callers.
 *
 * V8 inlines a function only if it is small together with all that it has itself inlined. So a public function that
 * must be inlined, to take a float unboxed or to see a fresh closure, keeps its bulk behind this barrier. V8 records
 * no target for `.call`, and cannot fold the array element into a constant.
 */
export function outOfLine<Worker extends (...parameters: never[]) => unknown>(worker: Worker): Worker {
  const box = [worker as unknown as (...parameters: unknown[]) => unknown];
  const call = (a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): unknown =>
    box[0].call(undefined, a, b, c, d, e, f);
  return call as unknown as Worker;
}

/**
 * Wraps a function of three parameters that leaves a float in `register[0]`. The wrapper returns the register, and is
 * never inlined, not even in part. So `return wrapped(a, b, c)[0]` is short enough for V8 to inline it into any caller,
 * however much else that has inlined, and the float is never boxed.
 */
export function returningRegister<A, B, C>(worker: (a: A, b: B, c: C) => void): (a: A, b: B, c: C) => Float64Array {
  return (a, b, c) => {
    if (register.length === 0) {
      // Never runs. It compiles to more bytecode than V8 inlines.
      const [[[[[padding]]]]] = a as never[][][][][];
      return padding;
    }
    worker(a, b, c);
    return register;
  };
}
