// Runs the named job, under the memory cap that limits.test.ts sets, and prints what came of it.
import * as flat from 'flatarena';

const { Arena, array, f32, struct, u8 } = flat;
const repeat = (count, step, start) => Array.from({ length: count }).reduce(step, start);
const nested = (depth) => repeat(depth, (inner) => struct({ inner }), f32);
const doubled = (times) => repeat(times, (half) => struct({ a: half, b: half }), u8);
const wide = (count) => struct(Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, u8])));

function useEverywhere(type) {
  const arena = new Arena(1 << 20);
  const view = arena.view(type);
  const vector = flat.Vector.attach(view, new flat.Vector(view, 2).offset);
  const value = view.get(view.alloc());
  for (let round = 0; round < 70; round++) vector.clear() ?? vector.push(value);
  view.cursor().seek(vector.first);
  flat.cHeader({ Type: type });
  return flat.equal(view, vector.first, vector.last, vector.extend(1));
}

const JOBS = {
  deepest: () => useEverywhere(nested(128)),
  widest: () => useEverywhere(wide(2 ** 16)),
  mostDoubled: () => useEverywhere(doubled(15)),
  tooDeep: () => nested(10_000),
  tooDeepArray: () => repeat(10_000, (inner) => array(inner, 1), f32),
  tooWide: () => wide(2 ** 16 + 1),
  tooDoubled: () => doubled(20),
  longName: () => wide(10_000).offsetOf('missing'),
  hugeValue: () => new Arena(2 ** 28).view(array(u8, 2 ** 28)).get(64),
  hugeString: () => flat.readString(Arena.wrap(new Uint8Array(560e6).fill(97)), 0, 560e6),
  hugeDump: () => flat.hexDump(new Arena(2 ** 30), 64, 2 ** 30),
  nestedChildren() {
    return [false, true].every((debug) => {
      const arena = new Arena(20_000 * 64, { debug });
      const innermost = repeat(20_000, (parent) => parent.child(parent.capacity - 64), arena);
      arena.reset();
      try {
        return innermost.used < 0;
      } catch (error) {
        return error.code === 'STALE_HANDLE';
      }
    });
  },
  nestedRemovals() {
    const ints = new flat.Arena(1024).view(flat.i32);
    const [outer, inner] = [new flat.Vector(ints, 1), new flat.Vector(ints, 4)];
    outer.push(1);
    outer.forEach(() => {
      for (let round = 0; round < 300_000; round++) inner.extend(4) && inner.forEach((p) => inner.swapRemove(p));
    });
    return inner.length;
  },
  newSources() {
    const view = new Arena(1 << 16).view(u8);
    const first = view.alloc(1 << 13);
    const keptAfter = async (start) => {
      for (let source = start; source < start + 2000; source++) {
        const visit = new Function(`return ${source};`);
        for (let call = 0; call < 9; call++) flat.forEachN(view, first, 1 << 13, visit);
      }
      await new Promise((resolve) => setTimeout(resolve));
      // The engine's own cache of sources lets go only after several collections.
      for (let round = 0; round < 10; round++) gc();
      return process.memoryUsage().heapUsed;
    };
    return keptAfter(0).then(async (before) => ((await keptAfter(2000)) - before) / 2000);
  },
};

try {
  console.log(JSON.stringify({ result: await JOBS[process.argv[2]]() }));
} catch ({ code, message }) {
  console.log(JSON.stringify({ code, message }));
}
