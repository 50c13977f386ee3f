// The public hypot. It takes any number of arguments, so this file alone is never compiled to WebAssembly.
import { GREATEST_TOTAL, GRID, hypotOf, LEAST_TOTAL, rootOfSquares, SCALE_DOWN, SCALE_UP } from './roots.js';

/** The steps of `hypotOf` in the same order, so that further zeros give the same bits. */
function hypotOfList(values: number[]): number {
  const sizes = values.map(Math.abs);
  if (sizes.includes(Infinity)) return Infinity;
  const totalAt = (scale: number): number => sizes.reduce((sum, size) => sum + size * scale, 0);
  const total = totalAt(1);
  if (!(total > 0)) return total;
  let scale = 1;
  if (total <= LEAST_TOTAL) scale = SCALE_UP;
  else if (total >= GREATEST_TOTAL) scale = SCALE_DOWN;
  const grid = totalAt(scale) * GRID;
  let squares = 0;
  let rest = 0;
  for (const size of sizes) {
    const scaled = size * scale;
    const head = scaled + grid - grid;
    squares += head * head;
    rest += (scaled - head) * (scaled + head);
  }
  return rootOfSquares(squares, rest, grid) / scale;
}

export function hypotOfAny(a = 0, b = 0, c = 0, d = 0): number {
  // biome-ignore lint/complexity/noArguments: a rest parameter would be an array in every call
  return arguments.length > 4 ? hypotOfList(Array.of(...arguments)) : hypotOf(a, b, c, d);
}
