// Written for 17b7559. Two peers compare hashes of their bytes after each frame. One has played a match before.
import assert from 'node:assert/strict';
import { Arena, HashMap, hashBytes, i32, Pool, struct, Vector } from 'flatarena';

const Unit = struct({ x: i32, health: i32 });
const FIRST_OFFSET = 64;

function play(arena: Arena, frames: number): number[] {
  const owners = new HashMap(arena.view(i32), 64, { seed: 7 });
  const units = new Pool(arena.view(Unit), 64);
  const orders = new Vector(arena.view(i32), 64);
  return Array.from({ length: frames }, (_, frame) => {
    const unit = units.alloc();
    units.view.set(units.offsetOf(unit), { x: frame * 3, health: 100 });
    owners.set(unit, frame % 2);
    orders.push(unit);
    if (frame % 4 === 3) units.free(orders.pop());
    return hashBytes(arena, FIRST_OFFSET, FIRST_OFFSET + arena.used);
  });
}

const newcomer = play(new Arena(1 << 14), 20);

const veteran = new Arena(1 << 14);
play(veteran, 33);
veteran.reset();
assert.deepEqual(play(veteran, 20), newcomer);

// A rematch from a mark ends on the very same snapshot.
const rematch = new Arena(1 << 14);
const start = rematch.mark();
play(rematch, 20);
const first = rematch.snapshot();
rematch.rewind(start);
assert.deepEqual(play(rematch, 20), newcomer);
assert.deepEqual(rematch.snapshot(), first);
console.log('ok');
