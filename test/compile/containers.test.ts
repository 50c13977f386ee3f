// Each container's calls, compiled and plain, in any order and with restores between them.
'use flatarena';

import * as flat from 'flatarena';
import {
  Arena,
  array,
  asNumber,
  bigEndian,
  bits,
  bool,
  f16,
  f32,
  f64,
  i32,
  struct,
  u8,
  u16,
  u32,
  u64,
} from 'flatarena';
import { describe, test } from 'vitest';
import { expectMixedSame } from './same.js';

const Item = struct({ key: f32, id: u16, isOn: bool, flags: bits(u8, { a: 3, b: 2 }), at: array(f64, 2) });
const itemOf = (n) => ({ key: n % 5, id: n, isOn: n > 2, flags: { a: n, b: 1 }, at: [n / 2, 3 - n] });
const sumOf = (item) => (item === undefined ? -1 : item.key + item.id + item.isOn + item.flags.a + item.at[1]);
const same = (n) => n;

/** A type, how to make a value of a number, and a number of a value. */
const KINDS = {
  records: [Item, itemOf, sumOf],
  i32: [i32, same, same],
  f64: [f64, same, same],
  f16: [f16, same, same],
  'asNumber(u64)': [asNumber(u64), same, same],
  'big-endian u32': [bigEndian(u32), same, same],
};

