// A frame makes many calls with floats in one function, and an engine must find room to inline each of them.
import * as flat from 'flatarena';

const REPEATS = 6;

export function frameCases(arena, state) {
  const doubles = arena.view(flat.f64);
  const first = doubles.alloc(16);
  const scope = {
    ...{ flat, arena, state, doubles, first, last: doubles.at(first, 16) },
    stack: new flat.Vector(doubles, REPEATS),
    queue: new flat.Ring(doubles, REPEATS),
    byName: new flat.StringMap(doubles, { maxEntries: 1, maxBytes: 8 }),
    timers: new flat.PriorityQueue(doubles, REPEATS),
    span: new flat.Span(doubles, first, 16),
    writer: new flat.TextWriter(arena, 256, { sink() {} }),
    numeral: flat.allocString(arena, '12345678901.5'),
    add: (total, p) => total + doubles.get(p),
  };
  const repeated = (call, before = '') => [
    `${REPEATS} times ${call}`,
    new Function(...Object.keys(scope), `return () => { ${before}; ${`${call};`.repeat(REPEATS)} };`)(
      ...Object.values(scope),
    ),
  ];
  return Object.fromEntries([
    ...['iota', 'find', 'count', 'lowerBound', 'fill'].map((name) =>
      repeated(`flat.${name}(doubles, first, last, state[0] * 1.1)`),
    ),
    repeated('state[2] = flat.reduce(doubles, first, last, state[0] * 1.1, add)'),
    repeated('state[2] = flat.sumN(doubles, first, 16)'),
    repeated('state[2] = flat.maxN(doubles, first, 16)'),
    repeated('state[2] = flat.parseDecimal(arena, numeral, numeral + 13)'),
    repeated('state[2] = flat.parseInteger(arena, numeral, numeral + 11)'),
    repeated('stack.push(state[0] * 1.1)', 'stack.clear()'),
    repeated('state[2] = stack.pop()', 'stack.clear(); flat.fill(doubles, stack.extend(6), stack.last, 0.5)'),
    repeated('flat.fillN(doubles, first, 16, state[0] * 1.1)'),
    repeated('flat.scaleN(doubles, first, 16, state[0] * 1.1)'),
    repeated('span.set(1, state[0] * 1.1)'),
    repeated("byName.set('load', state[0] * 1.1)"),
    repeated('timers.push(state[0] * 1.1)', 'timers.clear()'),
    repeated('queue.push(state[0] * 1.1)'),
    repeated('writer.fixed(state[0] * 1.1, 2)'),
    repeated('writer.integer(state[0] * 4e12)'),
  ]);
}
