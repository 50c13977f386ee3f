import { putChecksum } from '../kernels/checksum.js';
import { Chunks } from '../kernels/chunks.js';
import { fillBytes } from '../kernels/fill.js';
import { isSameMemory } from '../kernels/same-memory.js';
import { requireBytes } from '../support/checks.js';
import { ArenaError } from '../support/errors.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { type Allocator, NULL } from './allocator.js';
import { ARENA_HEADER_BYTES, ArenaWord } from './arena-words.js';

/** The 32-bit words of a snapshot's header. */
const enum Field {
  Magic = 0,
  Version = 1,
  Checksum = 2,
  Used = 3,
  Capacity = 4,
  Floor = 5,
  Peak = 6,
  Epoch = 7,
  LastChild = 8,
  ChildrenMade = 9,
  Root = 10,
  /** The arena's five words from `ArenaWord.ContainersMade`. They are 0 in format version 1. */
  Tags = 11,
  Count = 16,
}

/** The bytes "FLA" and 0x1A. */
const MAGIC = 0x1a414c46;
const VERSION = 2;
const TAG_WORDS = Field.Count - Field.Tags;
const SNAPSHOT_HEADER_BYTES = Field.Count * 4;

const header = /* @__PURE__ */ new Int32Array(Field.Count);
const headerBytes = /* @__PURE__ */ (() => new Uint8Array(header.buffer))();
const chunksByOwner = /* @__PURE__ */ new WeakMap<object, Chunks>();

function chunksOf(owner: object, buffer: ArrayBufferLike, byteOffset: number, size: number): Chunks {
  let chunks = chunksByOwner.get(owner);
  if (chunks === undefined || chunks.bytes.length !== size) {
    chunks = new Chunks(buffer, byteOffset, size);
    chunksByOwner.set(owner, chunks);
  }
  return chunks;
}

function payloadOf(bytes: Uint8Array): Chunks {
  const size = Math.min(bytes.length - SNAPSHOT_HEADER_BYTES, MAX_CAPACITY);
  return chunksOf(bytes, bytes.buffer, bytes.byteOffset + SNAPSHOT_HEADER_BYTES, size);
}

function contentsOf(arena: Allocator): Chunks {
  return chunksOf(arena, arena._memory.buffer, arena._floor, arena.capacity);
}

function checkSides(operation: string, arena: Allocator, bytes: Uint8Array): void {
  requireBytes(operation, 'the snapshot', bytes);
  if (arena._memory.isWrapped) {
    throw new ArenaError('UNSUPPORTED', `${operation}: wrapped bytes belong to their owner; copy them directly`);
  }
  const { byteOffset } = bytes;
  if (
    isSameMemory(bytes.buffer, arena._memory.buffer) &&
    byteOffset < arena._end &&
    byteOffset + bytes.length > arena._start - ARENA_HEADER_BYTES
  ) {
    throw new ArenaError('OVERLAP', `${operation}: the snapshot's bytes lie in this arena; keep them outside it`);
  }
}

export function snapshotSizeOf(arena: Allocator): number {
  return SNAPSHOT_HEADER_BYTES + arena.used;
}

export function writeSnapshot(arena: Allocator, into: Uint8Array): void {
  checkSides('snapshot', arena, into);
  const { _state: state, used } = arena;
  if (into.length - SNAPSHOT_HEADER_BYTES < used) {
    throw new ArenaError(
      'OUT_OF_BOUNDS',
      `snapshot: ${SNAPSHOT_HEADER_BYTES + used} bytes do not fit in the target's ${into.length}; arena.snapshotSize gives the size`,
    );
  }
  header.fill(0);
  header[Field.Magic] = MAGIC;
  header[Field.Version] = VERSION;
  header[Field.Used] = used;
  header[Field.Capacity] = arena.capacity;
  header[Field.Floor] = arena._floor;
  header[Field.Peak] = arena.peak;
  header[Field.Epoch] = state[ArenaWord.Epoch];
  header[Field.LastChild] = state[ArenaWord.LastChild];
  header[Field.ChildrenMade] = state[ArenaWord.ChildrenMade];
  header[Field.Root] = state[ArenaWord.Root];
  for (let word = 0; word < TAG_WORDS; word++) header[Field.Tags + word] = state[ArenaWord.ContainersMade + word];
  contentsOf(arena).copyTo(payloadOf(into), used);
  // Another thread may write to shared bytes meanwhile, so the checksum is that of the copy.
  putChecksum(header, Field.Checksum, payloadOf(into), used, arena._memory.wasm !== null);
  into.set(headerBytes);
  // Dropping two bits makes it a small integer in every engine.
  const checksum = header[Field.Checksum] >> 2;
  arena._identities.save(arena._floor, arena._floor + used, into, checksum);
  arena._identities.watcher?.noteSnapshot(checksum);
  arena._tracker?.save(into, header[Field.Checksum], arena._floor, arena._floor + used);
}

