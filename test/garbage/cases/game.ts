import * as flat from 'flatarena';

export function gameCases(arena, state) {
  const Body = flat.struct({ x: flat.f32, mass: flat.f64, id: flat.i32 });
  const bodies = arena.view(Body);
  const { x, mass, id } = bodies.fields;
  const [floats, doubles, shorts] = [flat.f32, flat.f64, flat.i16].map((type) => arena.view(type));
  const [first, other] = [bodies.alloc(40), bodies.alloc(40)];
  const last = bodies.at(first, 40);
  const [a, b, c, pcm] = [floats.alloc(128), floats.alloc(128), doubles.alloc(64), shorts.alloc(128)];
  const record = { x: 0.5, mass: 1.5, id: 3 };
  const scatter = (index) => ((index * 17) % 23) * 0.3;
  const shuffle = () => flat.generateN(x, first, 40, scatter);
  const byX = (p, q) => x.get(p) - x.get(q);
  const isLow = (p) => x.get(p) < state[0] * 5;
  const isClose = (p, q) => Math.abs(x.get(p) - x.get(q)) < 0.4;
  const distance = (p, value) => x.get(p) - value;
  const addMass = (total, p) => total + x.get(p);
  const halved = (p) => x.get(p) / 2;

  const span = new flat.Span(x, first, 40);
  const [numbers, records] = [new flat.Vector(doubles, 8), new flat.Vector(bodies, 8)];
  const columns = new flat.Columns(arena, Body, 4);
  const [totals, counts, bodiesById] = [doubles, arena.view(flat.u32), bodies].map((view) => new flat.HashMap(view, 8));
  const addKey = (p, key) => {
    state[1] = key + doubles.get(p);
  };
  const pool = new flat.Pool(bodies, 8);
  const freeIt = (_, handle) => pool.free(handle);
  // With one slot free, its handles soon outgrow small integers.
  const widePool = new flat.Pool(arena.view(flat.u8), 2 ** 17, { handleBits: 53 });
  while (widePool.size < 2 ** 17 - 1) widePool.alloc();
  for (let round = 0; round < 2 ** 15; round++) widePool.free(widePool.alloc());
  const saved = arena.child(50_000);
  saved.alloc(40_001);
  const snapshot = new Uint8Array(50_000);

  return {
    'find and count': () => flat.find(x, first, last, state[0] * 0.6) + flat.count(mass, first, last, state[0] * 1.1),
    'findIf, countIf and equal': () =>
      flat.findIf(x, first, last, isLow) + flat.countIf(x, first, last, isLow) + flat.equal(bodies, first, last, other),
    'copyIf and removeIf': () =>
      flat.copyIf(bodies, first, shuffle(), other, isLow) + flat.removeIf(bodies, first, last, isLow),
    unique: () => flat.unique(x, first, shuffle(), isClose) + flat.unique(x, first, last),
    'transform and iota': () =>
      flat.transform(x, first, last, first, halved, mass) + flat.iota(mass, first, last, state[0] * 1.1),
    reordering: () =>
      flat.partition(bodies, first, shuffle(), isLow) +
      flat.rotate(id, first, first + 48, flat.reverse(bodies, first, last)) +
      flat.swapRanges(bodies, first, last, other),
    'sort with a comparator': () => flat.sort(bodies, first, shuffle(), byX),
    'sort by a field': () => flat.sort(x, first, shuffle()),
    radixSort: () => flat.radixSort(x, first, shuffle(), other) + flat.radixSort(mass, first, last, other),
    bounds: () =>
      flat.lowerBound(x, first, last, state[0] * 1.1) + flat.upperBound(x, first, last, state[0] * 1.1, distance),
    reduce() {
      state[2] = flat.reduce(bodies, first, last, state[0] * 1.1, addMass);
    },
    addScaledN() {
      flat.addScaledN(floats, a, 128, b, state[0] * 1.1);
      flat.addScaledN(doubles, c, 63, c, state[0] * 1e-9);
      flat.addScaledN(mass, first, 40, other, state[0] * 1.1);
    },
    'the other arithmetic'() {
      flat.scaleN(floats, a, 127, state[0] * 1.1);
      flat.clampN(floats, b, 128, state[0] * -1.1, state[0] * 1.1);
      flat.multiplyN(floats, a, 128, flat.addN(floats, a, 128, b) - 512);
    },
    reductions() {
      state[2] = flat.sumN(x, first, 39) + flat.minN(floats, a, 127) + flat.maxN(x, first, 40);
    },
    convertPcmN: () => flat.convertPcmN(floats, b, 127, pcm, shorts) + flat.convertPcmN(shorts, pcm, 127, a, floats),
    'Span, fill': () => span.fill(state[0] * 1.1),
    'Span, callbacks': () => span.generate(scatter).sort(byX).forEach(isLow),
    'Vector of floats'() {
      numbers.insert(numbers.push(state[0] * 1.1), state[0] * 1.3);
      state[2] = numbers.pop() + numbers.pop();
    },
    'Vector of records'() {
      records.push(record);
      records.swapRemove(records.erase(records.extend(3)));
      records.tryExtend(99);
      records.clear();
    },
    Columns() {
      columns.set(1, record);
      columns.copyRow(1, 2);
    },
    Pool() {
      id.set(pool.offsetOf(pool.alloc()), 1);
      pool.tryAlloc();
      pool.forEach(freeIt);
    },
    'Pool with wide handles'() {
      const handle = widePool.alloc();
      widePool.offsetOf(handle);
      widePool.free(handle);
    },
    'HashMap of floats, with a wide key'() {
      const key = state[0] * 2 ** 50;
      totals.set(key, totals.get(key, 0) + totals.get(1, 0.5) + 0.1);
      totals.forEach(addKey);
    },
    'HashMap of integers': () => counts.set(5, (counts.get(5, 0) + 1) & 0xffff),
    'HashMap of records'() {
      bodiesById.set(1, record);
      id.set(bodiesById.ensure(2), 1);
      bodiesById.delete(1);
      bodiesById.clear();
    },
    'snapshot and restore': () => saved.restore(saved.snapshot(snapshot)),
  };
}
