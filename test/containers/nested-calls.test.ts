// Calls that a getter, a callback or a sink makes while another is under way.
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode, expectRefused, onEachBackend, range } from '../helpers/arenas.js';

const { Arena, i32, struct, TextWriter } = flat;
const Item = struct({ id: i32, parent: i32 });
const textOf = (bytes, length) => String.fromCharCode(...bytes.subarray(0, length));

onEachBackend('a call inside another', (newArena) => {
  test('a getter may store a value of the same type', () => {
    const arena = newArena();
    const view = arena.view(Item);
    const [vector, map, ring] = [flat.Vector, flat.HashMap, flat.Ring].map((Kind) => new Kind(view, 4));
    const columns = new flat.Columns(arena, Item, 4);
    const at = [0, view.alloc(), view.alloc()];
    for (const [store, read] of [
      [(_, item) => vector.push(item), () => [vector.pop(), vector.pop()]],
      [(_, item) => ring.push(item), () => [ring.pop(), ring.pop()].reverse()],
      [(id, item) => map.set(id, item), () => [map.get(1), map.get(2)]],
      [(id, item) => columns.set(id, item), () => [columns.get(1), columns.get(2)]],
      [(id, item) => view.set(at[id], item), () => [view.get(at[1]), view.get(at[2])]],
      [(id, item) => flat.fillN(view, at[id], 1, item), () => [view.get(at[1]), view.get(at[2])]],
    ]) {
      // Enough rounds for the type to get a compiled writer.
      for (const round of range(0, 40)) {
        store(1, {
          id: 1,
          get parent() {
            store(2, { id: 2, parent: 0 });
            return round;
          },
        });
        expect(read()).toEqual([
          { id: 1, parent: round },
          { id: 2, parent: 0 },
        ]);
      }
    }
  });

  test('a getter that releases the container stops the store', () => {
    const arena = newArena();
    const item = {
      id: 1,
      get parent() {
        arena.reset();
        return 1;
      },
    };
    expectCode('STALE_HANDLE', () => new flat.Vector(arena.view(Item), 4).push(item));
    expectCode('STALE_HANDLE', () => new flat.HashMap(arena.view(Item), 4).set(1, item));
    expectCode('STALE_HANDLE', () => new flat.Ring(arena.view(Item), 4).push(item));
    expectCode('STALE_HANDLE', () => new flat.Columns(arena, Item, 4).set(0, item));
  });

  test('a callback that releases the container ends the visit', () => {
    const arena = newArena();
    const ints = arena.view(i32);
    for (const [make, add, method = 'forEach'] of [
      [() => new flat.Vector(ints, 4), (it) => it.push(1)],
      [() => new flat.Pool(ints, 4), (it) => it.alloc()],
      [() => new flat.HashMap(ints, 4), (it) => it.set(it.size, 1)],
      [() => new flat.Ring(ints, 4), (it) => it.push(1)],
      [() => new flat.StringTable(arena, { maxStrings: 4, maxBytes: 16 }), (it) => it.intern(`${it.size}`)],
      [() => new flat.MessageRing(arena, 64), (it) => it.writeText('a'), 'drain'],
    ]) {
      const filled = () => range(0, 3).reduce((it) => add(it) && it, make());
      arena.reset();
      let after: Uint8Array | undefined;
      const visit = () => {
        expect(after).toBe(undefined);
        arena.reset();
        filled();
        after = arena.snapshot();
      };
      expectCode('STALE_HANDLE', () => filled()[method](visit));
      expect(arena.snapshot()).toEqual(after);
    }
  });

  test('a callback that releases the container and restores it does not end the visit', () => {
    for (const [make, add] of [
      [(ints) => new flat.Vector(ints, 40), (it) => it.push(1)],
      [(ints) => new flat.Pool(ints, 40), (it) => it.alloc()],
      [(ints) => new flat.HashMap(ints, 40), (it) => it.set(it.size, 1)],
      [(ints) => new flat.StringMap(ints, { maxEntries: 40, maxBytes: 200 }), (it) => it.ensure(`${it.size}`)],
    ]) {
      const arena = newArena(1 << 14);
      const container = range(0, 40).reduce((it) => add(it) && it, make(arena.view(i32)));
      const [saved, visited] = [arena.snapshot(), []];
      container.forEach((p) => [visited.push(p), arena.reset(), arena.restore(saved)]);
      expect([visited.length, new Set(visited).size]).toEqual([40, 40]);
    }
  });

  test('drain inside drain is refused, and its message stays', () => {
    const ring = new flat.MessageRing(newArena(), 64);
    ring.writeText('a');
    expectCode('INVALID_ARGUMENT', () => ring.drain(() => ring.drain(() => {})), /already running/);
    expect(ring.drain(() => {})).toBe(1);
  });

  test('what a sink appends to its own writer is kept, or refused', () => {
    const arena = newArena();
    const sent = [];
    let inSink = () => writer.text('+');
    const writer = new TextWriter(arena, 8, { sink: (bytes, length) => [inSink(), sent.push(textOf(bytes, length))] });
    writer.text('abcdef').integer(123).flush();
    expect([sent, writer.toString()]).toEqual([['abcdef', '+123'], '+']);
    writer.text('1234567');
    expectRefused(arena, 'OUT_OF_MEMORY', () => writer.text('x'), /within the sink/);
    inSink = () => writer.flush();
    expectRefused(arena, 'INVALID_ARGUMENT', () => writer.flush(), /sink is running/);
    inSink = () => writer.clear() ?? writer.text('kept');
    writer.flush();
    expect(writer.toString()).toBe('kept');
    inSink = () => arena.reset();
    expectCode('STALE_HANDLE', () => writer.text('too long'));
    const last = new TextWriter(arena, 8, { sink: () => arena.reset() }).text('bye');
    expect(last.flush() ?? arena.used).toBe(0);
  });

  test('a sink that changes the string to append does not make it overrun the writer', () => {
    const arena = newArena();
    const p = flat.allocString(arena, 'abcd');
    const writer = new TextWriter(arena, 8, { sink: () => flat.writeString(arena, p, 5, '\x01\x01\x01\x01') });
    const guard = arena.alloc(32);
    expectCode('OUT_OF_MEMORY', () => writer.text('1234').jsonCString(arena, p));
    expect(flat.count(arena.view(flat.u8), guard, guard + 32, 0)).toBe(32);
  });
});

