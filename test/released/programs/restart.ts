// Written for 17b7559. A game that restarts by running its set-up again, and then goes back to a checkpoint.
import assert from 'node:assert/strict';
import { Arena, Columns, f32, HashMap, i32, Pool, Span, struct, Vector } from 'flatarena';

const Body = struct({ x: f32, vx: f32 });

function setUp(arena: Arena) {
  const floats = arena.view(f32);
  return {
    hits: new Vector(arena.view(i32), 8),
    scores: new HashMap(arena.view(i32), 16, { seed: 1 }),
    enemies: new Pool(arena.view(Body), 8),
    sparks: new Columns(arena, Body, 16),
    heights: new Span(floats, floats.alloc(4), 4),
  };
}

for (const options of [{}, { debug: true }, { shared: true }]) {
  const arena = new Arena(1 << 16, options);
  let game = setUp(arena);
  const boss = game.enemies.alloc();
  game.hits.push(3);
  game.scores.set(7, 1200);
  game.sparks.fields.x.fill(2.5);
  game.heights.fill(9);
  const checkpoint = arena.snapshot();

  for (let death = 0; death < 3; death++) {
    arena.reset();
    game = setUp(arena);
    assert.equal(game.scores.size, 0);
    arena.restore(checkpoint);
    assert.deepEqual([...game.hits], [3]);
    assert.equal(game.scores.get(7), 1200);
    assert.equal(game.enemies.has(boss), true);
    assert.deepEqual([...game.sparks.fields.x].slice(0, 2), [2.5, 2.5]);
    assert.deepEqual([...game.heights], [9, 9, 9, 9]);
    game.scores.set(7, death);
  }
}
console.log('ok');
