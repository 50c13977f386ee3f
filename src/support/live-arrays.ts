const arrays = /* @__PURE__ */ new WeakSet<object>();

/** A few numbers outside the arena that compiled code can use all the same, as it does an array from set-up. */
export function liveArray(length: number): Float64Array {
  const array = new Float64Array(length);
  arrays.add(array);
  return array;
}

export const isLiveArray = (value: unknown): value is Float64Array => arrays.has(value as object);
