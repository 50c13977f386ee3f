// Where each cursor came from, so that `compile` can reach the same bytes.
import type { Bounds } from '../../bounds.js';
import type { Layout, Range } from './layout.js';

export interface Tracked {
  readonly cursor: object;
  /** What was last given to `seek`, or -1. */
  position(): number;
}

export interface Outermost extends Omit<Tracked, 'cursor'> {
  readonly arena: Bounds;
  readonly layout: Layout;
  readonly range: Range;
}

interface Nested {
  readonly holder: object;
  /** The name of a field, or the index of an element. */
  readonly key: string | number;
}

export const origins = /* @__PURE__ */ new WeakMap<object, Outermost | Nested>();

export function adopt(holder: object, key: string | number, nested: object): object {
  origins.set(nested, { holder, key });
  return nested;
}
