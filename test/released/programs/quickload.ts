// Written for 17b7559. A game that loads a friend's save, and then its own quicksave.
import assert from 'node:assert/strict';
import { Arena, i32, readString, StringTable, Vector } from 'flatarena';

function setUp(arena: Arena) {
  return {
    names: new StringTable(arena, { maxStrings: 8, maxBytes: 64 }),
    bag: new Vector(arena.view(i32), 8),
    level: arena.child(256),
  };
}

for (const options of [{}, { debug: true }, { shared: true }]) {
  const theirs = new Arena(4096, options);
  setUp(theirs);
  theirs.reset();
  const friend = setUp(theirs);
  friend.bag.push(friend.names.intern('lamp'));
  friend.level.alloc(40);
  const save = theirs.snapshot();

  const arena = new Arena(4096, options);
  const { bag, level, names } = setUp(arena);
  const contents = () => [...bag].map((p) => readString(arena, p));
  bag.push(names.intern('rope'));
  bag.push(names.intern('key'));
  const quicksave = arena.snapshot();

  arena.restore(save);
  assert.deepEqual(contents(), ['lamp']);
  arena.restore(quicksave);
  assert.deepEqual([contents(), level.used], [['rope', 'key'], 0]);

  // To the menu, and back into the game.
  arena.reset();
  arena.restore(quicksave.slice());
  assert.deepEqual([contents(), names.size, level.used], [['rope', 'key'], 2, 0]);
}
console.log('ok');
