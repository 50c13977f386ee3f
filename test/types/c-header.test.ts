import { array, cHeader, f32, ptr, struct, u8 } from 'flatarena';
import { expect, test } from 'vitest';
import { expectCode } from '../helpers/arenas.js';

test('a struct is declared before the one that holds it', () => {
  const Point = struct({ x: f32 });
  expect(
    cHeader({ Path: struct({ points: array(Point, 2), name: ptr }), Point }).split('#endif\n\n')[1],
  ).toBe(`typedef struct Point {
  float x;
} Point;
FLATARENA_ASSERT(sizeof(Point) == 4);
FLATARENA_ASSERT(offsetof(Point, x) == 0);

typedef struct Path {
  struct Point points[2];
  uint32_t /* offset */ name;
} Path;
FLATARENA_ASSERT(sizeof(Path) == 12);
FLATARENA_ASSERT(offsetof(Path, points) == 0);
FLATARENA_ASSERT(offsetof(Path, name) == 8);
`);
});

test('a name that C would not take as one is refused', () => {
  for (const name of ['a b', 'int', 'x; int y', '*/', '', 'é', 'a\n']) {
    expectCode('INVALID_ARGUMENT', () => cHeader({ Good: struct({ inner: struct({ [name]: u8 }) }) }));
    expectCode('INVALID_ARGUMENT', () => cHeader({ [name]: struct({ x: u8 }) }));
  }
  for (const argument of [struct({ x: u8 }), { Byte: u8 }, null])
    expectCode('INVALID_ARGUMENT', () => cHeader(argument));
});
