import { NULL } from '../arena/allocator.js';
import { type Arena, requireArena } from '../arena/arena.js';
import { Container } from '../arena/container-base/container.js';
import {
  type ContainerFormat,
  ContainerKind,
  type FoundContainer,
  findContainer,
} from '../arena/container-base/header.js';
import { copyBytes } from '../kernels/copy.js';
import { FitFault } from '../kernels/segregated-fit.js';
import { requireAlignment, requireBetween, requireInteger, requireSize } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { areaBytes, BLOCK_HEADER_BYTES, BlockArea } from './block-area.js';

// Its bytes: these words, then a BlockArea.
const enum Word {
  Size = 3,
  Used = 4,
  Area = 6,
}

const FORMAT: ContainerFormat = { name: 'Heap', kind: ContainerKind.Heap, align: 8 };
/** A block's header has four bits for the logarithm of its alignment over 8. */
const MAX_ALIGNMENT = 8 << 15;

/**
 * Blocks of any size, freed in any order, in constant time: `malloc` and `free` within an arena. A block takes its size
 * rounded up to 8, and 8 bytes more. A call that meets a header which an overrun has damaged throws `STALE_HANDLE`. Its
 * calls make no garbage, except those that say what they allocate.
 * @example
 * const heap = new Heap(arena, 1 << 20);
 * const p = heap.alloc(100);
 * heap.free(p);
 */
export class Heap extends Container {
  /** The size of the one block that an empty heap can give. */
  readonly capacity: number;
  private readonly _area: BlockArea;

  /** Reserves `capacity` bytes of `arena`, and about 2% more. Allocates JS objects. @throws `OUT_OF_MEMORY` */
  constructor(arena: Arena, capacity: number);
  /** @internal */ constructor(arena: Arena, capacity: number, found: FoundContainer);
  constructor(arena: Arena, capacity: number, found?: FoundContainer) {
    requireArena('new Heap', arena);
    requireBetween('new Heap', 'the capacity', capacity, 0, MAX_CAPACITY);
    super(arena, { ...FORMAT, capacity, option: 0, size: 4 * Word.Area + areaBytes(capacity) }, found);
    this.capacity = capacity;
    this._area = new BlockArea(arena._memory, (this.offset + 4 * Word.Area) | 0, capacity);
    if (!this._isNew) return;
    this._area.clear();
    arena._tracker?.addRegion(this.offset, this._area.start, this._area.limit, 'blocks');
  }

  /** The heap of `arena` whose `offset` this is. Allocates JS objects. @throws `INVALID_ARGUMENT` if there is none */
  static attach(arena: Arena, offset: number): Heap {
    const found = findContainer(FORMAT, arena, offset);
    return new Heap(arena, found.capacity, found);
  }

  /** The number of blocks in use. @throws `STALE_HANDLE` */
  get size(): number {
    return this._identity.live('size')[Word.Size];
  }

  /** The bytes that the blocks in use were asked for with, without their headers. @throws `STALE_HANDLE` */
  get used(): number {
    return this._identity.live('used')[Word.Used];
  }

  /** The largest size that `alloc` would grant now, at its default alignment. 0 when full. @throws `STALE_HANDLE` */
  get largestFree(): number {
    this._identity.live('largestFree');
    const bytes = this._area.largest();
    if (bytes < 0) throw refusal('largestFree', bytes, NULL);
    return Math.min(bytes, this.capacity);
  }

  /**
   * The offset of a new block of `bytes`, a multiple of `align`. As from `malloc`, it holds whatever was there before.
   * @throws `OUT_OF_MEMORY`, `STALE_HANDLE`
   */
  alloc(bytes: number, align = 8): number {
    const p = this._alloc('alloc', bytes, align);
    if (p === NULL) throw this._full('alloc', bytes, 'tryAlloc');
    return p;
  }

  /** As `alloc(bytes, align)`, but returns `NULL` when it finds no room. @throws `STALE_HANDLE` */
  tryAlloc(bytes: number, align = 8): number {
    return this._alloc('tryAlloc', bytes, align);
  }

  /**
   * Changes the size of the block at `p` to `bytes`, and returns its offset. If it has to move, its contents and its
   * alignment go with it. If there is no room, it stays as it was.
   * @throws `OUT_OF_MEMORY`, `STALE_HANDLE`
   */
  realloc(p: number, bytes: number): number {
    const moved = this._resize('realloc', p, bytes);
    if (moved === NULL) throw this._full('realloc', bytes, 'tryRealloc');
    return moved;
  }