/** Each gives its calls, which take two numbers. */
const CONTAINERS = {
  Pool(view) {
    const pool = new flat.Pool(view, 40);
    const wide = new flat.Pool(view, 3, { handleBits: 53 });
    const handles = view.arena.typedArray(Float64Array, 8);
    return [
      (a) => (handles[a & 7] = pool.alloc()),
      (a) => (handles[a & 7] = pool.tryAlloc()),
      (a) => (handles[a & 7] = wide.alloc()),
      (a) => pool.free(handles[a & 7]),
      (a) => wide.free(handles[a & 7]),
      (a) => pool.has(handles[a & 7]) || pool.has(a),
      (a, b) => pool.offsetOf(b > 0 ? handles[a & 7] : a),
      () => pool.size + wide.size / 8,
      (a) => a === 3 && pool.clear(),
      (a, b) => {
        let total = 0;
        pool.forEach((p, handle) => {
          total = total * 3 + p + handle;
          if (handle % 4 === a) pool.free(handle);
          if (handle % 8 === b) pool.tryAlloc();
        });
        return total;
      },
    ];
  },
  Vector(view, make, sum) {
    const list = new flat.Vector(view, 9);
    const again = flat.Vector.attach(view, list.offset);
    return [
      (a) => list.push(make(a)),
      (a) => list.tryPush(make(a)),
      (a, b) => list.insert(list.first + a * view.stride, make(b)),
      (a, b) => list.tryInsert(list.first + a, make(b)),
      () => sum(list.pop()),
      (a) => sum(list.get(a)),
      (a, b) => list.set(a, make(b)),
      (a, b) => (b > 3 ? list.extend(a) : list.tryExtend(a)),
      (a) => list.erase(list.at(a)),
      (a, b) => list.erase(list.at(a), list.at(b)),
      (a) => list.swapRemove(list.at(a)),
      (a) => (a === 0 ? list.clear() : list.truncate(a)),
      () => list.last + list.length,
      (a, b) => {
        let total = 0;
        list.forEach((p, index) => {
          total = (total * 7 + p + index) % 1_000_003;
          if (total % 3 === 0) again.swapRemove(list.at(a % list.length));
          else if (total % 7 === b) list.tryInsert(list.first, make(index));
          else if (total % 5 === b) list.erase(p);
          else if (total % 4 === a) list.forEach((q) => q < p && total % 2 && list.swapRemove(q));
        });
        return total;
      },
    ];
  },
  Span(view, make, sum) {
    const span = new flat.Span(view, view.alloc(6), 6);
    return [
      (a) => span.at(a),
      (a) => sum(span.get(a)),
      (a, b) => span.set(a, make(b)),
      (a) => span.fill(make(a)).length,
      (a) => span.generate((index) => make((index * a) % 7)).first,
      () => span.sort().last,
      () => span.sort((p, q) => sum(view.get(q)) - sum(view.get(p))).last,
      (a) => span.forEach((p, index) => index === a && view.set(p, make(9))),
    ];
  },
  HashMap(view, make, sum) {
    const map = new flat.HashMap(view, 6, { seed: 1 });
    return [
      (a, b) => map.set(a, make(b)),
      (a, b) => map.trySet(a * 2 ** 33, make(b)),
      (a) => sum(map.get(a)),
      (a, b) => sum(map.get(a * 2 ** 33, make(b))),
      (a) => map.has(a) && map.find(a),
      (a, b) => (b > 3 ? map.ensure(a) : map.tryEnsure(-a)),
      (a, b) => map.delete(b > 3 ? a : a * 2 ** 33),
      (a) => (a === 3 ? map.clear() : map.size),
      (a) => {
        let total = 0;
        map.forEach((p, key) => {
          total = total * 3 + p + key;
          if (key === a) map.delete(key);
        });
        return total;
      },
    ];
  },
  PriorityQueue(view, make, sum) {
    const queue = new flat.PriorityQueue(view.fields?.key ?? view, 7, { indexed: true });
    const places = view.arena.typedArray(Int32Array, 8);
    const draft = view.alloc();
    return [
      (a, b) => (places[b & 7] = queue.push(make(a))),
      (a, b) => (places[b & 7] = queue.tryPush(make(a))),
      (a) => {
        view.set(draft, make(a));
        return a > 3 ? queue.pushFrom(draft) : queue.tryPushFrom(draft);
      },
      (a) => view.set(queue.claim(), make(a)),
      () => queue.commit(),
      () => queue.peek(),
      () => queue.release(),
      () => sum(queue.pop()),
      (a) => queue.remove(places[a & 7]),
      (a, b) => {
        view.set(places[a & 7], make(b));
        queue.update(places[a & 7]);
      },
      (a) => (a === 3 ? queue.clear() : queue.size),
      (a) => queue.forEach((p) => p % 3 === a && queue.remove(p)),
    ];
  },
  Ring(view, make, sum) {
    const overwrite = !view.arena.buffer[Symbol.toStringTag].startsWith('Shared');
    const rings = [new flat.Ring(view, 5), new flat.Ring(view, 3, { overwrite })];
    const others = view.alloc(4);
    return [
      (a, b) => rings[b & 1].push(make(a)),
      (_, b) => sum(rings[b & 1].pop()),
      (a, b) => view.set(rings[b & 1].claim(), make(a)),
      (a, b) => rings[b & 1].commit(a),
      (a, b) => rings[b & 1].peek() && rings[b & 1].release(a),
      (a, b) => rings[b & 1].skip(a),
      (a, b) => rings[b & 1].writeFrom(view, others, a & 3),
      (a, b) => rings[b & 1].readInto(view, others, a & 3),
      (a) => {
        const { claimable, overwritten, peekable, refused, size } = rings[a & 1];
        return (((claimable * 8 + peekable) * 8 + size) * 64 + refused) * 64 + overwritten;
      },
      (a) => {
        let total = 0;
        rings[a & 1].forEach((p, index) => (total += p * index));
        return total;
      },
    ];
  },
  StringMap(view, make) {
    const map = new flat.StringMap(view, { maxEntries: 5, maxBytes: 150, seed: 2 });
    const text = view.arena.typedArray(Uint8Array, 80);
    text.forEach((_, at) => (text[at] = at % 11));
    return [
      (a, b) => view.set(map.ensureBytes(text, a, b * 9), make(a)),
      (a, b) => map.tryEnsureBytes(text, a & 1, b * 9),
      (a, b) => map.findBytes(text, a & 1, b * 9),
      (a, b) => map.deleteBytes(text, a & 1, b * 9),
      () => map.keyOf(map.oldest()) + map.keyLength(map.oldest()),
      (a) => (a > 3 ? map.touch(map.oldest()) : map.deleteAt(map.oldest())),
      (a) => (a === 3 ? map.clear() : map.size),
      (a) => {
        let total = 0;
        map.forEach((p) => {
          total = total * 3 + p;
          if (total % 5 === a) map.deleteAt(p);
          else if (total % 3 === a) map.touch(map.oldest());
        });
        return total;
      },
    ];
  },
};

