// Accessors for the properties that have none from the plugin. An engine boxes the floats of a loop that has seen
// several kinds of holder or key, so each kind has loops of its own.
import { Copies, generateCopy } from '../../engine/codegen.js';
import type { Accessor, Work } from '../syntax.js';
import { BY_NAME } from './marked.js';

type Holder = Record<string, unknown>;
type Loops = readonly [check: Work<readonly unknown[]>, load: Work<Float64Array>, store: Work<Float64Array>];

const SHARED_LOOPS: Loops = [
  (holders, values, _, keys) => {
    for (let at = 0; at < keys.length; at++)
      if ((holders[at] as Holder)[keys[at] as string] !== values[at]) return false;
    return true;
  },
  (holders, numbers, places, keys) => {
    for (let at = 0; at < keys.length; at++) {
      const value = (holders[at] as Holder)[keys[at] as string];
      if (typeof value !== 'number') return false;
      numbers[places[at]] = value;
    }
    return true;
  },
  (holders, numbers, places, keys) => {
    for (let at = 0; at < keys.length; at++) (holders[at] as Holder)[keys[at] as string] = numbers[places[at]];
  },
];

/** The same `load` and `store`, as text that no bundler rewrites. */
const LOOPS_TEXT = `[
  (holders, numbers, places, keys) => {
    for (let at = 0; at < keys.length; at++) {
      const value = holders[at][keys[at]];
      if (typeof value !== 'number') return false;
      numbers[places[at]] = value;
    }
    return true;
  },
  (holders, numbers, places, keys) => {
    for (let at = 0; at < keys.length; at++) holders[at][keys[at]] = numbers[places[at]];
  },
]`;

export const BY_KEY: Required<Accessor> = [...BY_NAME, ...SHARED_LOOPS];

const copies = /* @__PURE__ */ new Map<string, Accessor>();

/** One for each kind of key, or the shared one where no code can be generated. */
function copyFor(kind: string): Accessor {
  if (!copies.has(kind)) {
    const loops = generateCopy<[Loops[1], Loops[2]]>(LOOPS_TEXT, Copies.One, `live ${kind}`);
    copies.set(kind, loops === undefined ? BY_KEY : [...BY_NAME, SHARED_LOOPS[0], ...loops]);
  }
  return copies.get(kind) as Accessor;
}

/** For a key that is not written out in the source: an index, or a name that was passed in. */
export function byKey(holder: unknown, key: string | number): Accessor {
  if (key === 'length') return LENGTH;
  return copyFor(typeof key === 'string' ? `.${key}` : Array.isArray(holder) ? 'index' : 'other index');
}

/** A loop that has seen only indexes is several times faster than one that has also seen a name. */
const LENGTH: Accessor = [
  (array) => (array as unknown[]).length,
  undefined,
  (arrays, lengths) => {
    for (let at = 0; at < arrays.length; at++) if ((arrays[at] as unknown[]).length !== lengths[at]) return false;
    return true;
  },
];
