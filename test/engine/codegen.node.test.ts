import { expect, test } from 'vitest';
import { run } from '../helpers/processes.js';

/** A block that needs each kind of generated code, in a process where `attempts` counts, and `limit` of them succeed. */
const PROGRAM = `
  import * as flat from 'flatarena';
  const { Arena, array, f32, struct } = flat;
  let [attempts, limit] = [0, Number(process.argv[1])];
  globalThis.Function = new Proxy(Function, {
    construct(target, args) {
      if (++attempts > limit) throw new EvalError('refused');
      return new target(...args);
    },
  });
  const arena = new Arena(1 << 15, { backend: 'js' });
  const voices = arena.view(struct({ gain: f32, filter: struct({ taps: array(f32, 2) }) }));
  const [voice, floats, list] = [voices.cursor(), arena.view(f32), new flat.Vector(voices, 16)];
  const mix = floats.alloc(128);
  const tone = (i) => i / 128;
  const fade = (p) => { voice.seek(p); voice.gain += voice.filter.taps.get(1); };
  function block() {
    list.clear();
    list.push({ gain: 1, filter: { taps: [1, 2] } });
    list.forEach(fade);
    flat.generateN(floats, mix, 128, tone);
    flat.scaleN(floats, mix, 128, voice.gain);
    return flat.sumN(floats, mix, 128);
  }
  function play() {
    const before = attempts;
    let total = 0;
    for (let count = 0; count < 5000; count++) total += block();
    return { total, attempts: attempts - before };
  }`;

const outcomeOf = (ending, limit = 999) =>
  JSON.parse(
    run(process.execPath, [
      '--input-type=module',
      '-e',
      `${PROGRAM}; console.log(JSON.stringify(${ending}));`,
      `${limit}`,
    ]),
  );
const TOTAL = 5000 * 3 * 63.5;

test('after generateCodeFor, no later block generates code', () => {
  // Three writers, and two loops for callbacks.
  expect(outcomeOf('play()')).toEqual({ total: TOTAL, attempts: 5 });
  expect(outcomeOf('(flat.generateCodeFor(block), play())')).toEqual({ total: TOTAL, attempts: 0 });
});

test('any attempt may be the first to be refused, and is then the last', () => {
  const all = outcomeOf('(play(), attempts)');
  expect(all).toBeGreaterThan(9);
  for (let limit = 0; limit < all; limit++)
    expect(outcomeOf('[play().total, attempts]', limit)).toEqual([TOTAL, limit + 1]);
});

test('a callback that is made anew each time gets a bounded number of loops', () => {
  const ending = `(attempts = 0, Array.from({ length: 99 }, () => flat.generateCodeFor(() => flat.forEachN(floats, mix, 1, () => {}))), attempts)`;
  expect(outcomeOf(ending)).toBe(32);
});
