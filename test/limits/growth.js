// Prints how many blocks of the library's code each job runs at a size and at ten times that. Counts, unlike times, repeat.
import { Session } from 'node:inspector/promises';

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
const flat = await import('flatarena');
const { vectorize } = await import('flatarena/simd');

const { Arena, i32, struct } = flat;
const times = (count, step) => Array.from({ length: count }, (_, index) => step(index));
const newArena = (debug) => new Arena(1 << 23, { backend: 'js', debug });

const wide = (size, type = i32) => struct(Object.fromEntries(times(size, (index) => [`f${index}`, type])));

/** Each sets up for a size, and returns the work. */
const JOBS = {
  keepAndRewind(size, arena) {
    return () =>
      times(size, () => {
        arena.view(i32).set(arena.view(i32).alloc(), 1);
        const mark = arena.mark();
        arena.alloc(16);
        arena.rewind(mark);
      });
  },
  attachEachChild(size, arena) {
    const offsets = times(size, () => arena.child(8).offset);
    return () => offsets.toReversed().map((offset) => Arena.attach(arena, offset).used);
  },
  reuseEachChild(size, arena) {
    const children = times(size, () => arena.child(64));
    return () => children.map((child) => new flat.TextWriter(child, 8) && child.reset());
  },
  releaseContainersOneByOne(size, arena) {
    const marks = times(size, () => [arena.mark(), new flat.Vector(arena.view(i32), 1)][0]);
    return () => marks.toReversed().map((mark) => arena.rewind(mark));
  },
  allocateInLoadedHeap(size, arena) {
    const { offset } = new flat.Heap(arena, size * 32);
    const p = arena.view(i32).alloc();
    arena.restore(arena.snapshot().slice());
    const heap = flat.Heap.attach(arena, offset);
    return () => times(size, () => heap.alloc(8) + arena.view(i32).get(p));
  },
  vectorizeEachNestedField(size) {
    const view = new Arena(1 << 16, { backend: 'wasm' }).view(struct({ sum: i32, inner: wide(size / 2) }));
    return () =>
      vectorize(view, {}, (e) => ({
        sum: times(size / 2, (index) => e.inner[`f${index}`]).reduce((a, b) => a.add(b)),
      }));
  },
  makeDeepCursor(size, arena) {
    const points = wide(size, struct({ x: i32 }));
    const view = arena.view(times(size / 30, () => 0).reduce((inner) => struct({ inner }), points));
    return () => view.cursor();
  },
  clearOneOfMany(size, arena) {
    const pool = new flat.Pool(arena.view(i32), size * 20);
    for (const handle of times(size * 20, () => pool.alloc()).slice(0, -1)) pool.free(handle);
    return () => pool.clear();
  },
  control(size, arena) {
    return () => times(size, () => times(size / 10, () => arena.used));
  },
};

async function blocksRun() {
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const ranges = result
    .filter(({ url }) => url.includes('/dist/'))
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges));
  return ranges.reduce((total, { count }) => total + count, 0);
}

const counts = {};
for (const [name, prepare] of Object.entries(JOBS)) {
  counts[name] = [];
  for (const size of [300, 3000]) {
    const work = prepare(size, newArena(process.argv[2] === 'debug'));
    await blocksRun();
    work();
    counts[name].push(await blocksRun());
  }
}
console.log(JSON.stringify(counts));
