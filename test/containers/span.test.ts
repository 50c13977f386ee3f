import { f32, i32, Span, struct } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode, onEachBackend, put } from '../helpers/arenas.js';

const Point = struct({ x: f32, y: f32 });

onEachBackend('Span', (newArena) => {
  test('carries the whole-range forms', () => {
    const view = newArena().view(i32);
    const span = new Span(view, put(view, [9, 9, 9, 9, 9, 9])[0], 5);
    expect([...span.generate((index) => 5 - index)]).toEqual([5, 4, 3, 2, 1]);
    span.subspan(1, 3).sort();
    span.subspan(4).fill(7);
    span.forEach((p, index) => view.set(p, view.get(p) + index * 10));
    expect([...span, view.get(span.last)]).toEqual([5, 12, 23, 34, 47, 9]);
    expect([...span.sort((a, b) => view.get(b) - view.get(a))]).toEqual([47, 34, 23, 12, 5]);
    expectCode('OUT_OF_BOUNDS', () => span.at(5));
    expectCode('INVALID_ARGUMENT', () => span.subspan(3, 3));
    expectCode('OUT_OF_BOUNDS', () => new Span(view, span.first, 5000));
  });

  test('gives a typed array over the same bytes, where there is one', () => {
    const arena = newArena();
    const points = arena.view(Point);
    const span = new Span(points, points.alloc(2), 2);
    span.typedArray(Float32Array).set([1, 2, 3, 4]);
    expect([...span]).toEqual([
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ]);
    expectCode('INVALID_ARGUMENT', () => span.typedArray(Int32Array), /Int32Array/);
    expectCode('INVALID_ARGUMENT', () => new Span(points.fields.x, span.first, 2).typedArray(), /side by side/);
    expectCode('INVALID_ARGUMENT', () => new Span(arena.view(f32), span.first + 1, 1).typedArray(), /aligned/);
  });
});
