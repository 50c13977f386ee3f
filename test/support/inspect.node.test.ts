import { inspect } from 'node:util';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';

const line = (value) => inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true });

test('console.log shows what an arena, view or container holds', () => {
  const arena = new flat.Arena(4096);
  const Point = flat.struct({ x: flat.f32, y: flat.i16 });
  const [points, ints] = [arena.view(Point), arena.view(flat.i32)];
  const vector = new flat.Vector(ints, 20);
  flat.iota(ints, vector.extend(10), vector.last, 1);
  const map = new flat.HashMap(points, 2);
  map.set(7, { x: 1, y: 2 });
  const names = new flat.StringTable(arena, { maxStrings: 2, maxBytes: 8 });
  names.intern('é');
  const [heap, sessions, queue] = [
    new flat.Heap(arena, 64),
    new flat.StringMap(ints, { maxEntries: 2, maxBytes: 8 }),
    new flat.PriorityQueue(ints, 2),
  ];
  heap.alloc(5);
  ints.set(sessions.ensure('é'), 3);
  queue.push(4);
  const others = [
    heap,
    sessions,
    queue,
    new flat.Pool(ints, 2),
    new flat.Columns(arena, Point, 1),
    new flat.Ring(ints, 2),
    new flat.MessageRing(arena, 8),
    new flat.TextWriter(arena, 4).text('hi'),
  ];
  expect(
    [arena, points, points.fields.y, vector, vector.span().subspan(8), map, names, ...others].map((value) =>
      line(value).replace(/(offset|used|peak|first): \d\d+/g, '$1: N'),
    ),
  ).toEqual([
    "Arena { used: N, capacity: 4096, peak: N, backend: 'js' }",
    'View of struct { x, y } { stride: 8, fields: { x: f32, y: i16 } }',
    "View of the field y { of: 'struct { x, y }', offset: 4, stride: 8, type: i16 }",
    'Vector { offset: N, type: i32, length: 10, capacity: 20, values: [ 1, 2, 3, 4, 5, 6, 7, 8, … 2 more ] }',
    'Span { type: i32, first: N, length: 2, values: [ 9, 10 ] }',
    'HashMap { offset: N, type: struct { x, y }, size: 1, capacity: 2, entries: [ [ 7, { x: 1, y: 2 } ] ] }',
    "StringTable { offset: N, size: 1, maxStrings: 2, maxBytes: 8, strings: [ 'é' ] }",
    'Heap { offset: N, size: 1, used: 5, capacity: 64 }',
    "StringMap { offset: N, type: i32, size: 1, maxEntries: 2, maxBytes: 8, entries: [ [ 'é', 3 ] ] }",
    'PriorityQueue { offset: N, type: i32, size: 1, capacity: 2, least: 4 }',
    'Pool { offset: N, type: i32, size: 0, capacity: 2 }',
    'Columns { offset: N, capacity: 1, rows: [ { x: 0, y: 0 } ] }',
    'Ring { offset: N, type: i32, size: 0, capacity: 2, refused: 0 }',
    'MessageRing { offset: N, capacity: 8, refused: 0 }',
    "TextWriter { offset: N, length: 2, capacity: 4, text: 'hi' }",
  ]);
  arena.reset();
  arena.alloc(100);
  expect(line(vector)).toMatch(/^Vector <.*is gone/);
});

test('console.log shows the record that a cursor is at', () => {
  const view = new flat.Arena(64).view(flat.struct({ at: flat.struct({ x: flat.f32 }), spin: flat.array(flat.u8, 2) }));
  const cursor = view.cursor();
  cursor.seek(view.alloc());
  cursor.at.x = 1.5;
  expect(line(cursor)).toBe('Cursor { at: Cursor { x: 1.5 }, spin: Cursor [ 0, 0 ] }');
  expect(line(view.cursor().at)).toMatch(/^Cursor <.*call seek first>/);
});
