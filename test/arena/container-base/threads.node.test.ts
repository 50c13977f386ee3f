// The objects of a thread that attached, and of the owner of a shared arena.
import { Arena, i32, Vector } from 'flatarena';
import { expect, test } from 'vitest';
import { expectRefused } from '../../helpers/arenas.js';

function setUp(arena) {
  const level = arena.child(256);
  const list = new Vector(level.view(i32), 4);
  const remote = Arena.attach(level.share());
  return { list, remote, theirs: Vector.attach(remote.view(i32), list.offset) };
}

test("another thread's objects go on in a checkpoint from before a restart", () => {
  const arena = new Arena(4096, { shared: true });
  setUp(arena).list.push(7);
  const checkpoint = arena.snapshot();
  for (const snapshot of [checkpoint, checkpoint.slice()]) {
    arena.reset();
    const { list, remote, theirs } = setUp(arena);
    arena.restore(snapshot);
    new Vector(arena.view(i32), 1);
    expect([[...list], [...theirs], remote.used]).toEqual([[7], [7], 32]);
  }
});

test('they do not work on a successor, whether it was made before a restore or after one', () => {
  const arena = new Arena(4096, { shared: true });
  const { remote, theirs } = setUp(arena);
  arena.restore(arena.snapshot().slice());
  arena.reset();
  setUp(arena);
  for (const _frame of [0, 1]) {
    for (const use of [() => theirs.push(1), () => remote.used]) expectRefused(arena, 'STALE_HANDLE', use);
    arena.restore(arena.snapshot());
  }
});

test('in shared bytes that each thread wraps, an attached object does not work on a successor', () => {
  const buffer = new SharedArrayBuffer(256);
  const arena = Arena.wrap(buffer, { window: { start: 64, end: 256 } });
  const theirs = Vector.attach(Arena.wrap(buffer).view(i32), new Vector(arena.view(i32), 4).offset);
  arena.reset();
  new Vector(arena.view(i32), 4);
  expectRefused(arena, 'STALE_HANDLE', () => theirs.push(1));
});
