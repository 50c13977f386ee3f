import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, expectCode, expectRefused, firstDifference, onEachBackend } from '../../helpers/arenas.js';

const { Arena, array, f32, fillN, i32, struct, u8 } = flat;
const Point = struct({ x: f32, y: f32 });
const Body = struct({ id: i32, at: Point, path: array(Point, 2), tag: u8 });
const ignore = () => {};

onEachBackend('debug mode', (newArena) => {
  const newDebugArena = () => newArena(8192, { debug: true });

  test('catches a range that runs out of its allocation, and names both', () => {
    const arena = newDebugArena();
    const floats = arena.view(f32);
    const left = arena.label(floats.alloc(8), 'left');
    const right = arena.label(floats.alloc(16), 'right');
    for (const action of [
      () => fillN(floats, left, 9, 1),
      () => flat.copyN(floats, right, 9, left),
      () => flat.move(floats, right, right + 36, left),
      () => flat.forEachN(floats, left + 4, 8, ignore),
      () => flat.generateN(floats, left, 9, () => 1),
      () => flat.addScaledN(floats, right + 16, 12, left, 2),
      () => flat.copyIn(floats, new Float32Array(9), left),
      () => flat.sort(floats, left, right + 4),
      () => flat.writeString(arena, left, 33, 'a'),
      () => flat.memchr(arena, left, 1, 33),
    ]) {
      expectRefused(
        arena,
        'OUT_OF_BOUNDS',
        action,
        /run out of "left", 8 × f32 at 64 to 96 into "right", 16 × f32 at 96 to 160/,
      );
    }
    expectRefused(arena, 'OUT_OF_BOUNDS', () => floats.get(right + 64), /not allocated.*"right"/);
    fillN(floats, left, 8, 0.1);
    expectCode('UNTERMINATED', () => flat.strlen(arena, left), /before offset 96/);
    expectCode('UNTERMINATED', () => flat.forEachUntilNul(floats, left, ignore));
    expectCode('INVALID_ARGUMENT', () => arena.label(4000, 'nothing'));
  });

  test('catches use after rewind or reset, and poisons the bytes', () => {
    const arena = newDebugArena();
    const points = arena.view(Point);
    const kept = points.alloc();
    const mark = arena.mark();
    const p = arena.label(points.alloc(2), 'path');
    const vector = new flat.Vector(points, 2);
    const inner = arena.child(64).view(i32);
    const q = inner.alloc();
    arena.rewind(mark);
    expectRefused(
      arena,
      'STALE_HANDLE',
      () => points.fields.x.set(p + 8, 1),
      /"path", 2 × struct { x, y }.*rewind has released/,
    );
    expectRefused(arena, 'STALE_HANDLE', () => inner.get(q), /1 × i32/);
    expectRefused(arena, 'STALE_HANDLE', () => vector.push({ x: 1, y: 2 }));
    expect([points.get(kept), [...bytesOf(arena).subarray(p - 1, p + 2)]]).toEqual([{ x: 0, y: 0 }, [0, 0xde, 0xde]]);
    arena.reset();
    expectRefused(arena, 'STALE_HANDLE', () => points.get(kept), /reset has released/);
    expect(points.get(points.alloc())).toEqual({ x: 0, y: 0 });
  });

  test('catches the wrong type and an offset off a record boundary', () => {
    const arena = newDebugArena();
    const [bodies, points] = [arena.view(Body), arena.view(Point)];
    const [body, point] = [bodies.alloc(2), points.alloc(4)];
    expectRefused(
      arena,
      'INVALID_ARGUMENT',
      () => points.fields.x.set(body, 1),
      /does not hold 1 × struct { x, y }.*2 × struct { id, at, path, tag }/,
    );
    expectRefused(arena, 'INVALID_ARGUMENT', () => points.get(point + 4), /4 bytes past the start of an element/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(i32).get(point));
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(struct({ left: f32, right: f32 })).get(point));
    expectRefused(arena, 'INVALID_ARGUMENT', () =>
      fillN(points, bodies.fields.path.offsetAt(body, 0), 3, { x: 0, y: 0 }),
    );
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(f32).get(point + 1));
  });

  test('allows nested types, bytes, raw allocations and records taken as their numbers', () => {
    const arena = newDebugArena();
    const [bodies, points] = [arena.view(Body), arena.view(Point)];
    const [body, point] = [bodies.alloc(2) + Body.size, points.alloc(4)];
    fillN(points, bodies.fields.path.offsetAt(body, 0), 2, { x: 1, y: 2 });
    arena.view(f32).set(body + Body.offsetOf('at') + 4, 3);
    fillN(arena.view(u8), body, 4, 255);
    fillN(arena.view(f32), point, 8, 4);
    bodies.set(arena.alloc(40) + 1, bodies.get(body));
    expect([bodies.get(body), points.get(point + 24)]).toEqual([
      {
        id: -1,
        at: { x: 0, y: 3 },
        path: [
          { x: 1, y: 2 },
          { x: 1, y: 2 },
        ],
        tag: 0,
      },
      { x: 4, y: 4 },
    ]);
  });

  test('knows the elements of containers and the allocations of children', () => {
    const arena = newDebugArena();
    const [floats, ints] = [arena.view(f32), arena.view(i32)];
    const columns = new flat.Columns(arena, Point, 16);
    arena.label(columns.offset, 'stars');
    expectRefused(
      arena,
      'OUT_OF_BOUNDS',
      () => fillN(floats, columns.fields.x.first, 17, 1),
      /"stars", 16 × f32 in a Columns/,
    );
    const [pool, map, ring, vector] = [flat.Pool, flat.HashMap, flat.Ring, flat.Vector].map(
      (Kind) => new Kind(floats, 4),
    );
    for (const p of [pool.offsetOf(pool.alloc()), map.set(1, 1) && map.ensure(2), ring.claim(), vector.push(1)]) {
      floats.set(p, 2);
      expectRefused(arena, 'INVALID_ARGUMENT', () => ints.set(p, 2));
    }
    expectRefused(arena, 'INVALID_ARGUMENT', () => fillN(floats, map.find(1), 2, 0));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => floats.set(pool.offset + 24, 1), /bookkeeping of Pool.*a handle/);
    const child = arena.child(64);
    const p = child.view(f32).alloc();
    expectRefused(arena, 'OUT_OF_BOUNDS', () => floats.set(p + 4, 1));
    expectRefused(arena, 'OUT_OF_BOUNDS', () => floats.set(child.offset, 1));
    child.reset();
    expectRefused(arena, 'STALE_HANDLE', () => floats.get(p));
  });

  test('catches the offset of an element that was removed, also after a restore', () => {
    const arena = newDebugArena();
    const points = arena.view(Point);
    const [pool, map, vector] = [flat.Pool, flat.HashMap, flat.Vector].map((Kind) => new Kind(points, 4));
    const handle = pool.alloc();
    const offsets = [pool.offsetOf(handle), map.ensure(1), vector.extend(1)];
    const cursors = offsets.map((p) => [points.cursor()].find((cursor) => !cursor.seek(p)));
    const saved = arena.snapshot();
    pool.free(handle);
    map.delete(1);
    vector.pop();
    for (const [index, p] of offsets.entries()) {
      expectRefused(arena, 'STALE_HANDLE', () => points.fields.x.set(p, 1), /was removed/);
      expectRefused(arena, 'STALE_HANDLE', () => fillN(points.fields.y, p, 1, 1));
      expectRefused(arena, 'STALE_HANDLE', () => (cursors[index].x = 1));
    }
    arena.restore(saved);
    for (const p of offsets) points.fields.x.set(p, 1);
    expect(new flat.Span(points, vector.first, vector.capacity).typedArray().length).toBe(8);
  });

  test("catches a span, and a released child's view, after their bytes were allocated again", () => {
    const arena = newDebugArena();
    const make = () => {
      const inner = arena.child(64).view(f32);
      return [new flat.Span(arena.view(f32), arena.view(f32).alloc(4), 4), inner, inner.alloc()];
    };
    const [span, inner, p] = make();
    const saved = arena.snapshot();
    arena.reset();
    make();
    for (const action of [() => span.fill(1), () => span.at(0), () => inner.set(p, 1), () => fillN(inner, p, 1, 1)]) {
      expectRefused(arena, 'STALE_HANDLE', action);
    }
    arena.restore(saved);
    inner.set(span.fill(1) && p, 1);
    expectCode('STALE_HANDLE', () => span.generate(() => arena.reset() ?? make()[2]));
    expect(arena.view(f32).get(span.first)).toBe(0);
  });

  test('takes chunks that allocUnsafe(n, 1) has joined as one allocation', () => {
    const arena = newDebugArena();
    const append = (text) =>
      flat.copyIn(
        arena.view(u8),
        Uint8Array.from(text, (c) => c.charCodeAt(0)),
        arena.allocUnsafe(text.length, 1),
      );
    const first = append('12') - 2;
    const mark = arena.mark();
    const last = append('34') && append('5');
    expect(flat.parseInteger(arena, first, last)).toBe(12345);
    flat.allocString(arena, '6');
    expectCode('OUT_OF_BOUNDS', () => flat.parseInteger(arena, first, last + 1));
    arena.rewind(mark);
    expect(flat.parseInteger(arena, first, first + 2)).toBe(12);
    expectCode('STALE_HANDLE', () => flat.parseInteger(arena, first + 2, last));
    const child = arena.child(4);
    child.allocUnsafe(4, 1);
    const afterChild = append('7');
    child.reset();
    expect(flat.parseInteger(arena, afterChild - 1, afterChild)).toBe(7);
  });

  test('follows restore, and takes a foreign snapshot as one allocation', () => {
    const arena = newDebugArena();
    const floats = arena.view(f32);
    const before = floats.alloc(2);
    const saved = arena.snapshot();
    const after = floats.alloc();
    arena.restore(saved);
    expectRefused(arena, 'STALE_HANDLE', () => floats.get(after), /restore has released/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => arena.view(i32).get(before));
    const copy = Arena.from(saved, { debug: true });
    expect(copy.view(i32).get(before)).toBe(0);
    expectRefused(copy, 'OUT_OF_BOUNDS', () => copy.view(i32).get(after));
  });

  test('leaves the bytes of a right program as they are without it', () => {
    const [checked, plain] = [newDebugArena(), newArena(8192)].map((arena) => {
      const names = new flat.StringTable(arena, { maxStrings: 4, maxBytes: 32, seed: 1 });
      const writer = new flat.TextWriter(arena, 32).cString(arena, names.intern('spark'));
      const messages = new flat.MessageRing(arena, 64);
      messages.writeFrom(arena, writer.first, writer.length);
      messages.drain((p, length) => writer.cString(arena, p, length));
      flat.forEachUntilNul(arena.view(flat.ptr), names.pointers, (p) => writer.integer(p));
      const vector = new flat.Vector(arena.view(Point), 9);
      flat.generateN(vector.view, vector.extend(9), 9, (index) => ({ x: -index, y: index }));
      flat.radixSort(vector.view.fields.x, vector.first, vector.last, vector.view.alloc(9));
      flat.Vector.attach(vector.view, vector.offset).pop();
      return arena.snapshot();
    });
    expect(firstDifference(checked, plain)).toBe('none');
  });

  test('memoryMap lists the allocations, and hexDump the bytes', () => {
    const arena = newArena(1000, { debug: true });
    const p = flat.allocString(arena, 'Hello, größere Welt');
    arena.label(new flat.Vector(arena.view(Point), 2).offset, 'path');
    arena.child(100).alloc(10);
    expect(flat.memoryMap(arena).split('\n')).toEqual([
      'offset   bytes  allocation',
      '    64      22  a string',
      '    88      32  Vector "path"',
      '   104      16    2 × struct { x, y } in a Vector "path"',
      '   128     164  child arena',
      '   192      10    raw bytes',
      '228 of 1000 bytes used, peak 228, 10 lost to alignment',
    ]);
    expect(flat.memoryMap(newArena(10))).toMatch(/^0 of 10 bytes used.*debug: true/);
    expect(flat.hexDump(arena, p, 24).split('\n')).toEqual([
      '64  48 65 6c 6c 6f 2c 20 67 72 c3 b6 c3 9f 65 72 65  Hello, gr....ere',
      '80  20 57 65 6c 74 00 00 00                           Welt...',
    ]);
    expectCode('OUT_OF_BOUNDS', () => flat.hexDump(arena, p, 1001));
  });
});
