import type { Arena } from './arena.js';
import { checkSpan } from './bounds.js';
import { ArenaError, detached } from './errors.js';
import { INSPECT, type Inspect, shown } from './inspect.js';
import { digest, MAX_CAPACITY } from './type.js';

/** What a block holds. Snapshots hold these values: never renumber them. */
export const enum BlockKind {
  StringTable = 1,
  TextWriter = 2,
  Vector = 3,
  Pool = 4,
  Columns = 5,
  HashMap = 6,
  Ring = 7,
  MessageRing = 8,
}

/** Every block starts with these 32-bit words. Its own state follows, from word 3. */
const enum BlockWord {
  /** A digest of the kind, the element type and the next two words. */
  Tag = 0,
  Capacity = 1,
  Option = 2,
  State = 3,
}

export interface BlockShape {
  readonly name: string;
  readonly kind: BlockKind;
  /** Of the element type, or 0. */
  readonly fingerprint: number;
  readonly capacity: number;
  readonly option: number;
  /** The whole block, header included. */
  readonly size: number;
  readonly align: number;
}

function tagOf(kind: BlockKind, fingerprint: number, capacity: number, option: number): number {
  return digest([kind, fingerprint, capacity, option]);
}

/** Reads the header of the block at `offset`, for `attach`. */
export function readBlockHeader(
  name: string,
  kind: BlockKind,
  fingerprint: number,
  arena: Arena,
  offset: number,
): { capacity: number; option: number } {
  checkSpan(`${name}.attach`, arena, offset, BlockWord.State * 4);
  const word = (index: BlockWord): number => arena.heap.data.getInt32(offset + index * 4, true);
  const capacity = word(BlockWord.Capacity);
  const option = word(BlockWord.Option);
  const isAligned = (arena.byteOffset + offset) % 8 === 0;
  if (!isAligned || word(BlockWord.Tag) !== tagOf(kind, fingerprint, capacity, option)) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${name}.attach: offset ${offset} holds no ${name}${fingerprint === 0 ? '' : ' of this type'}; pass the offset property of one`,
    );
  }
  return { capacity, option };
}

/**
 * @internal Checked access to a block's words. A class of its own, since methods that every kind of container
 * inherited would see too many shapes of `this` to stay fast.
 */
export class BlockState {
  private readonly words: Int32Array;
  readonly tag: number;
  private readonly description: string;

  constructor(words: Int32Array, tag: number, description: string) {
    this.words = words;
    this.tag = tag;
    this.description = description;
  }

  /** The words, unless the block's bytes have been put to another use. */
  live(operation: string): Int32Array {
    const words = this.words;
    if (words[BlockWord.Tag] === this.tag) return words;
    throw this.stale(operation);
  }

  /** A count among the words. Checking it keeps damaged state from steering a write out of the block. */
  count(operation: string, word: number, most: number): number {
    const words = this.words;
    const count = words[word];
    if (words[BlockWord.Tag] === this.tag && count >= 0 && count <= most) return count;
    throw this.stale(operation);
  }

  stale(operation: string): ArenaError {
    if (this.words[0] === undefined) return detached(operation);
    return new ArenaError(
      'STALE_HANDLE',
      `${operation}: ${this.description} is gone: its bytes were released or overwritten`,
    );
  }
}

/** One allocation that holds all the state of a table or container, so that a copy of the bytes is a copy of it. */
export abstract class Block {
  /** Where it lives in the arena. `attach` finds it again by this number. */
  readonly offset: number;
  /** @internal */ protected readonly arena: Arena;
  /** @internal */ protected readonly state: BlockState;
  /** @internal The whole block, unchecked. */ protected readonly words: Int32Array;
  private readonly kindName: string;

  /** @internal Allocates the block, or adopts the one that `readBlockHeader` found at `existing`. */
  constructor(arena: Arena, shape: BlockShape, existing: number | undefined) {
    const { name, capacity, option } = shape;
    const size = Math.ceil(shape.size / 4) * 4;
    if (existing === undefined) {
      const offset = arena.tryAlloc(Math.min(size, MAX_CAPACITY + 1), Math.max(shape.align, 8));
      if (offset === 0) throw arena.full(`new ${name}`, size);
      this.offset = offset | 0;
      arena.ledger?.amend(offset, { what: name });
    } else {
      checkSpan(`${name}.attach`, arena, existing, size);
      this.offset = existing | 0;
    }
    this.arena = arena;
    this.words = new Int32Array(arena.buffer, arena.byteOffset + this.offset, size / 4);
    const tag = tagOf(shape.kind, shape.fingerprint, capacity, option);
    this.state = new BlockState(this.words, tag, `the ${name} at offset ${this.offset}`);
    if (existing === undefined) this.words.set([tag, capacity, option]);
    this.kindName = name;
  }

  /** @internal What `console.log` shows. */
  protected abstract facts(): object;

  /** @internal */
  [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    return shown(this.kindName, () => ({ offset: this.offset, ...this.facts() }), options, inspect);
  }
}
