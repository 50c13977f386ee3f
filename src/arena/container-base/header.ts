import { digest } from '../../support/digest.js';
import { ArenaError } from '../../support/errors.js';
import { fieldOrderOf } from '../../types/field-order.js';
import type { Type } from '../../types/type.js';
import { type Arena, requireArena } from '../arena.js';
import { checkSpan } from '../bounds.js';

/** What a container holds. Never renumber these. */
export const enum ContainerKind {
  StringTable = 1,
  TextWriter = 2,
  Vector = 3,
  Pool = 4,
  Columns = 5,
  HashMap = 6,
  Ring = 7,
  MessageRing = 8,
  Heap = 9,
  StringMap = 10,
  PriorityQueue = 11,
}

/** What the caller of `attach` expects the container to be. */
export interface ContainerFormat {
  readonly name: string;
  readonly kind: ContainerKind;
  /** Of the elements. */
  readonly type?: Type;
  /** Of the container. With the type, this decides where the elements lie. */
  readonly align: number;
}

/** What `attach` reads back from the header. A container with a type keeps only the lowest bit of `option`. */
export interface ContainerSettings {
  readonly capacity: number;
  readonly option: number;
}

/** A container that `attach` has found. Constructors take one as a hidden argument, which no user can make. */
export class FoundContainer implements ContainerSettings {
  readonly offset: number;
  readonly capacity: number;
  readonly option: number;

  constructor(offset: number, { capacity, option }: ContainerSettings) {
    this.offset = offset;
    this.capacity = capacity;
    this.option = option;
  }
}

export const HEADER_WORDS = 3;
const CHECK_BITS = 16;
const GENERATION_MASK = 0x3fff;
/** The digest of the field names lies above 1 bit for the option and 14 for the field order. */
const NAMES_SHIFT = 15;

/** The header holds the capacity XOR this key. Under another format it reads as a random number, which seldom fits. */
function capacityKey({ align, kind, type }: ContainerFormat): number {
  return Math.imul(digest([kind, type?.fingerprint ?? 0, align]) >> 1, 0x9e3779b1);
}

/** Tags are negative. Those of format version 1 were positive. */
function tagOf(format: ContainerFormat, capacity: number, details: number, generation: number): number {
  const check = digest([capacityKey(format), capacity, details, generation]) >> (30 - CHECK_BITS);
  return ~((generation << CHECK_BITS) | check);
}

function orderBits(type: Type): number {
  const { names, order } = fieldOrderOf(type);
  return ((names >> 1) << NAMES_SHIFT) | (order << 1);
}

function keptOption({ type }: ContainerFormat, option: number): number {
  return type === undefined ? option : option & 1;
}

export function headerOf(
  format: ContainerFormat,
  { capacity, option }: ContainerSettings,
  generation: number,
): number[] {
  const details = (format.type === undefined ? 0 : orderBits(format.type)) | keptOption(format, option);
  return [tagOf(format, capacity, details, generation & GENERATION_MASK), capacity ^ capacityKey(format), details];
}

export function notFound({ name, type }: ContainerFormat, offset: number): ArenaError {
  const layout = type === undefined ? '' : ` of this type, with the layout and alignment of ${type.name}`;
  return new ArenaError(
    'INVALID_ARGUMENT',
    `${name}.attach: offset ${offset} holds no ${name}${layout}; pass the offset property of a live one`,
  );
}

function isReordered({ type }: ContainerFormat, [tag, , details]: number[]): boolean {
  const difference = type === undefined || tag >= 0 ? 0 : details ^ orderBits(type);
  return difference >>> NAMES_SHIFT === 0 && difference >>> 1 !== 0;
}

function readVersion1(
  format: ContainerFormat,
  arena: Arena,
  offset: number,
  words: number[],
): ContainerSettings | undefined {
  const [tag, capacity, option] = words;
  // Version 1 did not store the alignment, so only the container's offset can show a mismatch.
  const isPlaced = arena._memory.isWrapped || offset % format.align === 0;
  const isTagged = tag === digest([format.kind, format.type?.fingerprint ?? 0, capacity, option]);
  return isPlaced && isTagged ? { capacity, option } : undefined;
}

function readVersion2(
  format: ContainerFormat,
  [tag, hiddenCapacity, details]: number[],
): ContainerSettings | undefined {
  const capacity = hiddenCapacity ^ capacityKey(format);
  if (capacity < 0 || tag !== tagOf(format, capacity, details, (~tag >> CHECK_BITS) & GENERATION_MASK))
    return undefined;
  return { capacity, option: details };
}

function wordsAt(arena: Arena, offset: number): number[] {
  return Array.from({ length: HEADER_WORDS }, (_, word) => arena._memory.data.getInt32(offset + word * 4, true));
}

function settingsOf(
  format: ContainerFormat,
  arena: Arena,
  offset: number,
  words: number[],
): ContainerSettings | undefined {
  const settings = words[0] < 0 ? readVersion2(format, words) : readVersion1(format, arena, offset, words);
  return settings && { ...settings, option: keptOption(format, settings.option) };
}

/** Whether the container at `offset` has this format and these settings, whatever its generation or format version. */
export function holdsAlike(wanted: ContainerFormat & ContainerSettings, arena: Arena, offset: number): boolean {
  const words = wordsAt(arena, offset);
  const found = settingsOf(wanted, arena, offset, words);
  return (
    found?.capacity === wanted.capacity &&
    found.option === keptOption(wanted, wanted.option) &&
    !isReordered(wanted, words)
  );
}

/** Reads the header of the container at `offset`, for `attach`. */
export function findContainer(format: ContainerFormat, arena: Arena, offset: number): FoundContainer {
  const operation = `${format.name}.attach`;
  requireArena(operation, arena);
  arena._top(operation);
  checkSpan(operation, arena, offset, (HEADER_WORDS + 1) * 4);
  const words = wordsAt(arena, offset);
  const settings = settingsOf(format, arena, offset, words);
  if (settings === undefined || (arena.byteOffset + offset) % 8 !== 0) throw notFound(format, offset);
  if (isReordered(format, words)) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: it was made with the fields of ${format.type?.name} in another order; attach with the old order, and copy the records over`,
    );
  }
  return new FoundContainer(offset | 0, settings);
}
