export const enum FitWord {
  Levels = 0,
  LevelBins = 1,
  /** After room for the 25 levels of the largest heap, and the one past them where a search can start. */
  Bins = 27,
}

/** Word 0 holds the units of the block before, times 16, plus the logarithm of the alignment over 8. */
export const enum FitHeader {
  /** The bytes that were asked for. In a free block, minus its units. */
  Size = 1,
  /** A free block of two units or more is linked to the others of its bin. */
  Next = 2,
  Previous = 3,
}

/** What a call returns in place of a block or a size. */
export const enum FitFault {
  Damaged = -1,
  NotInUse = -2,
  NoRoom = -3,
}

export function unitsFor(bytes: number): number {
  return (bytes + 15) >>> 3;
}

/** Each power of two is a level of 16 bins. Below 32 units, that gives each size a bin of its own. */
export function binOf(units: number): number {
  const shift = 27 - Math.clz32(units | 16);
  return (shift << 4) + (units >> shift);
}

function highestOf(bits: number): number {
  return 31 - Math.clz32(bits);
}

function isInUse(words: Int32Array, first: number, block: number): boolean {
  return (words[first - 1 - ((block - first) >> 6)] & (1 << ((block - first) >> 1))) !== 0;
}

export function flipInUse(words: Int32Array, first: number, block: number): void {
  const at = first - 1 - ((block - first) >> 6);
  words[at] ^= 1 << ((block - first) >> 1);
}

/** The bytes that a block in use was asked for with, or a fault. `block` may be any integer. */
export function blockSize(words: Int32Array, first: number, end: number, block: number): number {
  if (block < first || block >= end || (block & 1) !== 0 || !isInUse(words, first, block)) return FitFault.NotInUse;
  const bytes = words[block + FitHeader.Size];
  const units = unitsFor(bytes);
  return bytes >= 0 && units <= (end - block) >> 1 && words[block + 2 * units] >>> 4 === units
    ? bytes
    : FitFault.Damaged;
}

/** The units of a free block whose header and links are sound, or a fault. */
function freeUnits(words: Int32Array, first: number, end: number, block: number): number {
  const units = (0 - words[block + FitHeader.Size]) | 0;
  if (units <= 0 || units > (end - block) >> 1 || words[block + 2 * units] >>> 4 !== units) return FitFault.Damaged;
  if (units === 1) return units;
  const next = words[block + FitHeader.Next];
  const previous = words[block + FitHeader.Previous];
  const last = end - 1 - FitHeader.Previous;
  if (next !== 0 && (next < first || next > last || words[next + FitHeader.Previous] !== block))
    return FitFault.Damaged;
  if (previous !== 0 && (previous < first || previous > last)) return FitFault.Damaged;
  return words[previous === 0 ? FitWord.Bins + binOf(units) : previous + FitHeader.Next] === block
    ? units
    : FitFault.Damaged;
}

/** The units of the free block that starts here: 0 if there is none, or a fault. */
function freeUnitsAt(words: Int32Array, first: number, end: number, block: number): number {
  return block === end || isInUse(words, first, block) ? 0 : freeUnits(words, first, end, block);
}

/** The units of the free block that ends at this one: 0 if there is none, or a fault. */
function freeUnitsBefore(words: Int32Array, first: number, end: number, block: number): number {
  const units = words[block] >>> 4;
  if (units === 0) return block === first ? 0 : FitFault.Damaged;
  if (units > (block - first) >> 1) return FitFault.Damaged;
  if (isInUse(words, first, block - 2 * units)) return 0;
  return freeUnits(words, first, end, block - 2 * units) === units ? units : FitFault.Damaged;
}

export function addFree(words: Int32Array, first: number, end: number, block: number, units: number): void {
  const after = block + 2 * units;
  words[block + FitHeader.Size] = -units;
  words[after] = (units << 4) | (words[after] & 15);
  if (units === 1) return;
  const bin = binOf(units);
  const next = words[FitWord.Bins + bin];
  const level = FitWord.LevelBins + (bin >> 4);
  words[block + FitHeader.Next] = next;
  words[block + FitHeader.Previous] = 0;
  words[FitWord.Bins + bin] = block;
  if (next >= first && next < end - FitHeader.Previous) words[next + FitHeader.Previous] = block;
  words[level] |= 1 << (bin & 15);
  words[FitWord.Levels] |= 1 << (bin >> 4);
}

/** Takes a sound free block of two units or more out of its bin. */
function unlink(words: Int32Array, block: number, units: number): void {
  const bin = binOf(units);
  const next = words[block + FitHeader.Next];
  const previous = words[block + FitHeader.Previous];
  words[previous === 0 ? FitWord.Bins + bin : previous + FitHeader.Next] = next;
  if (next !== 0) words[next + FitHeader.Previous] = previous;
  if ((next | previous) !== 0) return;
  const bins = words[FitWord.LevelBins + (bin >> 4)] & ~(1 << (bin & 15));
  words[FitWord.LevelBins + (bin >> 4)] = bins;
  if (bins === 0) words[FitWord.Levels] &= ~(1 << (bin >> 4));
}

