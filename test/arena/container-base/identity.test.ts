import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { bytesOf, expectCode, expectRefused, firstDifference, onEachBackend, range } from '../../helpers/arenas.js';

const { Arena, array, f32, f64, i32, struct, u8, u32 } = flat;
const Point = struct({ x: f32, y: f32 });
const point = { x: 1, y: 2 };

const typed = (Kind, uses) => ({
  make: (arena, type = Point) => new Kind(arena.view(type), 4),
  attach: (arena, offset, type = Point) => Kind.attach(arena.view(type), offset),
  uses,
});
const TYPED = {
  Vector: typed(flat.Vector, [(it) => it.push(point), (it) => it.length, (it) => it.clear(), (it) => it.extend(1)]),
  Pool: typed(flat.Pool, [(it) => it.alloc(), (it) => it.has(1), (it) => it.clear(), (it) => it.forEach(() => {})]),
  HashMap: typed(flat.HashMap, [(it) => it.set(1, point), (it) => it.get(1), (it) => it.delete(1), (it) => it.clear()]),
  Ring: typed(flat.Ring, [(it) => it.push(point), (it) => it.pop(), (it) => it.write(new Float32Array(2))]),
  Columns: {
    make: (arena, type = Point) => new flat.Columns(arena, type, 4),
    attach: (arena, offset, type = Point) => flat.Columns.attach(arena, type, offset),
    uses: [(it) => it.set(0, point), (it) => it.fields.x.fill(1), (it) => it.cursor(), (it) => it.copyRow(0, 1)],
  },
};
const KINDS = {
  ...TYPED,
  Heap: {
    make: (arena) => new flat.Heap(arena, 64),
    attach: flat.Heap.attach,
    uses: [(it) => it.alloc(1), (it) => it.used, (it) => it.free(it.alloc(1)), (it) => it.clear()],
  },
  StringMap: {
    make: (arena) => new flat.StringMap(arena.view(Point), { maxEntries: 2, maxBytes: 8, seed: 1 }),
    attach: (arena, offset) => flat.StringMap.attach(arena.view(Point), offset),
    uses: [
      (it) => it.ensure('a'),
      (it) => it.find('a'.repeat(20)),
      (it) => it.oldest(),
      (it) => it.forEach(() => {}),
      (it) => it.clear(),
    ],
  },
  PriorityQueue: {
    make: (arena) => new flat.PriorityQueue(arena.view(Point).fields.y, 4),
    attach: (arena, offset) => flat.PriorityQueue.attach(arena.view(Point).fields.y, offset),
    uses: [(it) => it.push(point), (it) => it.peek(), (it) => it.release(), (it) => it.clear()],
  },
  MessageRing: {
    make: (arena) => new flat.MessageRing(arena, 64),
    attach: flat.MessageRing.attach,
    uses: [(it) => it.writeText('a'), (it) => it.peek(), (it) => it.skipClaim()],
  },
  TextWriter: {
    make: (arena) => new flat.TextWriter(arena, 32),
    attach: flat.TextWriter.attach,
    uses: [(it) => it.text('a'), (it) => it.integer(1), (it) => it.toString(), (it) => it.clear()],
  },
  StringTable: {
    make: (arena) => new flat.StringTable(arena, { maxStrings: 4, maxBytes: 16, seed: 1 }),
    attach: flat.StringTable.attach,
    uses: [(it) => it.intern('a'), (it) => it.find('a'.repeat(20)), (it) => it.clear()],
  },
  child: {
    make: (arena) => arena.child(64),
    attach: Arena.attach,
    uses: [(it) => it.alloc(1), (it) => it.reset(), (it) => it.snapshot(), (it) => new flat.TextWriter(it, 1)],
  },
};

const MODES = [{}, { debug: true }];

/** Each gives the arena to allocate in, and what releases that and gives the arena to go on in. */
const RELEASES = {
  reset: (arena) => [arena, () => arena.reset() ?? arena],
  rewind(arena) {
    new flat.TextWriter(arena, 8);
    const mark = arena.mark();
    return [arena, () => arena.rewind(mark) ?? arena];
  },
  restore(arena) {
    const saved = arena.snapshot();
    return [arena, () => arena.restore(saved) ?? arena];
  },
  "the parent's reset": (arena) => [
    arena.child(7000).child(6000),
    () => arena.reset() ?? arena.child(7000).child(6000),
  ],
  "the parent's restore"(arena) {
    const child = arena.child(6000);
    const saved = arena.snapshot();
    return [child, () => arena.restore(saved) ?? child];
  },
};

