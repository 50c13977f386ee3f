import * as flat from 'flatarena';

const { Arena, array, bigEndian, bool, chars, f32, f64, i8, i16, i32, ptr, struct, u8, u16, u32 } = flat;

function useView(view: flat.View<number>, label: number): void {
  const first = view.alloc(64);
  const second = view.alloc(64);
  const last = view.at(first, 64);
  const outside = new [Float32Array, Int16Array, Uint8Array, Float64Array, Int32Array][label % 5](64);
  const callbacks = [
    (p: number) => view.set(p, view.get(p) + 1.5),
    (p: number, index: number) => view.set(p, index),
    (p: number) => view.get(p),
  ];
  const generators = [(index: number) => index / 3, (index: number) => index + label, () => 1];
  for (let round = 0; round < 300; round++) {
    flat.fillN(view, first, 64, round / 7);
    flat.generateN(view, first, 64, generators[round % 3]);
    flat.generateN(view, first, 8, (index) => index * round);
    flat.forEachN(view, first, 64, callbacks[round % 3]);
    flat.forEach(view, first, last, (p) => view.get(p) + round);
    flat.copyN(view, first, round % 64, second);
    flat.move(view, view.at(first, 1), last, first);
    flat.copyOut(view, first, 64, outside);
    flat.copyIn(view, outside, second, 1 + (round % 64));
  }
}

function useOrdering(view: flat.View<number>): void {
  const [first, scratch] = [view.alloc(32), view.alloc(32)];
  const last = view.at(first, 32);
  const descending = (a: number, b: number): number => view.get(b) - view.get(a);
  for (let round = 0; round < 100; round++) {
    flat.generateN(view, first, 32, (index) => (index * round * 1.3) % 29);
    flat.sort(view, first, last, round % 2 ? descending : undefined);
    flat.radixSort(view, first, last, scratch);
    flat.removeIf(view, first, flat.lowerBound(view, first, last, 9), (p) => view.get(p) > round);
    flat.reduce(view, first, last, 0, (total, p) => total + view.get(p));
    if (view.type === f32 || view.type === f64 || view.type === i32) {
      flat.addScaledN(view, first, round % 32, scratch, flat.sumN(view, first, 32) > 9 ? 2 : 3);
    }
  }
}

function useContainers<Value>(view: flat.View<Value>, value: Value, handleBits: 30 | 53): void {
  const vector = new flat.Vector(view, 4);
  const pool = new flat.Pool(view, 4, { handleBits });
  const map = new flat.HashMap(view, 4);
  for (let round = 0; round < 300; round++) {
    vector.push(value);
    map.set(round * 2 ** 24, vector.pop());
    view.set(pool.offsetOf(pool.alloc()), map.get(round, value));
    map.delete(round * 2 ** 24);
    pool.forEach((_, handle) => pool.free(handle));
  }
}

function useCursor(cursor: flat.Cursor<ReturnType<typeof recordOf>>, places: readonly number[]): void {
  for (let round = 0; round < 500; round++) {
    cursor.seek(places[round % places.length]);
    cursor.value += cursor.inner.value * 0.5 + round;
    cursor.inner.value = cursor.pair.get(round & 1);
    cursor.pair.set(round & 1, cursor.value / 3);
    cursor.flag = !cursor.flag;
  }
}

function recordOf(type: flat.Type<number>, nameBytes: number) {
  return struct({
    flag: bool,
    value: type,
    name: chars(nameBytes),
    pair: array(type, 2),
    inner: struct({ value: type }),
  });
}

function useArena(arena: flat.Arena): void {
  const numberTypes = [i8, u8, i16, u16, i32, u32, f32, f64, ptr, bigEndian(u32)];
  for (const [label, type] of numberTypes.entries()) {
    const records = arena.view(recordOf(type, 3 + label));
    useView(arena.view(type), label);
    useView(records.fields.value as flat.View<number>, label + 1);
    useOrdering(arena.view(type));
    useOrdering(records.fields.value as flat.View<number>);
    useContainers(arena.view(type), label + 0.5, 30);
    const first = records.alloc(8);
    useCursor(records.cursor(), [first, records.at(first, 3)]);
    useCursor(new flat.Columns(arena, recordOf(type, 2), 2).cursor(), [0, 1]);
    useContainers(records as flat.View<unknown>, records.get(first), 53);
    for (let round = 0; round < 200; round++) {
      flat.fillN(records, first, 8, {
        flag: true,
        value: round / 3,
        name: 'é',
        pair: [round, 0.5],
        inner: { value: 1 },
      });
      records.fields.pair.setAt(first, 1, records.fields.pair.getAt(first, 0));
    }
  }
  const table = new flat.StringTable(arena, { maxStrings: 64, maxBytes: 1024 });
  for (let round = 0; round < 2000; round++) {
    const p = table.intern(round % 2 ? `key ${round % 50}` : 'größe');
    flat.readString(arena, p, flat.strlen(arena, p));
  }
}

/** Uses many types, layouts, callbacks and arenas, as a real program has by the time its hot loop runs. */
export function useManyTypes(): void {
  for (const backend of ['js', 'auto', 'auto'] as const) useArena(new Arena(1 << 18, { backend }));
  useArena(Arena.wrap(new ArrayBuffer(1 << 18), { window: { start: 0, end: 1 << 18 } }));
}
