import { Arena } from 'flatarena';
import { describe } from 'vitest';

/** Each of these reaches a number by different code. */
const ARENAS = {
  plain: (size) => new Arena(size),
  debug: (size) => new Arena(size, { debug: true }),
  wrapped: (size) => Arena.wrap(new ArrayBuffer(size), { window: { start: 0, end: size } }),
};

export function inEachMode(title, define) {
  for (const [name, create] of Object.entries(ARENAS))
    describe(`${title} (${name})`, () => define((size = 4096) => create(size)));
}
