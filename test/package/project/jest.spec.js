const { Arena, ArenaError, copyIn, f32, readString, struct, sumN, TextWriter } = require('flatarena');
const { vectorize } = require('flatarena/simd');
const { findGarbage, measureGarbage } = require('flatarena/testing');

test('records, cursors and vectorize', () => {
  const balls = new Arena(1 << 16).view(struct({ y: f32 }));
  const first = balls.alloc(4);
  copyIn(balls, Float32Array.of(1, 2, 3, 4), first);
  const program = vectorize(balls, {}, ({ y }) => ({ y: y.mul(2) }));
  program.run(first, 4);
  const ball = balls.cursor();
  ball.seek(first);
  expect([program.backend, ball.y, sumN(balls.fields.y, first, 4)]).toEqual(['wasm', 2, 20]);
  expect(() => ball.seek(0)).toThrow(ArenaError);
});

test('text and snapshots', () => {
  const arena = new Arena(1024);
  const text = 'long enough for the encoder and the decoder of the host';
  const { first } = new TextWriter(arena, 100).text(text);
  expect(readString(Arena.from(arena.snapshot()), first)).toBe(text);
});

test('garbage is measured and found', () => {
  const view = new Arena(1024).view(struct({ y: f32 }));
  const [p, kept] = [view.alloc(), []];
  const copyRecord = () => (kept[0] = view.get(p));
  expect(measureGarbage(() => view.fields.y.set(p, 1))).toBe(0);
  expect(findGarbage(copyRecord, { warmUpMs: 0 })[0]).toMatchObject({ file: __filename });
});
