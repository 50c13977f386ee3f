// Written for 17b7559. A tool that sets up in its own bytes, and copies a saved image over them.
import assert from 'node:assert/strict';
import { Arena, HashMap, u32, Vector } from 'flatarena';

function open(bytes: Uint8Array) {
  const arena = Arena.wrap(bytes, { window: { start: 64, end: bytes.length } });
  const setUp = () => ({ ids: new Vector(arena.view(u32), 8), sizes: new HashMap(arena.view(u32), 8) });
  return { arena, setUp };
}

const image = new Uint8Array(2048);
const writer = open(image);
writer.setUp();
writer.arena.reset();
const written = writer.setUp();
written.ids.push(42);
written.sizes.set(42, 512);

const bytes = new Uint8Array(2048);
const { ids, sizes } = open(bytes).setUp();
bytes.set(image);
assert.deepEqual([[...ids], sizes.get(42)], [[42], 512]);
console.log('ok');