test('a callback or getter that detaches wrapped bytes gets DETACHED', () => {
  const item = (detach) => ({
    id: 1,
    get parent() {
      return detach(1);
    },
  });
  for (const call of [
    (view, first, last, detach) => flat.sort(view, first, last, () => detach(-1)),
    (view, first, last, detach) => flat.partition(view, first, last, (_, index) => index > 0 && detach(true)),
    (view, first, last, detach) => flat.removeIf(view, first, last, (_, index) => index === 0 || detach(false)),
    (view, first, last, detach) => flat.unique(view, first, last, (_, next) => next === first + 8 || detach(false)),
    (view, first, last, detach) => flat.copyIf(view, first, last, last, () => detach(true)),
    (view, first, last, detach) => flat.transform(view.fields.id, first, last, first, () => detach(1)),
    (view, first, last, detach) => flat.generate(view.fields.id, first, last, () => detach(1)),
    (view, first, last, detach) => flat.generate(view, first, last, () => item(detach)),
    (view, first, last, detach) => flat.fill(view, first, last, item(detach)),
    (view, first, last, detach) => flat.find(view, first, last, item(detach)),
    (view, first, last, detach) => flat.lowerBound(view, first, last, item(detach)),
    (view, first, _last, detach) => flat.reverse(view, first, flat.until(item(detach))),
    (view, first, _last, detach) => view.set(first, item(detach)),
    (view, _first, _last, detach) => new flat.Vector(view, 2).push(item(detach)),
    (view, _first, _last, detach) => [new flat.Pool(view, 2)].map((pool) => pool.alloc() && pool.forEach(detach)),
    (view, _first, _last, detach) => new TextWriter(view.arena, 2, { sink: detach }).text('ab').text('c'),
  ]) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const view = Arena.wrap(memory, { window: { start: 0, end: 4096 } }).view(Item);
    const first = view.alloc(40);
    expectCode('DETACHED', () => call(view, first, first + 20 * 8, (result) => memory.grow(1) && result));
  }
});
