// Interleaves every container with mark, rewind, reset, child, snapshot and restore, against a model of what is alive.
import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { check, expectRefused, firstDifference, onEachBackend, range } from '../../helpers/arenas.js';

const { Arena, i32, struct } = flat;
const Row = struct({ value: i32 });
const ROOM = 3;

function visited(container, read) {
  const values = [];
  container.forEach((p) => values.push(read(p)));
  return values;
}

const ofInts = (Kind, add, options = undefined) => ({
  make: (arena) => new Kind(arena.view(i32), ROOM, options),
  attach: (arena, offset) => Kind.attach(arena.view(i32), offset),
  add,
  read: (it) => visited(it, it.view.get),
});

/** Each holds up to three digits from 1 to 9, in order. */
const KINDS = [
  ofInts(flat.Vector, (it, value) => it.push(value)),
  ofInts(flat.Pool, (it, value) => it.view.set(it.offsetOf(it.alloc()), value)),
  ofInts(flat.HashMap, (it, value, index) => it.set(index, value), { seed: 1 }),
  ofInts(flat.Ring, (it, value) => it.push(value)),
  {
    make: (arena) => new flat.Columns(arena, Row, ROOM),
    attach: (arena, offset) => flat.Columns.attach(arena, Row, offset),
    add: (it, value, index) => it.set(index, { value }),
    read: (it) => [...it.fields.value].filter(Boolean),
  },
  {
    make: (arena) => new flat.TextWriter(arena, ROOM),
    attach: flat.TextWriter.attach,
    add: (it, value) => it.integer(value),
    read: (it) => [...it.toString()].map(Number),
  },
  {
    make: (arena) => new flat.StringTable(arena, { maxStrings: ROOM, maxBytes: 64, seed: 1 }),
    attach: flat.StringTable.attach,
    add: (it, value, index) => it.intern(`${value}:${index}`),
    read: (it, arena) => visited(it, (p) => Number(flat.readString(arena, p, 1))),
  },
  {
    // Only the oldest message can be seen without removing it.
    make: (arena) => new flat.MessageRing(arena, 64),
    attach: flat.MessageRing.attach,
    add: (it, value) => it.writeText(`${value}`),
    read: (it, arena) => (it.peek() === flat.NULL ? [] : [Number(flat.readString(arena, it.peek(), 1))]),
    shown: 1,
  },
];

/** In the model, an arena is a list of what it holds. Each item names its JS objects by an index into `objects`. */
class World {
  constructor(arena) {
    this.objects = [{ handles: [arena] }];
    this.root = { id: 0, items: [], marks: [] };
    this.snapshots = [];
  }

  live(node = this.root) {
    return [node, ...(node.items ?? []).filter(Boolean).flatMap((item) => this.live(item))];
  }

  pick(choice, isArena) {
    const nodes = this.live().filter((node) => 'items' in node === isArena);
    const node = nodes[choice % nodes.length];
    const object = this.objects[node?.id];
    return [node, object?.handles[choice % object.handles.length], object];
  }

  add(parent, arena, handle, kind, state) {
    parent.items.push({ id: this.objects.length, ...state });
    this.objects.push({ handles: [handle], kind, arena });
  }

  verify() {
    const [root] = this.objects[0].handles;
    const live = new Map(this.live().map((node) => [node.id, node]));
    for (const [id, { arena, handles, kind }] of this.objects.entries()) {
      for (const handle of handles) {
        const node = live.get(id);
        if (node !== undefined && kind) expect(kind.read(handle, arena)).toEqual(node.values.slice(0, kind.shown));
        else if (node !== undefined) expect(handle.used > 0).toBe(node.items.length > 0);
        else if (!this.mayGoOn(id, live))
          expectRefused(root, 'STALE_HANDLE', () => (kind ? kind.add(handle, 1, 0) : handle.alloc(1)));
      }
    }
  }

  /** Whether the like of this object lies in its place, and is not known to be its successor. */
  mayGoOn(id, live) {
    const { handles, kind } = this.objects[id];
    return [...live.values()].some((node) => {
      const other = this.objects[node.id];
      return other.kind === kind && other.handles[0].offset === handles[0].offset && (node.id < id || node.isFromCopy);
    });
  }
}

