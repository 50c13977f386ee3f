import { checkFlag, requireBetween, requireInteger, requireOptions } from '../support/checks.js';
import { ArenaError, detached, invalid } from '../support/errors.js';
import { INSPECT, type Inspect, inspectSummary } from '../support/inspect.js';
import { MAX_CAPACITY } from '../support/limits.js';
import { requireType, type Type } from '../types/type.js';
import { Allocator, initialState, type Placement, placeAt } from './allocator.js';
import { ARENA_HEADER_BYTES, ArenaWord } from './arena-words.js';
import { type Backend, reserveMemory, type Wrappable, wrapMemory } from './backing.js';
import { checksumOf } from './checksum.js';
import { AllocationTracker } from './debug/allocation-tracker.js';
import { describeShared, joinShared, type SharedArena } from './sharing.js';
import { restoreSnapshot, snapshotSizeOf, verifiedCapacity, writeSnapshot } from './snapshot.js';
import { allocTypedArray, type TypedArrayClass } from './typed-arrays.js';
import { ArenaView } from './views/arena-view.js';
import type { ViewOf } from './views/view.js';

/** The options of `new Arena` and `Arena.from`. */
export interface ArenaOptions {
  /** `'auto'`, the default, takes the SIMD kernels for 64 KiB and up, and falls back to `'js'` if the host refuses. */
  readonly backend?: Backend | 'auto';
  /** Lets other threads attach to the arena. */
  readonly shared?: boolean;
  /** Checks each access against the allocation that it falls in, and poisons released bytes. Slow; makes garbage. */
  readonly debug?: boolean;
}

/** The options of `Arena.wrap`. */
export interface WrapOptions {
  /** The offsets that `alloc` may hand out. Without it, nothing can be allocated. */
  readonly window?: {
    /** The first offset. */
    readonly start: number;
    /** The offset just past the last. */
    readonly end: number;
  };
}

/** The options of `arena.rewrap`. */
export interface RewrapOptions {
  /** Where the window ends from now on. By default it stays, since the new bytes may be someone else's. */
  readonly end?: number;
}

const ROOT_STAMP = 0x0a7e4a01;
/** Stands in for the capacity when the library makes an arena over bytes that exist already. */
const PLACED = Symbol();

function placeNew(capacity: number, options: ArenaOptions): Placement {
  requireOptions('new Arena', options, ['backend', 'shared', 'debug']);
  if (!Number.isInteger(capacity) || capacity < 0 || capacity > MAX_CAPACITY) {
    throw invalid('new Arena', 'the capacity', `an integer from 0 to ${MAX_CAPACITY} (just under 2 GiB)`, capacity);
  }
  const isShared = checkFlag('new Arena', 'shared', options.shared);
  const isDebug = checkFlag('new Arena', 'debug', options.debug);
  const memory = reserveMemory(ARENA_HEADER_BYTES + capacity, options.backend ?? 'auto', isShared);
  return { ...placeAt(memory, 0, capacity, ROOT_STAMP), tracker: isDebug ? new AllocationTracker() : null };
}

function arenaAt(placement: Placement): Arena {
  return new Arena(PLACED, placement);
}

/**
 * One buffer, reserved once. It never grows, and all of its capacity is usable. Its calls make no garbage,
 * except those that say what they allocate.
 * @example
 * const arena = new Arena(1 << 20);
 * const first = arena.view(f32).alloc(128);
 */
export class Arena extends Allocator {
  /** @internal Whether an access needs more checks than its bounds. */ readonly _isGuarded: boolean;
  /** What `Arena.wrap` was given. */
  private readonly _source: Wrappable | undefined;
  private readonly _views = new WeakMap<Type, ArenaView>();

  /**
   * Reserves `capacity` bytes, up to just under 2 GiB, as `options` say. Allocates the buffer and a few JS objects.
   * @throws `OUT_OF_MEMORY`, `UNSUPPORTED` if the host lacks the shared memory or WebAssembly that `options` ask for
   */
  constructor(capacity: number, options?: ArenaOptions);
  /** @internal */ constructor(capacity: typeof PLACED, placement: Placement);
  constructor(capacity: number | typeof PLACED, options: ArenaOptions | Placement = {}) {
    const placement = capacity === PLACED ? (options as Placement) : placeNew(capacity, options as ArenaOptions);
    super(placement);
    this._source = placement.source;
    this._isGuarded = placement.memory.isWrapped || this._tracker !== null;
  }

