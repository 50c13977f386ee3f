/**
 * Wraps a function of up to eight parameters so that V8 does not inline it into its callers. V8 inlines about 900 bytes
 * of bytecode into one function, and counts a callee together with all that the callee has inlined itself. So a call
 * that must be inlined, to take a float or to see a fresh closure, keeps its bulk and its rare paths behind this. It
 * works because V8 records no target for `.call`, and takes no array element for a constant.
 */
export function outOfLine<Work extends (...parameters: never[]) => unknown>(work: Work): Work {
  const box = [work as unknown as (...parameters: unknown[]) => unknown];
  return ((a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown, g: unknown, h: unknown) =>
    box[0].call(undefined, a, b, c, d, e, f, g, h)) as unknown as Work;
}