const STEPS = {
  make(world, choice, number) {
    const [node, arena] = world.pick(choice, true);
    const kind = KINDS[number % KINDS.length];
    if (arena.available >= 1024) world.add(node, arena, kind.make(arena), kind, { values: [] });
  },
  child(world, choice) {
    const [node, arena] = world.pick(choice, true);
    const child = arena.tryChild(arena.capacity >> 2);
    if (child !== null) world.add(node, arena, child, undefined, { items: [], marks: [] });
  },
  bytes(world, choice, number) {
    const [node, arena] = world.pick(choice, true);
    if (arena.tryAllocUnsafe(1 + number * 40) !== flat.NULL) node.items.push(null);
  },
  add(world, choice, number) {
    const [node, handle, object] = world.pick(choice, false);
    if (node?.values.length < ROOM) object.kind.add(handle, 1 + (number % 9), node.values.push(1 + (number % 9)) - 1);
  },
  attach(world, choice, number) {
    const [, handle, object] = world.pick(choice, number % 2 === 0);
    if (object?.arena) object.handles.push((object.kind ?? Arena).attach(object.arena, handle.offset));
  },
  mark(world, choice) {
    const [node, arena] = world.pick(choice, true);
    node.marks.push([arena.mark(), node.items.length]);
  },
  rewind(world, choice, number) {
    const [node, arena] = world.pick(choice, true);
    const [[mark, length] = []] = node.marks.splice(number % node.marks.length);
    if (mark === undefined) return;
    arena.rewind(mark);
    node.items.length = length;
  },
  reset(world, choice) {
    const [node, arena] = world.pick(choice, true);
    arena.reset();
    Object.assign(node, { items: [], marks: [] });
  },
  snapshot(world, choice) {
    const [node, arena] = world.pick(choice % 2 === 0 ? 0 : choice, true);
    world.snapshots.push([arena.snapshot(), JSON.stringify(node)]);
  },
  restore(world, choice, number) {
    const [bytes, model] = world.snapshots[choice % world.snapshots.length] ?? [];
    const saved = model && JSON.parse(model);
    const node = world.live().find(({ id }) => id === saved?.id);
    if (node === undefined) return;
    world.objects[node.id].handles[0].restore(number % 2 === 0 ? bytes : bytes.slice());
    Object.assign(node, saved);
    if (number % 2 === 1) for (const inner of world.live(node).slice(1)) inner.isFromCopy = true;
  },
};

const step = fc.tuple(fc.constantFrom('make', 'make', 'add', ...Object.keys(STEPS)), fc.nat(50), fc.nat(50));
const steps = fc.array(step, { maxLength: 40, size: 'max' });

onEachBackend('lifetimes', (newArena) => {
  test('what is alive holds its values, and what is not refuses to act', () => {
    const arena = newArena(20_000);
    const empty = arena.snapshot();
    check(
      fc.property(steps, fc.boolean(), (list, debug) => {
        const world = new World(debug ? Arena.from(empty, { backend: 'js', debug }) : (arena.restore(empty) ?? arena));
        for (const [name, choice, number] of list) {
          STEPS[name](world, choice, number);
          world.verify();
        }
      }),
      60,
    );
  });

  test('a replay ends on the same bytes', () => {
    const arena = newArena(20_000);
    const empty = arena.snapshot();
    check(
      fc.property(steps, steps, (before, after) => {
        arena.restore(empty);
        const world = new World(arena);
        // Bytes from allocUnsafe hold whatever was there before, in a replay too.
        const play = (list) => {
          for (const [name, ...numbers] of list) if (name !== 'bytes') STEPS[name](world, ...numbers);
          return arena.snapshot();
        };
        const saved = play(before);
        const [model, snapshots] = [JSON.stringify(world.root), world.snapshots];
        const [played, replayed] = range(0, 2).map(() => {
          Object.assign(world, { root: JSON.parse(model), snapshots: [...snapshots] });
          const end = play(after);
          arena.restore(saved);
          return end;
        });
        expect(firstDifference(replayed, played)).toBe('none');
      }),
    );
  });
});
