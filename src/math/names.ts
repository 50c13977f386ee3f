/** The public name of each function of `flatarena/math`, which a minifier cannot change. */
export const mathNames: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

export function named<Fn extends object>(name: string, fn: Fn): Fn {
  mathNames.set(fn, name);
  return fn;
}