function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item) => permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));
}

const structOf = (names) => struct(Object.fromEntries(names.map((name) => [name, u32])));

onEachBackend('identity', (newArena) => {
  for (const [name, { attach, make, uses }] of Object.entries(KINDS)) {
    test(`a released ${name} refuses to act, whatever takes its place`, () => {
      for (const debug of [false, true]) {
        for (const prepare of Object.values(RELEASES)) {
          for (const replace of [() => {}, (arena) => arena.allocUnsafe(5000), make]) {
            const root = newArena(8192, { debug });
            const [arena, release] = prepare(root);
            const made = range(0, 5).map(() => make(arena));
            const attached = attach(arena, made[0].offset);
            const next = release();
            const successor = replace(next);
            for (const old of [...made, attached]) {
              for (const use of uses) expectRefused(root, 'STALE_HANDLE', () => use(old));
            }
            if (replace === make) for (const use of uses) use(successor);
            else if (!debug) expectCode('INVALID_ARGUMENT', () => attach(next, made[0].offset));
          }
        }
      }
    });

    test(`a ${name} comes back with a snapshot that holds it, and ends again`, () => {
      const arena = newArena();
      const empty = arena.snapshot();
      const first = make(arena);
      const saved = arena.snapshot();
      for (const leave of [() => arena.reset(), () => arena.restore(empty)]) {
        leave();
        make(arena);
        arena.restore(saved.slice());
        for (const use of uses) use(first);
        arena.restore(empty);
        make(arena);
        expectCode('STALE_HANDLE', () => uses[0](first));
      }
    });

    for (const options of MODES) {
      test(`a ${name} from set-up goes on in any snapshot that has its like, with ${Object.keys(options)}`, () => {
        const [played, arena] = [newArena(4096, options), newArena(4096, options)];
        for (const _level of range(0, 3)) played.reset() ?? uses[0](make(played));
        const made = make(arena);
        const own = arena.snapshot();
        for (const snapshot of [played.snapshot(), own]) {
          arena.restore(snapshot);
          for (const use of uses) use(made);
        }
        arena.reset();
        const later = make(arena);
        for (const leave of [() => {}, () => arena.reset()]) {
          leave();
          arena.restore(own);
          for (const use of uses) use(later);
        }
      });

      test(`no restore lets a released ${name} work on its successor, with ${Object.keys(options)}`, () => {
        for (const prepare of [RELEASES.reset, RELEASES.rewind, RELEASES.restore, RELEASES["the parent's reset"]]) {
          const root = newArena(8192, options);
          const [arena, release] = prepare(root);
          const old = make(arena);
          const checkpoint = root.snapshot();
          const successor = make(release());
          const frame = root.snapshot();
          for (const leave of [() => {}, () => root.reset(), () => root.restore(checkpoint) ?? uses[0](old)]) {
            leave();
            root.restore(frame);
            expectRefused(root, 'STALE_HANDLE', () => uses[0](old));
            uses[0](successor);
          }
        }
      });
    }

    test(`a ${name} has the same bytes, whatever the arena held before`, () => {
      const bytesAfter = (arena) => {
        const start = 64 + arena.used;
        uses[0](make(arena));
        return bytesOf(arena).slice(start, 64 + arena.used);
      };
      const fresh = bytesAfter(newArena(8192));
      for (const leave of [(arena) => arena.reset(), (arena, mark) => arena.rewind(mark)]) {
        const arena = newArena(8192);
        const mark = arena.mark();
        for (const other of Object.values(KINDS)) other.make(arena);
        leave(arena, mark);
        expect(firstDifference(bytesAfter(arena), fresh)).toBe('none');
      }
    });

    test(`a ${name} in wrapped bytes goes on in an image that is copied over them`, () => {
      const [image, arena] = range(0, 2).map(() =>
        Arena.wrap(new ArrayBuffer(4096), { window: { start: 64, end: 4096 } }),
      );
      for (const _level of range(0, 2)) image.reset() ?? make(image);
      const made = make(arena);
      bytesOf(arena).set(bytesOf(image));
      uses[0](made);
    });

    test(`a ${name} in wrapped bytes ends with a reset`, () => {
      const arena = Arena.wrap(new Uint8Array(4099).subarray(3), { window: { start: 0, end: 4096 } });
      const old = make(arena);
      arena.reset();
      make(arena);
      expectRefused(arena, 'STALE_HANDLE', () => uses[0](old));
    });
  }

  test('a container is not taken for one of another size that has the same tag', () => {
    const tagged = new Map();
    const [arena, other] = [newArena(1 << 14), newArena(1 << 14)];
    const empty = arena.snapshot();
    const tagOf = (capacity) => {
      arena.restore(empty);
      return arena.view(i32).get(new flat.Vector(arena.view(u8), capacity).offset);
    };
    const large = range(0, 10_000).find(
      (capacity) => tagged.has(tagOf(capacity)) || !tagged.set(tagOf(capacity), capacity),
    );
    tagOf(tagged.get(tagOf(large)));
    const vector = new flat.Vector(other.view(u8), large);
    other.restore(arena.snapshot());
    expectRefused(other, 'STALE_HANDLE', () => vector.push(1));
    expect(flat.Vector.attach(other.view(u8), vector.offset).capacity).toBeLessThan(large);
  });

  test('a container that was attached in bytes wrapped anew ends with a reset', () => {
    const buffer = new ArrayBuffer(256);
    const wrap = () => Arena.wrap(buffer, { window: { start: 64, end: 256 } });
    const { offset } = new flat.Vector(wrap().view(i32), 8);
    const arena = wrap();
    arena.allocUnsafe(48);
    const vector = flat.Vector.attach(arena.view(i32), offset);
    arena.reset();
    arena.rewind(arena.allocUnsafe(8) && arena.mark());
    expectRefused(arena, 'STALE_HANDLE', () => vector.push(1));
  });

  test('an old mark cannot release a part of a container', () => {
    const arena = newArena();
    const start = arena.mark();
    const stale = arena.alloc(24) && arena.mark();
    arena.rewind(start);
    new flat.Vector(arena.view(i32), 16);
    expectRefused(arena, 'STALE_MARK', () => arena.rewind(stale));
  });

  test('an old writer stays refused after more successors than its header can count', () => {
    const arena = newArena();
    const old = new flat.TextWriter(arena, 8);
    for (let round = 0; round < 2 ** 14; round++) {
      arena.reset();
      new flat.TextWriter(arena, 8);
    }
    expectCode('STALE_HANDLE', () => old.text('a'));
  });

  test('the cursor and the spans of a container end with it', () => {
    const arena = newArena();
    const empty = arena.snapshot();
    const make = () => [new flat.Columns(arena, Point, 4), new flat.Vector(arena.view(i32), 4)];
    const [columns, vector] = make();
    vector.extend(2);
    const [row, span] = [columns.cursor(), vector.span().subspan(1)];
    arena.restore(empty);
    make();
    for (const action of [() => row.seek(0), () => span.fill(1)]) expectRefused(arena, 'STALE_HANDLE', action);
  });

  test('a replay, and a copy in another arena, end on the same bytes, with released ones in a child', () => {
    const arena = newArena(1 << 14);
    const scratch = arena.child(1 << 13);
    const play = (child) => {
      for (const count of [5, 1, 4]) {
        child.reset();
        flat.allocString(child, 'left behind');
        for (const { make, uses } of Object.values(KINDS).slice(count)) uses[0](make(child));
      }
    };
    play(scratch);
    const saved = arena.snapshot();
    play(scratch);
    const played = arena.snapshot();
    arena.restore(saved);
    play(scratch);
    const copy = Arena.from(saved);
    play(Arena.attach(copy, scratch.offset));
    expect([arena, copy].map((each) => firstDifference(each.snapshot(), played))).toEqual(['none', 'none']);
  });

  for (const [name, { attach, make }] of Object.entries(TYPED)) {
    test(`${name}.attach refuses another layout or field order, and takes a rename`, () => {
      const four = { a: f64, b: f64, c: f64, d: f64 };
      const wide = struct({ ...four, rest: array(f64, 12) });
      const Turned = struct({ y: f32, x: f32 });
      for (const [saved, other, cause] of [
        [struct({ hp: u32, gold: u32 }), struct({ gold: u32, hp: u32 }), /order/],
        [struct({ at: Point, to: Point }), struct({ to: Point, at: Point }), /order/],
        [struct({ at: Point, to: Point }), struct({ at: Turned, to: Turned }), /order/],
        [struct({ path: array(Point, 2) }), struct({ path: array(Turned, 2) }), /order/],
        [struct({ hp: u32, gold: u32 }), struct({ hp: u32, gold: f32 }), /layout/],
        [struct({ hp: u32, gold: u32 }), struct({ hp: u32, gold: u32, xp: u8 }), /layout/],
        [struct({ wide }), struct({ wide: struct(wide.fields, { align: 128 }) }), /alignment/],
        ...(name === 'Ring' || name === 'Columns' ? [] : [[struct(four), struct(four, { align: 32 }), /alignment/]]),
      ]) {
        const original = newArena();
        const { offset } = make(original, saved);
        original.alloc(1024);
        const arena = Arena.from(original.snapshot());
        expectRefused(arena, 'INVALID_ARGUMENT', () => attach(arena, offset, other), cause);
        const renamed = struct(
          Object.fromEntries(Object.values(saved.fields).map((type, index) => [`n${9 - index}`, type])),
        );
        expect(attach(arena, offset, renamed).capacity).toBe(4);
      }
    });
  }

  test('attach refuses each other order of six fields, and copyN takes any', () => {
    const arena = newArena();
    const [names, ...others] = permutations(['hp', 'gold', 'x', 'y', 'level', 'id']);
    const vector = new flat.Vector(arena.view(structOf(names)), 2);
    for (const other of others) {
      expectCode('INVALID_ARGUMENT', () => flat.Vector.attach(arena.view(structOf(other)), vector.offset), /order/);
    }
    const [source, target] = [vector.extend(1), vector.extend(1)];
    expect(flat.copyN(vector.view, source, 1, target, arena.view(structOf(others[0])))).toBe(vector.last);
  });

  test('no argument of a constructor adopts bytes', () => {
    const arena = newArena();
    const view = arena.view(i32);
    const { offset } = new flat.Vector(view, 4);
    for (const extra of [offset, { offset, capacity: 4, option: 0 }]) {
      const made = [
        new flat.Vector(view, 4, extra),
        new flat.Pool(view, 4, {}, extra),
        new flat.TextWriter(arena, 4, {}, extra),
      ];
      for (const container of made) expect(container.offset).toBeGreaterThan(offset);
    }
  });

  test('clearing leaves the same bytes, whether little or much was held', () => {
    const arena = newArena(1 << 18);
    const map = new flat.HashMap(arena.view(i32), 2000);
    const names = new flat.StringTable(arena, { maxStrings: 2000, maxBytes: 20_000, ignoreCase: true });
    const empty = arena.snapshot();
    for (const count of [...range(0, 40), 2000]) {
      for (const key of range(0, count)) map.set(key * 7 + count, names.intern(`K${key * count}`));
      map.delete(count);
      map.clear();
      names.clear();
      expect(firstDifference(arena.snapshot(), empty)).toBe('none');
    }
  });
});

test('in debug mode, a span follows the same rule', () => {
  const arena = new Arena(4096, { debug: true });
  const make = () => new flat.Span(arena.view(i32), arena.view(i32).alloc(4), 4);
  const old = make().fill(1);
  const checkpoint = arena.snapshot();
  arena.reset();
  const later = make();
  arena.restore(arena.snapshot());
  expectCode('STALE_HANDLE', () => old.at(0));
  arena.restore(checkpoint);
  expect([...later, ...old]).toEqual(Array(8).fill(1));
});

test('a StringTable does not go on in one that treats case differently', () => {
  const [arena, other] = [new Arena(4096), new Arena(4096)];
  const table = new flat.StringTable(arena, { maxStrings: 4, maxBytes: 16 });
  new flat.StringTable(other, { maxStrings: 4, maxBytes: 16, ignoreCase: true }).intern('Host');
  arena.restore(other.snapshot());
  expectCode('STALE_HANDLE', () => table.find('Host'));
  expect(flat.StringTable.attach(arena, table.offset).find('HOST')).not.toBe(flat.NULL);
});
