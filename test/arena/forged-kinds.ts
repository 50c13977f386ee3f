// Each kind of thing that a snapshot holds: how to make one with `n` places, find it again, and use it.
import * as flat from 'flatarena';

const { Arena, f32, i32, i64, struct } = flat;
const Event = struct({ time: i64, weight: f32 });
const ints = (arena) => arena.view(i32);
const nothing = () => {};
/** Every third is too long for the node of a StringMap. */
const textOf = (step) => `${step}`.padEnd(step % 3 ? 2 : 20 + step, 'k');
const bytesOf = (step) => Buffer.from(textOf(step));

const queueOf = (keyOf, recordOf, indexed) => ({
  make: (arena, n) => new flat.PriorityQueue(keyOf(arena), n, { indexed }),
  attach: (arena, offset) => flat.PriorityQueue.attach(keyOf(arena), offset),
  calls: [
    (queue, step) => queue.push(recordOf(step % 3)),
    (queue) => queue.tryPushFrom(queue.peek()),
    (queue) => queue.claim() && queue.commit(),
    (queue) => queue.pop(),
    (queue) => queue.release(),
    (queue) => queue.forEach(nothing),
    ...(indexed ? [(queue) => queue.forEach((p) => queue.update(p)), (queue) => queue.remove(queue.peek())] : []),
    (queue, step) => queue.tryPush(recordOf(-step)),
  ],
});

const ringOf = (type, Numbers, overwrite) => ({
  make: (arena, n) => new flat.Ring(arena.view(type), n, { overwrite }),
  attach: (arena, offset) => flat.Ring.attach(arena.view(type), offset),
  calls: [
    (ring, step) => ring.write(new Numbers(step % 4).fill(1)),
    (ring, step) => ring.push(step),
    (ring) => ring.claim() && ring.commit(),
    (ring) => ring.peek() && ring.release(),
    (ring) => ring.pop(),
    (ring, step) => ring.read(new Numbers(step % 3)),
    (ring, step) => ring.skip(step % 2),
    (ring) => ring.forEach(nothing),
    (ring) => ring.claimable + ring.peekable,
  ],
});

const messageRing = {
  make: (arena, n) => new flat.MessageRing(arena, 24 * n),
  attach: flat.MessageRing.attach,
  calls: [
    (ring, step) => step % 4 || ring.drain(nothing),
    (ring, step) => ring.writeText(textOf(step)),
    (ring, step) => ring.write(bytesOf(step + 1)),
    (ring) => ring.commit(ring.claim(9), 2),
    (ring) => ring.lengthOf(ring.peek()),
    (ring) => ring.release(),
    (ring, step) => (step % 2 ? ring.claim(1) : ring.abort(ring.claim(1))),
    (ring) => ring.skipClaim(),
  ],
};

/** Only shared memory can be waited on. */
const shared = (kind, wait) => ({ ...kind, shared: true, calls: [wait, ...kind.calls] });

