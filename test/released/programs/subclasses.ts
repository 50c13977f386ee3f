// Written for 17b7559. Subclasses with members of their own.
import assert from 'node:assert/strict';
import { Arena, f32, i32, Ring, Span, Vector } from 'flatarena';

class Level extends Arena {
  readonly children: string[] = [];
  readonly source = 'level-1.json';
  bytes(): number {
    return this.used;
  }
}

class Deck extends Vector<number> {
  take(count: number): number[] {
    return Array.from({ length: count }, () => this.pop());
  }
}

class Meter extends Ring<number> {
  put(decibels: number): boolean {
    return this.push(10 ** (decibels / 20));
  }
}

class Track extends Span<number> {
  readonly owner = 'drums';
}

const level = new Level(1 << 14);
level.children.push(level.source);
const deck = new Deck(level.view(i32), 8);
for (const card of [1, 2, 3]) deck.push(card);
assert.deepEqual([deck.take(2), deck.length], [[3, 2], 1]);

const meter = new Meter(level.view(f32), 4);
assert.deepEqual([meter.put(20), meter.pop()], [true, 10]);

const track = new Track(level.view(f32), level.view(f32).alloc(2), 2);
assert.deepEqual([[...track.fill(1)], track.owner], [[1, 1], 'drums']);

level.child(64);
level.reset();
assert.deepEqual([level.bytes(), level.children, Vector.name], [0, ['level-1.json'], 'Vector']);
console.log('ok');
