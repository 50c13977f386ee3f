// Each time that shared memory is posted to a thread, it arrives there as a new buffer object.
const ids = /* @__PURE__ */ new WeakMap<object, string>();
let idsMade = 0;

/** The name of a shared buffer's memory, the same in every thread: `known`, or else a new one. */
export function memoryId(buffer: object, known?: string): string {
  const id = ids.get(buffer) ?? known ?? `${idsMade++} ${Date.now()} ${Math.random()}`;
  ids.set(buffer, id);
  return id;
}

export function isSameMemory(a: ArrayBufferLike, b: ArrayBufferLike): boolean {
  return a === b || (ids.has(a) && ids.get(a) === ids.get(b));
}
