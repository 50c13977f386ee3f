import { NULL } from '../arena/allocator.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { checkValue, readValue, writeValue } from '../arena/views/values.js';
import type { OwnView, RawView, View } from '../arena/views/view.js';
import { type Passed, pass, unpass } from '../engine/floats.js';
import { LoopCopies } from '../engine/loop-copies.js';
import * as loopTexts from '../engine/loop-texts.js';
import { outOfLine } from '../engine/out-of-line.js';
import { fillBytes } from '../kernels/fill.js';
import type { Visit } from '../kernels/visit.js';
import { requireOptions } from '../support/checks.js';
import { type ArenaError, invalid } from '../support/errors.js';
import { hashKeys, KEYS_IN_BYTES } from '../support/hash-keys.js';
import { preview } from '../support/inspect.js';
import { MAX_SMALL_INTEGER } from '../support/limits.js';
import type { Offset } from '../types/offset.js';
import { alignUp } from '../types/struct.js';
import { checkElements, formatOf, full } from './elements.js';
import { MapNodes } from './map-nodes.js';
import { forNumbers, readCell } from './typed-methods.js';
import { visitEach } from './visit-each.js';

/** The options of `new HashMap`. */
export interface HashMapOptions {
  /** Fixes the hash, for programs that must hold identical bytes. The default is random. */
  readonly seed?: number;
}

// Its bytes: these words, the buckets, then the nodes. A node is the two pieces of its key, a link and the value.
const enum Word {
  Size = 3,
  /** Two words. */
  UsedNodes = 4,
  /** Two words. */
  Keys = 6,
  Buckets = 8,
}

// A key travels and is stored as its low 30 bits and the rest, both of which are small integers to every engine.
const enum Node {
  /** Negative in a free node. */
  Low = 0,
  High = 1,
  Link = 2,
  HeaderBytes = 12,
}

const MAX_ENTRIES = 2 ** 26;
/** When the capacity exceeds the nodes used by this factor, clearing only their buckets is faster. */
const SPARSE_RATIO = 64;

const formatFor = (view: RawView): ContainerFormat => formatOf('HashMap', ContainerKind.HashMap, view, 4);

function visitEntries(map: HashMap, from: number, visit: Visit): number {
  const { _identity: identity } = map;
  const { tag, words } = identity;
  const { first, step, valueBase } = map._nodes;
  const count = identity.count('forEach', Word.UsedNodes, map.capacity);
  let node = (first + from * step) | 0;
  // The callback may have cleared the map.
  for (let index = from | 0; index < count && index < words[Word.UsedNodes]; node += step) {
    const low = words[node + Node.Low];
    index++;
    if (low >= 0) visit((valueBase + node * 4) | 0, words[node + Node.High] * 2 ** 30 + low);
    if (identity.tag !== tag) return index;
  }
  return -1;
}

const loops = /* @__PURE__ */ new LoopCopies(visitEntries, loopTexts.visitEntries);

function notAKey(key: unknown): ArenaError {
  return invalid('HashMap', 'the key', 'a safe integer', key);
}

/** Checks a key and returns all but its low 30 bits. */
function highOf(key: number): number {
  if (typeof key === 'number' && key === (key | 0)) return key >> 30;
  if (Number.isSafeInteger(key)) return Math.floor(key / 2 ** 30) | 0;
  throw notAKey(key);
}

/**
 * A map of fixed capacity from safe integers to any type. A value keeps its offset until its key is deleted. Its calls
 * make no garbage, except those that say what they allocate.
 * @example
 * const totals = new HashMap(arena.view(f64), 1000);
 * totals.set(id, totals.get(id, 0) + 1.5);
 */
export class HashMap<Value = unknown, Of = unknown> extends Container {
  /** The view of its values. */
  readonly view: OwnView<Value, Of>;
  /** The most entries that it can hold. */
  readonly capacity: number;
  private readonly _bucketShift: number;
  /** @internal */ readonly _nodes: MapNodes;

