// Written for eaa664c. A game with rollback that goes on to a second level, and returns to a checkpoint of the first.
import assert from 'node:assert/strict';
import { Arena, f64, Heap, PriorityQueue, StringMap, struct, u32, Vector } from 'flatarena';

const Timer = struct({ time: f64, id: u32 });
const arena = new Arena(1 << 16);

function loadLevel(name: string) {
  arena.reset();
  const level = {
    timers: new PriorityQueue(arena.view(Timer).fields.time, 8),
    flags: new StringMap(arena.view(u32), { maxEntries: 8, maxBytes: 64, seed: 1 }),
    scripts: new Heap(arena, 1024),
    path: new Vector(arena.view(u32), 8),
  };
  level.timers.push({ time: name.length, id: 1 });
  level.flags.ensure(name);
  level.path.push(level.scripts.alloc(100));
  return level;
}

const cave = loadLevel('cave');
const checkpoint = arena.snapshot();

const castle = loadLevel('castle');
const frame = arena.snapshot();
castle.path.forEach((p) => {
  // Look ahead, and undo it.
  castle.path.swapRemove(p);
  arena.restore(frame);
});
assert.equal(castle.path.length, 1);
assert.throws(() => cave.path.push(1), { code: 'STALE_HANDLE' });

arena.restore(checkpoint.slice());
const timer = arena.view(Timer).cursor();
timer.seek(cave.timers.peek());
assert.deepEqual([timer.time, cave.flags.find('castle'), cave.scripts.size, cave.path.length], [4, 0, 1, 1]);
console.log('ok');
