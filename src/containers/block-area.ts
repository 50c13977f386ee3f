// The part of a Heap or a StringMap that holds blocks of any size, which it names by their offsets in the arena.
import type { Memory } from '../kernels/memory.js';
import {
  addFree,
  allocBlock,
  binOf,
  blockSize,
  FitHeader,
  FitWord,
  flipInUse,
  freeBlock,
  largestUnits,
  resizeBlock,
  slideBlock,
  unitsFor,
} from '../kernels/segregated-fit.js';
import { alignUp } from '../types/struct.js';

export const BLOCK_HEADER_BYTES = 8;

function firstWord(capacity: number): number {
  const units = unitsFor(capacity);
  return alignUp(FitWord.Bins + binOf(units) + 1 + (units >> 5) + 1, 2);
}

/** The size of an area whose largest block has `capacity` bytes. */
export function areaBytes(capacity: number): number {
  return 4 * firstWord(capacity) + 8 * unitsFor(capacity) + BLOCK_HEADER_BYTES;
}

export class BlockArea {
  /** Where the first block's header lies, and the end marker. */
  readonly start: number;
  readonly limit: number;
  private readonly words: Int32Array;
  private readonly first: number;
  private readonly end: number;
  private readonly address: number;

  /** `offset` is aligned to 8. */
  constructor(
    memory: Memory,
    private readonly offset: number,
    capacity: number,
  ) {
    this.words = new Int32Array(memory.buffer, memory.byteOffset + offset, areaBytes(capacity) / 4);
    this.first = firstWord(capacity) | 0;
    this.end = (this.first + 2 * unitsFor(capacity)) | 0;
    this.start = offset + 4 * this.first;
    this.limit = offset + 4 * this.end;
    this.address = (offset + (memory.byteOffset & 7)) | 0;
  }

  clear(): void {
    this.words.fill(0, 0, this.first);
    this.freeFrom(this.first, 0);
  }

  /** The offset of a new block, or a `FitFault`. */
  alloc(bytes: number, align: number): number {
    return this.offsetOf(allocBlock(this.words, this.first, this.end, this.address, bytes, align));
  }

  /** Frees the block at `p`, which may be anything. Returns its bytes, or a `FitFault`. */
  free(p: number): number {
    return freeBlock(this.words, this.first, this.end, this.blockAt(p));
  }

  /** The most bytes that `alloc` would give, or a `FitFault`. */
  largest(): number {
    const units = largestUnits(this.words, this.first, this.end);
    return units > 0 ? 8 * units - BLOCK_HEADER_BYTES : units;
  }

  /** As `free`, but frees nothing. */
  sizeOf(p: number): number {
    return blockSize(this.words, this.first, this.end, this.blockAt(p));
  }

  /** These three take a block that `sizeOf` has accepted. */
  alignOf(p: number): number {
    return 8 << (this.words[this.blockAt(p)] & 15);
  }

  resize(p: number, bytes: number): number {
    return resizeBlock(this.words, this.first, this.end, this.blockAt(p), bytes);
  }

  slide(p: number, bytes: number): number {
    return this.offsetOf(slideBlock(this.words, this.first, this.end, this.address, this.blockAt(p), bytes));
  }

  /** Before `compact`, for each block in use: `holder` is the word that holds its offset, and must follow it. */
  noteHolder(p: number, holder: number): void {
    if (this.blockAt(p) >= this.first) this.words[this.blockAt(p)] = holder;
  }

  /** Slides the blocks together, in linear time, which leaves one free block. Returns false if a header is damaged. */
  compact(holders: Int32Array): boolean {
    const { end, first, words } = this;
    const base = this.offset + BLOCK_HEADER_BYTES;
    let target = first;
    let before = 0;
    for (let block = first, units = 0; block < end; block += 2 * units) {
      const size = words[block + FitHeader.Size];
      units = size < 0 ? -size : unitsFor(size);
      if (block + 2 * units > end || (size >= 0 && holders[words[block]] !== base + 4 * block)) return false;
      if (size < 0) continue;
      holders[words[block]] = base + 4 * target;
      flipInUse(words, first, block);
      flipInUse(words, first, target);
      for (let word = 1; word < 2 * units; word++) words[target + word] = words[block + word];
      words[target] = before << 4;
      before = units;
      target += 2 * units;
    }
    words.fill(0, 0, FitWord.Bins + binOf((end - first) >> 1) + 1);
    this.freeFrom(target, before);
    return true;
  }

  private freeFrom(block: number, unitsBefore: number): void {
    const { end, first, words } = this;
    words[block] = unitsBefore << 4;
    if (block < end) addFree(words, first, end, block, (end - block) >> 1);
  }

  /** Passes a `FitFault` on. */
  private offsetOf(block: number): number {
    return block < 0 ? block : (this.offset + 4 * block + BLOCK_HEADER_BYTES) | 0;
  }

  /** 0, which is no block, unless `p` is the offset of a word. */
  private blockAt(p: number): number {
    const bytes = typeof p === 'number' ? p - this.offset - BLOCK_HEADER_BYTES : 0;
    return bytes === (bytes & -4) ? bytes >> 2 : 0;
  }
}
