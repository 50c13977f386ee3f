type Operations = Pick<Atomics, 'add' | 'and' | 'compareExchange' | 'load' | 'notify' | 'store'>;

/** A host without `Atomics` has no other threads, so plain accesses do. */
const PLAIN = {
  load: (words: Int32Array, index: number) => words[index],
  store: (words: Int32Array, index: number, value: number) => (words[index] = value),
  add: (words: Int32Array, index: number, value: number) => (words[index] += value) - value,
  and(words: Int32Array, index: number, value: number) {
    return PLAIN.compareExchange(words, index, words[index], words[index] & value);
  },
  compareExchange(words: Int32Array, index: number, expected: number, value: number) {
    const old = words[index];
    if (old === expected) words[index] = value;
    return old;
  },
  notify: () => 0,
};

export const atomics: Operations = /* @__PURE__ */ (() => globalThis.Atomics ?? PLAIN)();