  /**
   * Reserves `capacity` entries with values of `view`, in its arena. `options` can fix the hash. Allocates a few JS
   * objects. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`, `INVALID_ARGUMENT` for a field's view
   */
  constructor(view: View<Value, Of>, capacity: number, options?: HashMapOptions);
  /** @internal */ constructor(view: View<Value, Of>, capacity: number, options: HashMapOptions, found: FoundContainer);
  constructor(view: View<Value, Of>, capacity: number, options: HashMapOptions = {}, found?: FoundContainer) {
    checkElements('HashMap', view, capacity, 0, MAX_ENTRIES);
    requireOptions('new HashMap', options, ['seed']);
    const hashWords = hashKeys('new HashMap', options.seed);
    const format = formatFor(view);
    const { align } = format;
    const bucketBits = 33 - Math.clz32(Math.max(capacity - 1, 0));
    const headerBytes = alignUp((Word.Buckets + 2 ** bucketBits) * 4, align);
    const valueShift = alignUp(Node.HeaderBytes, view.type.align);
    const nodeBytes = alignUp(valueShift + view.stride, align);
    const size = headerBytes + capacity * nodeBytes;
    super(view.arena, { ...format, capacity, option: 0, size }, found);
    if (this._isNew) this._words.set(hashWords, Word.Keys);
    this.view = view as OwnView<Value, Of>;
    this.capacity = capacity;
    this.get = forNumbers(view, this.get, HashMap.prototype.get, getNumber);
    this._bucketShift = 32 - bucketBits;
    const nodes = (this._nodes = new MapNodes(this._identity, view, capacity, {
      sizeWord: Word.Size,
      usedWord: Word.UsedNodes,
      linkWord: Node.Link,
      first: headerBytes >> 2,
      step: nodeBytes >> 2,
      valueBase: this.offset + valueShift,
    }));
    if (!this._isNew) return;
    const isLive = (index: number): boolean =>
      index < this._words[Word.UsedNodes] && this._words[nodes.first + index * nodes.step + Node.Low] >= 0;
    const details = { stride: nodeBytes, isLive };
    view.arena._tracker?.addElements(this.offset, nodes.valueAt(nodes.first), capacity, view.type, details);
  }

  /**
   * The map with values of `view` at `offset`. Allocates a few JS objects.
   * @throws `INVALID_ARGUMENT` if it is not there, `OUT_OF_BOUNDS`, `STALE_HANDLE`
   */
  static attach<Value, Of>(view: View<Value, Of>, offset: number): HashMap<Value, Of> {
    const found = findContainer(formatFor(view), view.arena, offset);
    return new HashMap(view, found.capacity, KEYS_IN_BYTES, found);
  }

  /** The number of entries. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.count('size', Word.Size, this.capacity);
  }

  /** Whether the map holds `key`. @throws `STALE_HANDLE` */
  has(key: number): boolean {
    return this.find(key) !== NULL;
  }

  /** The offset of the value of `key`, or `NULL`. @throws `STALE_HANDLE` */
  find(key: number): Offset<Of> {
    return this._lookUp(highOf(key), key & MAX_SMALL_INTEGER);
  }

  /** The value of `key`, or undefined. Allocates a float, bigint, string, array or record. @throws `STALE_HANDLE` */
  get(key: number): Value | undefined;
  /** The value of `key`, or `fallback`. Allocates only a bigint, string, array or record. @throws `STALE_HANDLE` */
  get(key: number, fallback: Value): Value;
  get(key: number, fallback?: Value): unknown {
    return unpass(this._read(highOf(key), key & MAX_SMALL_INTEGER) as Passed) ?? fallback;
  }

  /** Stores `value` under `key`, and returns its offset. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  set(key: number, value: Value): Offset<Of> {
    return setKey(this, highOf(key), key & MAX_SMALL_INTEGER, 'set', pass(value), 'trySet');
  }

  /** As `set(key, value)`, but returns `NULL` when a new key does not fit. @throws `STALE_HANDLE` */
  trySet(key: number, value: Value): Offset<Of> {
    return setKey(this, highOf(key), key & MAX_SMALL_INTEGER, 'trySet', pass(value), null);
  }

  /** As `find`, but adds a missing `key` with a zeroed value. @throws `OUT_OF_MEMORY`, `STALE_HANDLE` */
  ensure(key: number): Offset<Of> {
    return this._lookUpOrAdd(highOf(key), key & MAX_SMALL_INTEGER, 'ensure', 'tryEnsure');
  }

  /** As `ensure(key)`, but returns `NULL` when a new key does not fit. @throws `STALE_HANDLE` */
  tryEnsure(key: number): Offset<Of> {
    return this._lookUpOrAdd(highOf(key), key & MAX_SMALL_INTEGER, 'tryEnsure', null);
  }

  /** Removes `key`, and returns whether it was there. @throws `STALE_HANDLE` */
  delete(key: number): boolean {
    return this._remove(highOf(key), key & MAX_SMALL_INTEGER);
  }

  /** Removes every entry. @throws `STALE_HANDLE` */
  clear(): void {
    const { _nodes: nodes, _words: words } = this;
    const end = nodes.usedEnd('clear');
    const isSparse = words[Word.UsedNodes] < this.capacity / SPARSE_RATIO;
    for (let node = nodes.first; isSparse && node < end; node += nodes.step) {
      words[this._bucketOf(words, words[node + Node.High], words[node + Node.Low])] = 0;
    }
    const start = isSparse ? nodes.first : Word.Buckets;
    fillBytes(this.view.memory, this.offset + start * 4, (end - start) * 4, 0);
    words.fill(0, Word.Size, Word.Keys);
  }

