/** The key of the method by which Node, Bun and Deno let an object say how `console.log` shows it. */
export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

export type Inspect = (value: unknown, options: unknown) => string;

const PREVIEW_COUNT = 8;
const PREVIEW_DEPTH = 5;

/** The first few of `count` values, and how many more there are. */
export function preview(count: number, valueAt: (index: number) => unknown): unknown[] {
  const values = Array.from({ length: Math.min(count, PREVIEW_COUNT) }, (_, index) => valueAt(index));
  return count > PREVIEW_COUNT ? [...values, { [INSPECT]: () => `… ${count - PREVIEW_COUNT} more` }] : values;
}

/** Logging must not throw, so an object whose bytes are gone shows why. */
export function inspectSummary(name: string, summary: () => object, options: unknown, inspect: Inspect): string {
  try {
    return `${name} ${inspect(summary(), { ...(options as object), depth: PREVIEW_DEPTH })}`;
  } catch (error) {
    return `${name} <${(error as Error).message}>`;
  }
}
