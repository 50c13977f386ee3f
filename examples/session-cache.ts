// A session cache: ids from request bytes, values of any size, and the least recently used go first when room runs out.
import { type Arena, copyIn, copyOut, Heap, NULL, ptr, StringMap, struct, u8, type View } from 'flatarena';

const Session = struct({ value: ptr });
/** Ids may be of any length. This only sizes the room for all of them. */
const MEAN_ID_BYTES = 36;

export class SessionCache {
  evictions = 0;
  private readonly sessions: StringMap<typeof Session>;
  private readonly values: Heap;
  private readonly bytes: View<number>;
  private readonly session;

  constructor(arena: Arena, maxSessions: number, valueBytes: number) {
    this.sessions = new StringMap(arena.view(Session), {
      maxEntries: maxSessions,
      maxBytes: maxSessions * (MEAN_ID_BYTES + 1),
    });
    this.values = new Heap(arena, valueBytes);
    this.bytes = arena.view(u8);
    this.session = this.sessions.view.cursor();
  }

  get size(): number {
    return this.sessions.size;
  }

  /** Copies the value for an id to the start of `into`, and returns its length, or -1. */
  get(request: Uint8Array, idStart: number, idEnd: number, into: Uint8Array): number {
    const p = this.sessions.findBytes(request, idStart, idEnd);
    if (p === NULL) return -1;
    this.sessions.touch(p);
    this.session.seek(p);
    const length = this.values.sizeOf(this.session.value);
    copyOut(this.bytes, this.session.value, length, into);
    return length;
  }

  /** Stores the bytes from `idEnd` to `end`. Returns false, with nothing changed, if even an empty cache has no room. */
  set(request: Uint8Array, idStart: number, idEnd: number, end: number): boolean {
    const { sessions, values } = this;
    if (end - idEnd > values.capacity || idEnd - idStart >= sessions.maxBytes) return false;
    this.delete(request, idStart, idEnd);
    let value = values.tryAlloc(end - idEnd);
    for (; value === NULL; value = values.tryAlloc(end - idEnd)) this.evict();
    let p = sessions.tryEnsureBytes(request, idStart, idEnd);
    for (; p === NULL; p = sessions.tryEnsureBytes(request, idStart, idEnd)) this.evict();
    copyIn(this.bytes, request, value, end - idEnd, idEnd);
    this.session.seek(p);
    this.session.value = value;
    return true;
  }

  delete(request: Uint8Array, idStart: number, idEnd: number): void {
    const p = this.sessions.findBytes(request, idStart, idEnd);
    if (p !== NULL) this.remove(p);
  }

  private evict(): void {
    this.remove(this.sessions.oldest());
    this.evictions++;
  }

  private remove(p: number): void {
    this.session.seek(p);
    this.values.free(this.session.value);
    this.sessions.deleteAt(p);
  }
}