function corrupt(operation: string, cause: string): ArenaError {
  return new ArenaError('CORRUPT_SNAPSHOT', `${operation}: ${cause}`);
}

function isConsistent(): boolean {
  const floor = header[Field.Floor];
  const top = floor + header[Field.Used];
  const root = header[Field.Root];
  const child = header[Field.LastChild];
  for (let field = Field.Used; field < Field.Count; field++) {
    // Format version 1 let the count of children run past 2³¹.
    if (header[field] < 0 && field !== Field.ChildrenMade) return false;
    if (field >= Field.Tags && header[Field.Version] === 1 && header[field] !== 0) return false;
  }
  return (
    header[Field.Used] <= header[Field.Peak] &&
    header[Field.Peak] <= header[Field.Capacity] &&
    header[Field.Capacity] <= MAX_CAPACITY &&
    (root === NULL || (root >= floor && root < top)) &&
    (child === NULL || (child >= floor && child <= top - ARENA_HEADER_BYTES))
  );
}

/** Reads the header into `header`, and refuses anything but a whole snapshot of an arena that starts at `floor`. */
function verify(operation: string, bytes: Uint8Array, floor: number, wantsSimd: boolean): void {
  const { length } = bytes;
  for (let at = 0; at < SNAPSHOT_HEADER_BYTES; at++) headerBytes[at] = at < length ? bytes[at] : 0;
  if (header[Field.Magic] !== MAGIC) throw corrupt(operation, `these ${length} bytes do not start as a snapshot does`);
  if (header[Field.Version] > VERSION) {
    const cause = `the snapshot has format version ${header[Field.Version]}, and this release reads up to ${VERSION}`;
    throw corrupt(operation, `${cause}; upgrade flatarena`);
  }
  const used = header[Field.Used];
  if (length - SNAPSHOT_HEADER_BYTES < Math.max(used, 0)) {
    throw corrupt(operation, `the snapshot is cut off after ${length} of ${SNAPSHOT_HEADER_BYTES + used} bytes`);
  }
  if (header[Field.Version] < 1 || !isConsistent()) throw corrupt(operation, "the snapshot's header is damaged");
  const claimed = header[Field.Checksum];
  putChecksum(header, Field.Checksum, payloadOf(bytes), used, wantsSimd);
  if (header[Field.Checksum] !== claimed)
    throw corrupt(operation, 'the snapshot is damaged: its checksum does not match');
  if (header[Field.Floor] !== floor) {
    throw new ArenaError(
      'INVALID_ARGUMENT',
      `${operation}: the snapshot's offsets start at ${header[Field.Floor]} and this arena's at ${floor}; ` +
        "a child's snapshot fits only a child in the same place",
    );
  }
}

/** The capacity of the arena that a snapshot was taken of, once the whole snapshot is known to be sound. */
export function verifiedCapacity(bytes: Uint8Array): number {
  requireBytes('Arena.from', 'the snapshot', bytes);
  verify('Arena.from', bytes, ARENA_HEADER_BYTES, false);
  return header[Field.Capacity];
}

export function restoreSnapshot(arena: Allocator, bytes: Uint8Array): void {
  checkSides('restore', arena, bytes);
  const { capacity, _floor: floor, _memory: memory, _state: state } = arena;
  const oldTop = arena._ownTop('restore');
  verify('restore', bytes, floor, memory.wasm !== null);
  const used = header[Field.Used];
  if (used > capacity) {
    throw new ArenaError(
      'OUT_OF_MEMORY',
      `restore: the snapshot is too large, with ${used} bytes in use for a capacity of ${capacity}; use Arena.from`,
    );
  }
  const top = floor + used;
  payloadOf(bytes).copyTo(contentsOf(arena), used);
  // This ends the children and containers that were made since.
  if (oldTop > top) fillBytes(memory, top, oldTop - top, 0);
  arena._tracker?.restore(bytes, header[Field.Checksum], floor, oldTop, top);
  state[ArenaWord.Top] = top;
  state[ArenaWord.Peak] = floor + Math.min(header[Field.Peak], capacity);
  state[ArenaWord.Epoch] = header[Field.Epoch];
  state[ArenaWord.LastChild] = header[Field.LastChild];
  state[ArenaWord.ChildrenMade] = header[Field.ChildrenMade];
  state[ArenaWord.Root] = header[Field.Root];
  for (let word = 0; word < TAG_WORDS; word++) state[ArenaWord.ContainersMade + word] = header[Field.Tags + word];
  const checksum = header[Field.Checksum] >> 2;
  arena._identities.restore(floor, Math.max(oldTop, top), bytes, checksum);
  arena._identities.watcher?.noteRestore(floor, top, checksum);
}