  /**
   * Adopts the bytes of `source` without copying or writing them. Offset 0 is its first byte. Allocates a few JS
   * objects. @throws `INVALID_ARGUMENT` if `source` is too large, or the window in `options` lies outside it
   */
  static wrap(source: Wrappable, options: WrapOptions = {}): Arena {
    requireOptions('Arena.wrap', options, ['window']);
    const memory = wrapMemory(source);
    const { size } = memory;
    const { start, end } = options.window ?? { start: size, end: size };
    requireBetween('Arena.wrap', 'window.start', start, 0, size);
    requireBetween('Arena.wrap', 'window.end', end, start, size);
    // Offset 0 is NULL, which no allocation may be.
    const floor = Math.max(start, 1);
    const state = initialState(new Int32Array(ARENA_HEADER_BYTES / 4), ROOT_STAMP, floor, Math.max(end, floor));
    return arenaAt({ memory, start: 0, end: size, floor, state, source });
  }

  /**
   * A new arena with the capacity and contents of `snapshot`. Takes `options`, and allocates, as `new Arena` does.
   * @throws `CORRUPT_SNAPSHOT`, `INVALID_ARGUMENT` for a child's snapshot, `OUT_OF_MEMORY`, `UNSUPPORTED`
   */
  static from(snapshot: Uint8Array, options: ArenaOptions = {}): Arena {
    const arena = new Arena(verifiedCapacity(snapshot), options);
    arena.restore(snapshot);
    return arena;
  }

  /**
   * Another thread's arena, from the `shared` that its `share` returned. This thread may read and write it, but not
   * reserve, release or intern. Allocates a few JS objects. @throws `STALE_HANDLE` for a child that was released
   */
  static attach(shared: SharedArena): Arena;
  /** The child of `parent` at `offset`. Allocates. @throws `INVALID_ARGUMENT` if none is there, `STALE_HANDLE` */
  static attach(parent: Arena, offset: number): Arena;
  static attach(source: SharedArena | Arena, offset = Number.NaN): Arena {
    if (!(source instanceof Arena)) return arenaAt(joinShared(source));
    requireInteger('Arena.attach', "the child's offset", offset);
    return arenaAt(source._findChild(offset));
  }

  /** Where a child lives in its parent. `NULL` for any other arena. Never throws. */
  get offset(): number {
    return Math.max(this._start - ARENA_HEADER_BYTES, 0);
  }

  /** The memory itself. Offset `p` is its byte `byteOffset + p`. Never throws. */
  get buffer(): ArrayBufferLike {
    return this._memory.buffer;
  }

  /** Where offset 0 lies in `buffer`: 0, unless the arena wraps a part of one. Never throws. */
  get byteOffset(): number {
    return this._memory.byteOffset;
  }

  /** Whether the kernels run as WebAssembly or as JavaScript. Never throws. */
  get backend(): Backend {
    return this._memory.wasm === null ? 'js' : 'wasm';
  }

  /** The view of `type` here: the same object each time. Only the first call allocates. @throws `INVALID_ARGUMENT` */
  view<T extends Type>(type: T): ViewOf<T> {
    return (this._views.get(type) ?? this._createView(type)) as unknown as ViewOf<T>;
  }

  /**
   * Reserves `length` zeroed numbers, and returns a typed array of class `ArrayClass` over them. It stays a window on
   * those bytes after they are released. Allocates the array. @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`
   * @example
   * const block = arena.typedArray(Float32Array, 128);
   */
  typedArray<Numbers extends ArrayBufferView>(ArrayClass: TypedArrayClass<Numbers>, length: number): Numbers {
    const array = allocTypedArray('typedArray', this, ArrayClass, length);
    if (array === null) throw this._full('typedArray', length * ArrayClass.BYTES_PER_ELEMENT, 'tryTypedArray');
    return array;
  }

  /**
   * As `typedArray(ArrayClass, length)`, but returns null when the arena is full. Allocates the array.
   * @throws `NOT_OWNER`, `STALE_HANDLE`
   */
  tryTypedArray<Numbers extends ArrayBufferView>(ArrayClass: TypedArrayClass<Numbers>, length: number): Numbers | null {
    return allocTypedArray('tryTypedArray', this, ArrayClass, length);
  }

  /**
   * A nested arena of `capacity` bytes in the same buffer, with the same offsets. It lives until this arena releases
   * its bytes. Allocates a few JS objects, so keep it and `reset` it for each frame or request.
   * @throws `OUT_OF_MEMORY`, `NOT_OWNER`, `STALE_HANDLE`
   */
  child(capacity: number): Arena {
    const placement = this._placeChild('child', capacity);
    if (placement === null) throw this._full('child', ARENA_HEADER_BYTES + capacity, 'tryChild');
    return arenaAt(placement);
  }

  /** As `child(capacity)`, but returns null when the arena is full. Allocates. @throws `NOT_OWNER`, `STALE_HANDLE` */
  tryChild(capacity: number): Arena | null {
    const placement = this._placeChild('tryChild', capacity);
    return placement === null ? null : arenaAt(placement);
  }

