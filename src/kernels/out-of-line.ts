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