export const KINDS = {
  Vector: {
    make: (arena, n) => new flat.Vector(ints(arena), n),
    attach: (arena, offset) => flat.Vector.attach(ints(arena), offset),
    calls: [
      (vector, step) => vector.push(step),
      (vector, step) => vector.insert(vector.first, step),
      (vector) => vector.tryExtend(2),
      (vector) => vector.set(vector.length - 1, vector.get(0)),
      (vector) => vector.span().fill(-1),
      (vector) => vector.span().sort(),
      (vector) => vector.forEach((p, index) => index === 2 && vector.swapRemove(p)),
      (vector, step) => (step % 2 ? vector.erase(vector.first) : vector.pop()),
      (vector) => vector.truncate(Math.min(vector.length, 3)),
      (vector) => [...vector],
    ],
  },
  Pool: {
    make: (arena, n) => new flat.Pool(ints(arena), n),
    attach: (arena, offset) => flat.Pool.attach(ints(arena), offset),
    calls: [
      (pool) => pool.offsetOf(pool.alloc()),
      (pool) => pool.has(pool.tryAlloc()),
      (pool, step) => pool.forEach((_, handle) => (handle + step) % 3 || pool.free(handle)),
      (pool) => [...pool],
    ],
  },
  Columns: {
    make: (arena, n) => new flat.Columns(arena, Event, n),
    attach: (arena, offset) => flat.Columns.attach(arena, Event, offset),
    calls: [
      (columns) => columns.set(columns.capacity - 1, { time: -1n, weight: 1 }),
      (columns) => columns.copyRow(columns.capacity - 1, 0),
      (columns, step) => columns.fields.weight.fill(step),
      (columns, step) => columns.get(step % 3),
    ],
  },
  HashMap: {
    make: (arena, n) => new flat.HashMap(ints(arena), n, { seed: 1 }),
    attach: (arena, offset) => flat.HashMap.attach(ints(arena), offset),
    calls: [
      (map, step) => map.set(step, -1),
      (map, step) => map.tryEnsure(2 ** 40 + step),
      (map, step) => map.get(step - 1),
      (map, step) => map.delete(step - 2),
      (map, step) => map.forEach((_, key) => key === 2 ** 40 + step - 1 && map.delete(key)),
      (map) => [...map],
    ],
  },
  StringMap: {
    make: (arena, n) => new flat.StringMap(ints(arena), { maxEntries: n, maxBytes: 16 * n, seed: 1 }),
    attach: (arena, offset) => flat.StringMap.attach(ints(arena), offset),
    calls: [
      (map, step) => map.set(textOf(step), -1),
      (map, step) => map.tryEnsureBytes(bytesOf(3 * step)),
      (map, step) => map.get(textOf(step - 1)),
      (map) => map.touch(map.oldest()),
      (map) => map.forEach((p) => map.keyOf(p) + map.keyLength(p)),
      (map, step) => map.delete(textOf(step - 2)),
      (map, step) => step % 2 && map.deleteAt(map.oldest()),
      (map) => [...map],
    ],
  },
  PriorityQueue: queueOf(ints, (key) => key, false),
  'indexed PriorityQueue': queueOf(
    (arena) => arena.view(Event).fields.time,
    (key) => ({ time: 2n ** 60n + BigInt(key), weight: 1 }),
    true,
  ),
  Heap: {
    make: (arena, n) => new flat.Heap(arena, 40 * n),
    attach: flat.Heap.attach,
    calls: [
      (heap, step, blocks) => blocks.push(heap.alloc(step % 20)),
      (heap, _, blocks) => blocks.push(heap.tryAlloc(8, 32)),
      (heap, step, blocks) => blocks.push(heap.realloc(blocks.shift(), 8 + (step % 30))),
      (heap, _, blocks) => heap.sizeOf(blocks[0]) + heap.largestFree,
      (heap, _, blocks) => heap.free(blocks.shift()),
    ],
  },
  Ring: ringOf(f32, Float32Array, false),
  'Ring that overwrites': ringOf(i32, Int32Array, true),
  'shared Ring': shared(ringOf(i32, Int32Array, false), (ring) => [ring.waitToRead(2, 0), ring.waitToWrite(6, 0)]),
  MessageRing: messageRing,
  'shared MessageRing': shared(messageRing, (ring) => ring.waitForMessage(0)),
  StringTable: {
    make: (arena, n) => new flat.StringTable(arena, { maxStrings: n, maxBytes: 12 * n, seed: 1 }),
    attach: flat.StringTable.attach,
    calls: [
      (table, step) => table.intern(textOf(step)),
      (table, step) => table.tryInternBytes(bytesOf(step - 1)),
      (table, step) => table.idOf(table.find(textOf(step - 2))),
      (table) => table.offsetOf(table.size - 1),
      (table) => table.forEach(nothing),
    ],
  },
  // With so few bytes in use, `clear` goes from string to string.
  'sparse StringTable': {
    make: (arena, n) => new flat.StringTable(arena, { maxStrings: 8 * n, maxBytes: 2, seed: 1 }),
    attach: flat.StringTable.attach,
    calls: [(table) => table.intern('a'), (table) => table.find('b')],
  },
  TextWriter: {
    make: (arena, n) => new flat.TextWriter(arena, 12 * n, { sink: nothing, wholeLines: true }),
    attach: (arena, offset) => flat.TextWriter.attach(arena, offset),
    calls: [
      (writer, step) => step % 4 || writer.flush(),
      (writer, step) => writer.text(`${textOf(step)}\n`),
      (writer) => writer.tryJson('"é'),
      (writer, step) => writer.integer(step).fixed(0.5, 1).number(0.25),
      (writer) => writer.truncate(writer.length - 2),
      (writer) => writer.toString(),
    ],
  },
  'child arena': {
    make: (arena, n) => arena.child(120 * n),
    attach: Arena.attach,
    calls: [
      (child) => child.child(96).child(8).alloc(8),
      (child, _, offsets) => offsets.push(child.child(24).offset),
      (child, step) => new flat.Vector(ints(child), 1).push(step),
      (child, _, offsets) => flat.allocString(Arena.attach(child, offsets[0]), 'abc'),
      (child) => (child.root = child.allocUnsafe(4)),
      (child) => child.checksum(),
      (child) => child.restore(child.snapshot()),
      (child, step, offsets) => {
        const mark = child.mark();
        child.tryChild(step);
        child.rewind(mark);
        return Arena.attach(child, offsets.at(-1)).reset();
      },
    ],
  },
};