  /**
   * For a wrapped arena after `memory.grow()`: a new arena over the same memory, which goes on allocating where this one
   * stopped. Take new views from it, and `attach` containers and children again. `options.end` moves the window's end up.
   * Allocates a few JS objects. @throws `UNSUPPORTED` unless `Arena.wrap` made this arena, `DETACHED` if the bytes are gone
   */
  rewrap(options: RewrapOptions = {}): Arena {
    const { _floor: floor, _identities: identities, _source: source, _state: state } = this;
    requireOptions('rewrap', options, ['end']);
    if (source === undefined) {
      throw new ArenaError(
        'UNSUPPORTED',
        'rewrap: Arena.wrap did not make this arena; for a child, rewrap its root and use Arena.attach',
      );
    }
    const memory = wrapMemory(source);
    const ceiling = state[ArenaWord.End];
    if (memory.size < Math.min(ceiling, this._end))
      throw new ArenaError(
        'DETACHED',
        `rewrap: the bytes were transferred, or have shrunk to ${memory.size} where the window ends at ${ceiling}; wrap them anew`,
      );
    if (options.end !== undefined) {
      requireBetween('rewrap', 'end', options.end, ceiling, memory.size);
      state[ArenaWord.End] = options.end;
    }
    identities.noteChange();
    // The bookkeeping lies outside the bytes. Sharing it keeps the two arenas apart where both still work, as in shared memory.
    return arenaAt({ memory, start: 0, end: memory.size, floor, state, source, identities });
  }

  /** What a thread passes to `Arena.attach`. Allocates. @throws `INVALID_ARGUMENT` unless shared, `STALE_HANDLE` */
  share(): SharedArena {
    return describeShared('share', this);
  }

  /** The bytes that a snapshot would take now: 64 more than `used`. @throws `STALE_HANDLE` */
  get snapshotSize(): number {
    return snapshotSizeOf(this);
  }

  /**
   * Copies the used bytes and the allocator's state to the start of `into`, and returns it. Allocates unless that array
   * is reused.
   * @throws `OUT_OF_BOUNDS` if `into` is short, `OVERLAP` if in the arena, `UNSUPPORTED` if wrapped, `STALE_HANDLE`
   */
  snapshot(into: Uint8Array = new Uint8Array(this.snapshotSize)): Uint8Array {
    writeSnapshot(this, into);
    return into;
  }

  /**
   * Puts the arena back as it was at `snapshot`. Views and containers from before it carry on. Allocates unless that
   * array is reused.
   * @throws `CORRUPT_SNAPSHOT`, `OUT_OF_MEMORY` if it is too large, `OVERLAP` if it lies in the arena,
   * `INVALID_ARGUMENT` if it is of an arena at another offset, `UNSUPPORTED` for wrapped bytes, `NOT_OWNER`,
   * `STALE_HANDLE`
   */
  restore(snapshot: Uint8Array): void {
    restoreSnapshot(this, snapshot);
  }

  /**
   * 32 bits that sum up the used bytes, for peers to compare. They are the same on every host, whatever the arena and
   * its children held before.
   * @throws `NOT_OWNER`, `STALE_HANDLE`
   */
  checksum(): number {
    return checksumOf(this)[0] >>> 0;
  }

  /**
   * In debug mode, gives `name` to the allocation that holds `p`, for errors and `memoryMap`. Returns `p`. Otherwise it
   * does nothing, and allocates nothing. @throws `INVALID_ARGUMENT` in debug mode if no allocation holds `p`
   */
  label<P extends number>(p: P, name: string): P {
    if (typeof name !== 'string') throw invalid('label', 'the name', 'a string', name);
    requireInteger('label', 'the offset', p);
    if (this._tracker?.label(p, name) === false) throw invalid('label', 'the offset', 'one that is allocated', p);
    return p;
  }

  /** @internal */ [INSPECT](_depth: number, options: unknown, inspect: Inspect): string {
    const summary = (): object => ({
      used: this.used,
      capacity: this.capacity,
      peak: this.peak,
      backend: this.backend,
      ...(this._memory.isWrapped && { wrapped: this._end }),
      ...(this._memory.isShared && { shared: true }),
      ...(this._tracker !== null && { debug: true }),
    });
    return inspectSummary('Arena', summary, options, inspect);
  }

  private _createView(type: Type): ArenaView {
    requireType('view', 'the argument', type);
    if (this._memory.isDetached) throw detached('view');
    const view = new ArenaView(this, type);
    this._views.set(type, view);
    return view;
  }
}

export function requireArena(operation: string, arena: unknown): void {
  if (!(arena instanceof Arena)) throw invalid(operation, 'the first argument', 'an Arena', arena);
}
