import { INSPECT, type Inspect, inspectSummary } from '../../support/inspect.js';
import { MAX_CAPACITY } from '../../support/limits.js';
import type { Arena } from '../arena.js';
import { checkSpan } from '../bounds.js';
import { type BlockFormat, type BlockSettings, FoundBlock, headerOf, holdsAlike, notFound } from './block-header.js';
import { addBlock } from './block-tags.js';
import type { Identity } from './identity.js';

export interface BlockShape extends BlockFormat, BlockSettings {
  /** The whole block, header included. */
  readonly size: number;
  /** One more number that never changes. It is kept in the word after the header. */
  readonly setting?: number;
}

const SETTING_WORD = 3;

function allocate(arena: Arena, { align, name }: BlockShape, size: number): number {
  const offset = arena.tryAlloc(Math.min(size, MAX_CAPACITY + 1), Math.max(align, 8));
  if (offset === 0) throw arena.full(`new ${name}`, size);
  arena.tracker?.amend(offset, { what: name });
  return offset | 0;
}

function adopt(arena: Arena, shape: BlockShape, size: number, { offset }: FoundBlock): number {
  const operation = `${shape.name}.attach`;
  if (offset + size > (arena.memory.isWrapped ? arena.end : arena.top(operation))) throw notFound(shape, offset);
  checkSpan(operation, arena, offset, size);
  return offset;
}

// One allocation that holds all the state of a table or container, so that a copy of the bytes is a copy of it. Its own
// state starts at word 3, after the header.
export abstract class Block {
  /** Where it lives in the arena. `attach` finds it again by this number. */
  readonly offset: number;
  /** @internal */ protected readonly arena: Arena;
  /** @internal Its checks are not methods of this class, which would see too many shapes of `this` to stay fast. */
  protected readonly identity: Identity;
  /** @internal The whole block, unchecked. */ protected readonly words: Int32Array;
  /** @internal Whether the constructor allocated the block, and so must set it up. */
  protected readonly isNew: boolean;

  /** @internal Allocates the block, or adopts the one that `findBlock` found. */
  constructor(arena: Arena, shape: BlockShape, found: FoundBlock | undefined) {
    const size = Math.ceil(shape.size / 4) * 4;
    this.offset = found instanceof FoundBlock ? adopt(arena, shape, size, found) : allocate(arena, shape, size);
    this.isNew = !(found instanceof FoundBlock);
    this.arena = arena;
    this.words = new Int32Array(arena.buffer, arena.byteOffset + this.offset, size / 4);
    if (this.isNew) this.words.set(headerOf(shape, shape, addBlock(arena.state, this.offset)));
    const { offset, words } = this;
    const { name, setting } = shape;
    if (this.isNew && setting !== undefined) words[SETTING_WORD] = setting;
    const hasSetting = (): boolean => setting === undefined || words[SETTING_WORD] === setting;
    if (!hasSetting()) throw notFound(shape, offset);
    const isAlike = (): boolean => hasSetting() && holdsAlike(shape, arena, offset);
    const shapeWords = setting === undefined ? [1, 2] : [1, 2, SETTING_WORD];
    this.identity = arena.identify({ words, offset, name, shapeWords, isAlike }, this.isNew);
  }

  /** @internal What `console.log` shows. */
  protected abstract summary(): object;

  /** @internal */ [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    return inspectSummary(
      this.identity.tagged.name,
      () => ({ offset: this.offset, ...this.summary() }),
      options,
      inspect,
    );
  }
}