  /** As `realloc(p, bytes)`, but returns `NULL` when there is no room. @throws `STALE_HANDLE` */
  tryRealloc(p: number, bytes: number): number {
    return this._resize('tryRealloc', p, bytes);
  }

  /** Frees the block at `p`. @throws `STALE_HANDLE` if no block in use starts there, as for `NULL` */
  free(p: number): void {
    const words = this._identity.live('free');
    const bytes = this._area.free(p);
    if (bytes < 0) throw refusal('free', bytes, p);
    words[Word.Size]--;
    words[Word.Used] -= bytes;
    this._arena._tracker?.release(p, p, p + bytes, 'free');
  }

  /** The bytes that the block at `p` was asked for with. @throws `STALE_HANDLE` */
  sizeOf(p: number): number {
    return this._checkBlock('sizeOf', p);
  }

  /** Frees every block, even after an overrun. @throws `STALE_HANDLE` */
  clear(): void {
    this._identity.live('clear').fill(0, Word.Size, Word.Area);
    this._area.clear();
    const first = this._area.start + BLOCK_HEADER_BYTES;
    this._arena._tracker?.release(first, first, this._area.limit, 'clear');
  }

  /** @internal */ protected _summary(): object {
    return { size: this.size, used: this.used, capacity: this.capacity };
  }

  private _checkBlock(operation: string, p: number): number {
    this._identity.live(operation);
    const bytes = this._area.sizeOf(p);
    if (bytes < 0) throw refusal(operation, bytes, p);
    return bytes;
  }

  private _alloc(operation: string, bytes: number, align: number): number {
    requireSize(operation, 'the size in bytes', bytes);
    if (align !== 8) requireBlockAlign(operation, align);
    const words = this._identity.live(operation);
    const p = bytes > this.capacity ? FitFault.NoRoom : this._area.alloc(bytes | 0, Math.max(align, 8));
    if (p === FitFault.NoRoom) return NULL;
    if (p < 0) throw refusal(operation, p, NULL);
    words[Word.Size]++;
    words[Word.Used] += bytes;
    this._arena._tracker?.addBytes(p, bytes, 'a block of a Heap');
    return p;
  }

  private _resize(operation: string, p: number, bytes: number): number {
    const { _area: area, _arena: arena } = this;
    const old = this._checkBlock(operation, p);
    requireSize(operation, 'the size in bytes', bytes);
    if (bytes > this.capacity) return NULL;
    const outcome = area.resize(p, bytes | 0);
    if (outcome === FitFault.Damaged) throw refusal(operation, outcome, p);
    const moved = outcome === FitFault.NoRoom ? this._alloc(operation, bytes, area.alignOf(p)) : NULL;
    if (moved !== NULL) {
      copyBytes(arena._memory, moved, p, old);
      this.free(p);
      return moved;
    }
    const resized = outcome === FitFault.NoRoom ? area.slide(p, bytes | 0) : p;
    if (resized === FitFault.NoRoom) return NULL;
    this._words[Word.Used] += bytes - old;
    arena._tracker?.release(p, p, p + old, operation);
    arena._tracker?.addBytes(resized, bytes, 'a block of a Heap');
    return resized;
  }

  private _full(operation: string, bytes: number, alternative: string): ArenaError {
    const state = `with ${this.used} of ${this.capacity} bytes used by ${this.size} ${this.size === 1 ? 'block' : 'blocks'}`;
    return new ArenaError(
      'OUT_OF_MEMORY',
      `${operation}: no free block has room for ${bytes} bytes, their alignment and a sixteenth to spare, ${state}; free some, raise the capacity or call ${alternative}`,
    );
  }
}

function requireBlockAlign(operation: string, align: number): void {
  requireAlignment(operation, align);
  requireBetween(operation, 'align', align, 1, MAX_ALIGNMENT);
}

function refusal(operation: string, fault: FitFault, p: number): ArenaError {
  requireInteger(operation, 'the offset', p);
  const cause =
    fault === FitFault.NotInUse
      ? `no block of this Heap starts at ${p === NULL ? 'NULL' : `offset ${p}`}; it was freed already, or alloc did not return it`
      : `a header ${p === NULL ? 'of a free block' : `next to offset ${p}`} is damaged, by a write past the end of a block or into a freed one; debug mode finds that write, and clear() starts anew`;
  return new ArenaError('STALE_HANDLE', `${operation}: ${cause}`);
}