const OTHERS = {
  Heap(arena) {
    const heap = new flat.Heap(arena, 900);
    const blocks = arena.typedArray(Int32Array, 8);
    return [
      (a, b) => (blocks[a & 7] = heap.alloc(b * 29)),
      (a, b) => (blocks[a & 7] = heap.tryAlloc(b * 7, 1 << (a & 7))),
      (a, b) => (blocks[a & 7] = heap.realloc(blocks[a & 7], b * 41)),
      (a, b) => heap.tryRealloc(blocks[a & 7], b),
      (a) => heap.free(blocks[a & 7]),
      (a) => heap.sizeOf(blocks[a & 7]),
      () => heap.largestFree * 1e6 + heap.used * 100 + heap.size,
      (a) => a === 3 && heap.clear(),
    ];
  },
  Columns(arena) {
    const rows = new flat.Columns(arena, Item, 6);
    return [
      (a, b) => rows.set(a, itemOf(b)),
      (a) => sumOf(rows.get(a)),
      (a, b) => rows.copyRow(a, b),
      (a, b) => rows.fields.key.set(a, b),
    ];
  },
  StringTable(arena) {
    const table = new flat.StringTable(arena, { maxStrings: 5, maxBytes: 20, ignoreCase: true, seed: 3 });
    const text = arena.typedArray(Uint8Array, 12);
    text.set(new TextEncoder().encode('abABab\0cdefg'));
    return [
      (a, b) => table.internBytes(text, a, b),
      (a, b) => table.tryInternBytes(text, a, a + b),
      (a, b) => table.findBytes(text, a, a + b),
      (a) => table.idOf(table.offsetOf(a)),
      (a) => (a === 3 ? table.clear() : table.size),
      () => {
        let total = 0;
        table.forEach((p, id) => (total += p * id));
        return total;
      },
    ];
  },
  'a child arena'(arena) {
    const child = arena.child(300);
    const words = child.view(u32);
    const marks = arena.typedArray(Int32Array, 2);
    return [
      (a, b) => child.alloc(a * 9, b),
      (a) => words.set(words.alloc(a), 7),
      (a) => child.tryAlloc(a * 20) + child.tryAllocUnsafe(a) + words.tryAlloc(a),
      (a) => child.allocUnsafe(a),
      (a) => (marks[a & 1] = child.mark()),
      (a) => child.rewind(marks[a & 1]),
      () => child.reset(),
      (a) => (child.root = a && child.alloc(1)),
      () => child.used * 1e6 + child.peak * 1e3 + child.available + child.root,
    ];
  },
  'a PriorityQueue of 64-bit keys'(arena) {
    const view = arena.view(struct({ key: u64 }));
    const queue = new flat.PriorityQueue(view.fields.key, 7);
    const words = arena.typedArray(Uint32Array, 2);
    const draft = words.byteOffset;
    return [
      (a, b) => {
        words[0] = a;
        words[1] = b > 3 ? -1 : 0;
        return queue.pushFrom(draft);
      },
      () => queue.peek(),
      () => queue.release(),
    ];
  },
  'a Ring of samples'(arena) {
    const ring = new flat.Ring(arena.view(f32), 50);
    const [block, few] = [arena.typedArray(Float32Array, 32), arena.typedArray(Float32Array, 5)];
    return [
      (a) => block.fill(a / 3, a).length,
      () => ring.write(block),
      () => ring.read(block),
      (a, b) => ring.write(few, a, b),
      (a, b) => ring.read(few, a, b),
    ];
  },
};

const ARENAS = {
  plain: () => new Arena(1 << 13, { backend: 'wasm' }),
  shared: () => new Arena(1 << 13, { backend: 'wasm', shared: true }),
};

describe.each(Object.keys(ARENAS))('in a %s arena', (memory) => {
  const kinds = Object.keys(KINDS).slice(0, memory === 'plain' ? undefined : 1);
  test.each(Object.keys(CONTAINERS).flatMap((name) => kinds.map((kind) => [name, kind])))('%s of %s', (name, kind) => {
    const [type, make, sum] = KINDS[kind];
    expectMixedSame((arena) => CONTAINERS[name](arena.view(type), make, sum), ARENAS[memory]);
  });
  test.each(Object.keys(OTHERS))('%s', (name) => expectMixedSame(OTHERS[name], ARENAS[memory]));
});
