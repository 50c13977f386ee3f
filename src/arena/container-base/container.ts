import { INSPECT, type Inspect, inspectSummary } from '../../support/inspect.js';
import { MAX_CAPACITY } from '../../support/limits.js';
import type { Arena } from '../arena.js';
import { checkSpan } from '../bounds.js';
import {
  type ContainerFormat,
  type ContainerSettings,
  FoundContainer,
  HEADER_WORDS,
  headerOf,
  holdsAlike,
  notFound,
} from './header.js';
import type { Identity } from './identity.js';
import { addTag, UNSHARED_GENERATION } from './tags.js';

export interface ContainerShape extends ContainerFormat, ContainerSettings {
  /** The whole container, header included. */
  readonly size: number;
  /** Whether the words after the header hold the same settings, for a container that keeps some there. */
  readonly hasSettings?: (words: Int32Array) => boolean;
}

function allocate(arena: Arena, { align, name }: ContainerShape, size: number): number {
  const offset = arena.tryAlloc(Math.min(size, MAX_CAPACITY + 1), Math.max(align, 8));
  if (offset === 0) throw arena._full(`new ${name}`, size);
  arena._tracker?.amend(offset, { what: name });
  return offset | 0;
}

function adopt(arena: Arena, shape: ContainerShape, size: number, { offset }: FoundContainer): number {
  const operation = `${shape.name}.attach`;
  if (offset + size > (arena._memory.isWrapped ? arena._end : arena._top(operation))) throw notFound(shape, offset);
  checkSpan(operation, arena, offset, size);
  return offset;
}

/** A test of whether `words` hold a container of `shape`. It allocates only when it meets a header that it has not passed. */
function likenessTo(shape: ContainerShape, arena: Arena, offset: number, words: Int32Array): () => boolean {
  const passed = words.slice(0, HEADER_WORDS);
  return () => {
    if (!words[0] || shape.hasSettings?.(words) === false) return false;
    if (words[0] === passed[0] && words[1] === passed[1] && words[2] === passed[2]) return true;
    if (!holdsAlike(shape, arena, offset)) return false;
    passed.set(words.subarray(0, HEADER_WORDS));
    return true;
  };
}

// One allocation that holds all the state of a table or container, so that a copy of the bytes is a copy of it. Its own
// state starts at word 3, after the header.
export abstract class Container {
  /** Where it lives in the arena. `attach` finds it again by this number. */
  readonly offset: number;
  /** @internal */ protected readonly _arena: Arena;
  /** @internal Its checks are not methods of this class, which would see too many shapes of `this` to stay fast. */
  readonly _identity: Identity;
  /** @internal The whole container, unchecked. */ readonly _words: Int32Array;
  /** @internal Whether the constructor allocated the container, and so must set it up. */
  protected readonly _isNew: boolean;

  /** @internal Allocates the container, or adopts the one that `findContainer` found. */
  constructor(arena: Arena, shape: ContainerShape, found: FoundContainer | undefined) {
    const size = Math.ceil(shape.size / 4) * 4;
    this.offset = found instanceof FoundContainer ? adopt(arena, shape, size, found) : allocate(arena, shape, size);
    this._isNew = !(found instanceof FoundContainer);
    this._arena = arena;
    this._words = new Int32Array(arena.buffer, arena.byteOffset + this.offset, size / 4);
    const { offset, _words: words } = this;
    if (this._isNew) words.set(headerOf(shape, shape, addTag(arena._memory, arena._state, offset)));
    else if (shape.hasSettings?.(words) === false) throw notFound(shape, offset);
    const isAlike = likenessTo(shape, arena, offset, words);
    const [plainTag] = headerOf(shape, shape, UNSHARED_GENERATION);
    this._identity = arena._identities.identify({ words, offset, name: shape.name, plainTag, isAlike }, this._isNew);
  }

  /** @internal What `console.log` shows. */
  protected abstract _summary(): object;

  /** @internal */ [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    return inspectSummary(
      this._identity.tagged.name,
      () => ({ offset: this.offset, ...this._summary() }),
      options,
      inspect,
    );
  }
}
