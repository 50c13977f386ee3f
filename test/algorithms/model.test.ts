import fc from 'fast-check';
import {
  copy,
  copyN,
  f32,
  fill,
  fillN,
  forEachN,
  generate,
  generateN,
  move,
  moveBackward,
  struct,
  u8,
} from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, check, expectCode, firstDifference, onEachBackend, randomInts } from '../helpers/arenas.js';
import { ELEMENTS, viewOf } from '../helpers/elements.js';

const SLOTS = 80;

function noisy(arena) {
  const start = arena.alloc(arena.capacity);
  const next = randomInts(7);
  generateN(arena.view(u8), start, arena.capacity, next);
  return start;
}

function modelCopy(model, source, sourceStride, target, targetStride, size, count) {
  const before = model.slice();
  for (let index = 0; index < count; index++) {
    const from = source + index * sourceStride;
    model.set(before.subarray(from, from + size), target + index * targetStride);
  }
}

onEachBackend('algorithms against a model of the whole buffer', (newArena) => {
  for (const element of ELEMENTS) {
    test(element.name, () => {
      const arena = newArena(Math.max(element.type.size, element.type.align) * SLOTS + 16);
      const start = noisy(arena);
      const view = viewOf(arena, element);
      const { stride } = view;
      const model = bytesOf(arena).slice();
      const data = new DataView(model.buffer);
      const operations = [
        'copyN',
        'copy',
        'move',
        'moveBackward',
        'fillN',
        'fill',
        'generateN',
        'generate',
        'forEachN',
      ];
      const place = fc
        .tuple(fc.nat(SLOTS / 2), fc.constantFrom(0, 0, 1, 4, 15))
        .map(([slot, skew]) => start + slot * stride + skew);
      const values = fc.array(element.values, { minLength: 1, maxLength: 5 });
      check(
        fc.property(
          fc.constantFrom(...operations),
          place,
          place,
          fc.nat(SLOTS / 2),
          values,
          (name, first, target, n, list) => {
            const last = first + n * stride;
            const end = target + n * stride;
            const next = (index) => list[name.startsWith('fill') ? 0 : index % list.length];
            const copies = {
              copyN: () => copyN(view, first, n, target),
              copy: () => copy(view, first, last, target),
              move: () => move(view, first, last, target),
              moveBackward: () => moveBackward(view, first, last, end) + n * stride,
            };
            const writes = {
              fillN: () => fillN(view, first, n, list[0]),
              fill: () => fill(view, first, last, list[0]),
              generateN: () => generateN(view, first, n, next),
              generate: () => generate(view, first, last, next),
              forEachN: () => forEachN(view, first, n, (p, index) => view.set(p, next(index))),
            };
            const edge = { move: target, moveBackward: end }[name];
            if (edge > first && edge < last) {
              expectCode('OVERLAP', copies[name]);
            } else if (name in copies) {
              expect(copies[name]()).toBe(end);
              modelCopy(model, first + element.shift, stride, target + element.shift, stride, element.size, n);
            } else {
              expect(writes[name]()).toBe(last);
              for (let index = 0; index < n; index++)
                element.encode(data, first + index * stride + element.shift, next(index));
            }
            expect(firstDifference(bytesOf(arena), model)).toBe('none');
          },
        ),
        200,
      );
    });
  }

  test('copies between views of different strides are safe under any overlap', () => {
    const arena = newArena(1024);
    const start = noisy(arena);
    const views = [
      [arena.view(f32), 0],
      [arena.view(struct({ a: u8, x: f32 }, { packed: true })).fields.x, 1],
      [arena.view(struct({ a: f32, b: f32, x: f32 })).fields.x, 8],
    ];
    const side = fc.tuple(fc.constantFrom(...views), fc.nat(200));
    const model = bytesOf(arena).slice();
    check(
      fc.property(side, side, fc.nat(60), ([[from, fromShift], source], [[to, toShift], target], n) => {
        expect(copyN(from, start + source, n, start + target, to)).toBe(start + target + n * to.stride);
        modelCopy(model, start + source + fromShift, from.stride, start + target + toShift, to.stride, 4, n);
        expect(firstDifference(bytesOf(arena), model)).toBe('none');
      }),
      500,
    );
  });

  test('copies reach another arena', () => {
    const [from, to] = [newArena(256), newArena(256)];
    const start = noisy(from);
    copyN(from.view(u8), start + 3, 101, start + 5, to.view(u8));
    expect([...bytesOf(to).subarray(start + 4, start + 107)]).toEqual([
      0,
      ...bytesOf(from).subarray(start + 3, start + 104),
      0,
    ]);
  });
});