/** Gives a block in use its size, and frees what is left of the `room` units that it lies in. */
function cut(words: Int32Array, first: number, end: number, block: number, bytes: number, room: number): void {
  const units = unitsFor(bytes);
  const rest = block + 2 * units;
  words[block + FitHeader.Size] = bytes;
  words[rest] = (units << 4) | (words[rest] & 15);
  if (room > units) addFree(words, first, end, rest, room - units);
}

/** The first bin that has a block and whose blocks all have `units`. Failing that, the highest that has one, or -1. */
function findBin(words: Int32Array, units: number): number {
  const bin = binOf(units - 1) + 1;
  const own = words[FitWord.LevelBins + (bin >> 4)] & (-1 << (bin & 15));
  const levels = words[FitWord.Levels];
  const higher = levels & ((own === 0 ? -2 : -1) << (bin >> 4));
  if (levels === 0) return -1;
  const level = highestOf(higher === 0 ? levels : higher & -higher);
  const bins = level === bin >> 4 && higher !== 0 ? own : words[FitWord.LevelBins + level];
  return (level << 4) + highestOf(higher === 0 ? bins : bins & -bins);
}

/** The units of the block that `allocBlock` tries when no bin is sure to fit: 0 if there is none, or a fault. */
export function largestUnits(words: Int32Array, first: number, end: number): number {
  const levels = words[FitWord.Levels];
  if (levels === 0) return 0;
  const level = highestOf(levels);
  const found = words[FitWord.Bins + (level << 4) + highestOf(words[FitWord.LevelBins + level])];
  return found >= first && found < end ? freeUnits(words, first, end, found) : FitFault.Damaged;
}

/** The units to skip from `block` to one whose bytes are aligned. Word 0 lies at `address`. */
function gapAt(address: number, block: number, align: number): number {
  return (-(address + 4 * block + 8) & (align - 1)) >> 3;
}

/** A new block, or a fault. Word 0 lies at `address`, `align` is a power of two from 8 up, and `bytes` fit the heap. */
export function allocBlock(
  words: Int32Array,
  first: number,
  end: number,
  address: number,
  bytes: number,
  align: number,
): number {
  const units = unitsFor(bytes);
  const bin = findBin(words, units + (align >> 3) - 1);
  if (bin < 0) return FitFault.NoRoom;
  const found = words[FitWord.Bins + bin];
  const room = found >= first && found < end ? freeUnits(words, first, end, found) : 0;
  if (room < 2) return FitFault.Damaged;
  const gap = gapAt(address, found, align);
  if (gap + units > room) return FitFault.NoRoom;
  const block = found + 2 * gap;
  unlink(words, found, room);
  if (gap > 0) addFree(words, first, end, found, gap);
  words[block] = (words[block] & ~15) | (28 - Math.clz32(align));
  flipInUse(words, first, block);
  cut(words, first, end, block, bytes, room - gap);
  return block;
}

/** Frees a block. Returns its bytes, or a fault. */
export function freeBlock(words: Int32Array, first: number, end: number, block: number): number {
  const bytes = blockSize(words, first, end, block);
  if (bytes < 0) return bytes;
  const next = block + 2 * unitsFor(bytes);
  const after = freeUnitsAt(words, first, end, next);
  const before = freeUnitsBefore(words, first, end, block);
  if ((after | before) < 0) return FitFault.Damaged;
  const start = block - 2 * before;
  if (after > 1) unlink(words, next, after);
  if (before > 1) unlink(words, start, before);
  flipInUse(words, first, block);
  addFree(words, first, end, start, ((next - start) >> 1) + after);
  return bytes;
}

/** Changes the size of a sound block where it lies. Returns 0, or a fault. After `NoRoom`, it can be freed. */
export function resizeBlock(words: Int32Array, first: number, end: number, block: number, bytes: number): number {
  const units = unitsFor(words[block + FitHeader.Size]);
  const next = block + 2 * units;
  const after = freeUnitsAt(words, first, end, next);
  if ((after | freeUnitsBefore(words, first, end, block)) < 0) return FitFault.Damaged;
  if (unitsFor(bytes) > units + after) return FitFault.NoRoom;
  if (after > 1) unlink(words, next, after);
  cut(words, first, end, block, bytes, units + after);
  return 0;
}

/** Grows a block that `resizeBlock` had no room for into the free block before it. Returns its new place, or `NoRoom`. */
export function slideBlock(
  words: Int32Array,
  first: number,
  end: number,
  address: number,
  block: number,
  bytes: number,
): number {
  const alignBits = words[block] & 15;
  const next = block + 2 * unitsFor(words[block + FitHeader.Size]);
  const after = freeUnitsAt(words, first, end, next);
  const before = freeUnitsBefore(words, first, end, block);
  const start = block - 2 * before;
  const gap = gapAt(address, start, 8 << alignBits);
  const target = start + 2 * gap;
  const room = ((next - target) >> 1) + after;
  if (unitsFor(bytes) > room) return FitFault.NoRoom;
  if (after > 1) unlink(words, next, after);
  if (before > 1) unlink(words, start, before);
  words.copyWithin(target + 2, block + 2, next);
  if (gap > 0) addFree(words, first, end, start, gap);
  words[target] = (words[target] & ~15) | alignBits;
  flipInUse(words, first, block);
  flipInUse(words, first, target);
  cut(words, first, end, target, bytes, room);
  return target;
}