  /**
   * Calls `visit(offset, key)` for each entry, in the order they came, except that a new entry takes the place of a
   * deleted one. `visit` may add and delete any entry.
   * @throws `STALE_HANDLE`
   */
  forEach(visit: (offset: Offset<Of>, key: number) => unknown): void {
    visitEach(this as HashMap, this._identity, loops, this.size, visit as Visit);
  }

  /** Each key and value, in the order of `forEach`. Iterating allocates, so keep it out of hot code. @throws `STALE_HANDLE` */
  *[Symbol.iterator](): Generator<[number, Value], void> {
    const { _nodes: nodes, _words: words } = this;
    for (let node = nodes.first; node < nodes.usedEnd('iterator'); node += nodes.step) {
      const low = words[node + Node.Low];
      if (low >= 0) yield [words[node + Node.High] * 2 ** 30 + low, this.view.get(nodes.valueAt(node))];
    }
  }

  /** The offset of the key's value, or `NULL`. */
  private _lookUp(high: number, low: number): number {
    const words = this._identity.live('HashMap');
    let node = words[this._bucketOf(words, high, low)];
    for (let steps = this.capacity; node !== 0; node = words[(node + Node.Link) | 0]) {
      if (!(node <= this._nodes.last) || --steps < 0) throw this._identity.stale('HashMap');
      if (words[node] === low && words[(node + Node.High) | 0] === high)
        return (this._nodes.valueBase + (node << 2)) | 0;
    }
    return NULL;
  }

  /** @internal As `lookUp`, but adds the key. `alternative` is the try variant to suggest, or null to return `NULL`. */
  _lookUpOrAdd(high: number, low: number, operation: string, alternative: string | null): number {
    const found = this._lookUp(high, low);
    if (found !== NULL) return found;
    const { capacity, _nodes: nodes, _words: words } = this;
    if (this._identity.count(operation, Word.Size, capacity) === capacity) {
      if (alternative === null) return NULL;
      throw full(operation, 'HashMap', capacity, capacity, alternative);
    }
    const node = nodes.nextFree(operation);
    nodes.add(node, this._bucketOf(words, high, low));
    words[node + Node.Low] = low;
    words[node + Node.High] = high;
    return nodes.valueAt(node);
  }

  /** @internal */ _read(high: number, low: number): Passed | undefined {
    const p = this._lookUp(high, low);
    return p === NULL ? undefined : readValue(this.view, p);
  }

  private _remove(high: number, low: number): boolean {
    const p = this._lookUp(high, low);
    if (p === NULL) return false;
    const { _nodes: nodes, _words: words } = this;
    const node = nodes.nodeAt(p);
    nodes.remove(node, nodes.linkTo('delete', node, this._bucketOf(words, high, low)));
    words[node + Node.Low] = -1;
    return true;
  }

  /** @internal */ protected _summary(): object {
    const { capacity, size, view } = this;
    const keys: number[] = [];
    this.forEach((_, key) => keys.push(key));
    return { type: view.type, size, capacity, entries: preview(size, (index) => [keys[index], this.get(keys[index])]) };
  }

  // Snapshots hold the buckets that this picks: never change it.
  private _bucketOf(words: Int32Array, high: number, low: number): number {
    const mixed = Math.imul(low ^ words[Word.Keys], 0x9e3779b1);
    return (
      (Word.Buckets +
        (Math.imul((mixed ^ (mixed >>> 16) ^ high) + words[Word.Keys + 1], 0x85ebca6b) >>> this._bucketShift)) |
      0
    );
  }
}

type AnyMap = Pick<HashMap, '_lookUpOrAdd'> & { readonly view: RawView };

// A key or a value may be a float, so the methods stay short and this does the work.
const setKey = /* @__PURE__ */ outOfLine(
  (map: AnyMap, high: number, low: number, operation: string, value: Passed, alternative: string | null) => {
    const checked = checkValue(operation, map.view, value);
    const p = map._lookUpOrAdd(high, low, operation, alternative);
    if (p !== NULL) writeValue(map.view, p, checked);
    return p;
  },
);

/** The `get` of a map of numbers: see typed-methods.ts. */
function getNumber(this: HashMap, key: number, fallback?: number): unknown {
  const cell = readCell(this, highOf(key), key & MAX_SMALL_INTEGER);
  return cell === undefined ? fallback : cell.value;
}
