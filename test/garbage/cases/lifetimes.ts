import * as flat from 'flatarena';

export function lifetimeCases(arena, state) {
  const heap = new flat.Heap(arena, 4096);
  const map = new flat.StringMap(arena.view(flat.f64), { maxEntries: 4, maxBytes: 400 });
  const crowded = new flat.StringMap(arena.view(flat.f64), { maxEntries: 4, maxBytes: 400 });
  const events = arena.view(flat.struct({ time: flat.f64, serial: flat.u64, id: flat.u32 }));
  const [doubles, source] = [arena.view(flat.f64), events.alloc(40)];
  const [byTime, bySerial, numbers] = [events.fields.time, events.fields.serial, doubles].map(
    (key) => new flat.PriorityQueue(key, 8),
  );
  const ring = new flat.Ring(doubles, 5);
  const [request, record] = [Buffer.from('0123456789'.repeat(40)), { time: 0.5, serial: 2n ** 60n, id: 1 }];
  const touch = (p) => map.touch(p);
  const later = (a, b) => events.fields.time.get(b) - events.fields.time.get(a);
  const ignore = () => {};
  const list = new flat.Vector(doubles, 8);
  const removeEveryOther = (p, index) => index % 2 === 0 && list.swapRemove(p);
  const timers = new flat.PriorityQueue(doubles, 8, { indexed: true });
  const [span, writer] = [new flat.Span(doubles, doubles.alloc(2), 2), new flat.TextWriter(arena, 100)];
  const world = arena.child(1000);
  new flat.Vector(world.child(500).view(flat.u8), 300).push(1);
  let round = 0;

  return {
    'Vector, with a forEach that removes'() {
      list.extend(8);
      list.forEach(removeEveryOther);
      list.clear();
    },
    'Heap, with a block that slides down'() {
      const first = heap.alloc(2000);
      const second = heap.alloc(2000);
      heap.free(first);
      heap.free(heap.realloc(second, 3000));
    },
    Heap() {
      const first = heap.alloc(100);
      const second = heap.tryAlloc(heap.sizeOf(first), 64);
      heap.free(heap.realloc(heap.realloc(first, 900), 10));
      heap.tryRealloc(second, 5000);
      heap.clear();
    },
    StringMap() {
      map.ensure('größe');
      map.forEach(touch);
      map.keyLength(map.tryEnsure('plain'));
      map.delete('größe');
      map.deleteAt(map.find('plain'));
    },
    'StringMap, with keys that have to be compacted'() {
      const size = (++round * 37) % 380;
      while (crowded.tryEnsureBytes(request, 0, size) === flat.NULL) crowded.deleteAt(crowded.oldest());
    },
    PriorityQueue() {
      byTime.push(record);
      byTime.pushFrom(source);
      bySerial.tryPush(record);
      bySerial.tryPushFrom(byTime.peek());
      numbers.push(state[0] * 1.1);
      byTime.forEach(ignore);
      byTime.release();
      bySerial.release();
      numbers.release();
      byTime.clear();
      bySerial.clear();
    },
    'PriorityQueue, with claim, update, remove and pop'() {
      const p = timers.push(state[0] * 1.1);
      doubles.set(timers.claim(), state[0] * 1.2);
      timers.commit();
      doubles.set(p, state[0] * 1.3);
      timers.update(p);
      timers.remove(p);
      doubles.set(span.first, timers.pop() + 0.1);
    },
    'get and set of a Vector'() {
      list.extend(1);
      list.set(0, list.get(0) + 0.1);
      list.clear();
    },
    'get and set of a Span': () => span.set(1, span.get(1) + 0.1),
    'get and set of a StringMap'() {
      map.set('sum', map.get('sum', 0.5) + 0.1);
      return map.has('sum');
    },
    'TextWriter.number'() {
      writer.clear();
      // Each new power of ten fills an entry of a table, so the numbers must not grow for ever.
      writer.number((++round % 50_000) / 7).tryNumber(2 ** 60 + 256 * round);
    },
    'checksum and largestFree'() {
      doubles.set(span.first, world.checksum() + heap.largestFree);
    },
    nthElement: () =>
      flat.nthElement(events, source, source + 240, source + 960, later) +
      flat.nthElement(events.fields.time, source, source, source + 960),
    'Ring.skip': () => ring.push(1) + ring.skip(3),
  };
}
