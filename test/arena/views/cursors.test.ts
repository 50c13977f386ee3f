import fc from 'fast-check';
import * as flat from 'flatarena';
import { describe, expect, test } from 'vitest';
import { BACKENDS, bytesOf, check, errorOf, expectCode, expectRefused, firstDifference } from '../../helpers/arenas.js';
import { ELEMENTS } from '../../helpers/elements.js';

const { Arena, array, bigEndian, bool, Columns, chars, f32, f64, i64, NULL, struct, u8, u16, u32, u64 } = flat;

const Vec3 = struct({ x: f32, y: f32, z: f32 });
const Body = struct({ at: Vec3, speed: Vec3, hits: u16, spin: array(f32, 4) });

const wrapped = (source, size) => Arena.wrap(source, { window: { start: 0, end: size } });
const SHARING = typeof SharedArrayBuffer === 'function' ? { shared: (size) => new Arena(size, { shared: true }) } : {};
const ARENAS = {
  ...Object.fromEntries(BACKENDS.map((backend) => [backend, (size) => new Arena(size, { backend })])),
  ...SHARING,
  child: (size) => new Arena(size + 256).child(size),
  debug: (size) => new Arena(size, { debug: true }),
  wrapped: (size) => wrapped(new ArrayBuffer(size), size),
  'wrapped at an odd address': (size) => wrapped(new Uint8Array(size + 3).subarray(3), size),
  'wrapped at 4': (size) => wrapped(new Uint8Array(size + 4).subarray(4), size),
};

// A type with values for it: scalars, and arrays and structs of any of these.
const SCALARS = ELEMENTS.filter(
  ({ field, type }) => field === undefined && (type.fields === undefined || type.name.startsWith('bits')),
);
const { anyStruct } = fc.letrec((tie) => ({
  anyType: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'type' },
    { arbitrary: fc.constantFrom(...SCALARS), weight: 3 },
    tie('anyArray'),
    tie('anyStruct'),
    tie('anyStruct').map(({ type, values }) => ({ type: flat.aligned(type, 16), values })),
    tie('anyStruct').map(({ type, values }) => ({ type: bigEndian(type), values })),
  ),
  anyArray: fc.tuple(tie('anyType'), fc.constantFrom(1, 2, 3, 9)).map(([{ type, values }, length]) => ({
    type: array(type, length),
    values: fc.array(values, { minLength: length, maxLength: length }),
  })),
  anyStruct: fc
    .tuple(
      fc.array(tie('anyType'), { minLength: 1, maxLength: 4 }),
      fc.constantFrom({}, {}, { packed: true }, { packed: 2 }, { align: 16 }, { packed: true, align: 4 }),
    )
    .map(([members, options]) => {
      const named = (pick) => Object.fromEntries(members.map((member, index) => [`f${index}`, pick(member)]));
      return {
        type: struct(
          named(({ type }) => type),
          options,
        ),
        values: fc.record(named(({ values }) => values)),
      };
    }),
}));
const anyRecords = anyStruct.chain(({ type, values }) =>
  fc.tuple(fc.constant(type), fc.array(values, { minLength: 3, maxLength: 3 })),
);

const isComposite = (type) => type.fields !== undefined || type.element !== undefined;

/** Each number, flag and text under a cursor, through the nested cursors that it has now. */
function leavesOf(cursor, type, path = []) {
  if (type.fields !== undefined) {
    return Object.entries(type.fields).flatMap(([name, field]) =>
      isComposite(field)
        ? leavesOf(cursor[name], field, [...path, name])
        : [{ path: [...path, name], get: () => cursor[name], set: (value) => (cursor[name] = value) }],
    );
  }
  return Array.from({ length: cursor.length }, (_, index) =>
    isComposite(type.element)
      ? leavesOf(cursor.at(index), type.element, [...path, index])
      : [{ path: [...path, index], get: () => cursor.get(index), set: (value) => cursor.set(index, value) }],
  ).flat();
}

const valueAt = (record, path) => path.reduce((value, step) => value[step], record);

/** Writes records through a cursor in one arena and whole in another: the bytes must match, and read back alike. */
function expectSameAsWhole(newArena, type, records, prepare) {
  const [own, model] = [0, 1].map(() => {
    const arena = newArena(4 * type.size + 1024);
    return { arena, ...prepare(arena) };
  });
  const leaves = leavesOf(own.cursor, type);
  for (const [index, record] of records.entries()) {
    own.cursor.seek(own.placeOf(index));
    for (const { path, set } of leaves) set(valueAt(record, path));
    model.set(index, record);
  }
  expect(firstDifference(bytesOf(own.arena), bytesOf(model.arena))).toBe('none');
  for (const index of records.keys()) {
    own.cursor.seek(own.placeOf(index));
    const record = model.get(index);
    expect(leaves.map(({ get }) => get())).toEqual(leaves.map(({ path }) => valueAt(record, path)));
  }
}

function inView(view, cursor, first) {
  const placeOf = (index) => first + index * view.stride;
  return {
    cursor,
    placeOf,
    get: (index) => view.get(placeOf(index)),
    set: (index, record) => view.set(placeOf(index), record),
  };
}

for (const [name, newArena] of Object.entries(ARENAS)) {
  describe(`cursors (${name})`, () => {
    const SOURCES = {
      records: (type) => (arena) => inView(arena.view(type), arena.view(type).cursor(), arena.view(type).alloc(3)),
      'unaligned records': (type) => (arena) =>
        inView(arena.view(type), arena.view(type).cursor({ unaligned: true }), arena.alloc(3 * type.size + 1) + 1),
      'a field of records': (type) => (arena) => {
        const view = arena.view(struct({ tag: u8, inner: type }, { packed: type.size % 3 === 0 }));
        return inView(view.fields.inner, view.fields.inner.cursor(), view.alloc(3));
      },
      rows: (type) => (arena) => {
        const columns = new Columns(arena, type, 3);
        return {
          cursor: columns.cursor(),
          placeOf: (row) => row,
          get: (row) => columns.get(row),
          set: (row, record) => columns.set(row, record),
        };
      },
    };
    for (const [source, prepare] of Object.entries(SOURCES)) {
      test(`reach every field of ${source} as get and set do`, () => {
        check(
          fc.property(anyRecords, ([type, records]) => expectSameAsWhole(newArena, type, records, prepare(type))),
          25,
        );
      });
    }

    test('seek refuses what get refuses, with its code, and stays where it was', () => {
      const arena = newArena(10 * Body.size);
      const bodies = arena.view(Body);
      const first = bodies.alloc(9);
      const body = bodies.cursor();
      body.seek(first);
      body.speed.y = 2;
      for (const p of [
        -4,
        2 ** 31,
        2 ** 32 + first,
        first + 20 * Body.size,
        first + 0.5,
        Number.NaN,
        `${first}`,
        null,
        undefined,
        {},
      ]) {
        expectRefused(arena, errorOf(() => bodies.get(p)).code, () => body.seek(p), /^seek: /);
      }
      for (const p of [BigInt(first), Symbol()]) expectRefused(arena, 'INVALID_ARGUMENT', () => body.seek(p));
      expect([body.speed.y, body.seek(first + Body.size), body.speed.y]).toEqual([2, undefined, 0]);
    });

    test('seek takes the last record and refuses the next offset', () => {
      const arena = newArena(4 * Vec3.size);
      const first = name.startsWith('wrapped') ? 0 : arena.view(Vec3).alloc(4);
      const point = arena.view(Vec3).cursor();
      point.seek(first + 3 * Vec3.size);
      point.z = 1.5;
      expect(arena.view(f32).get(first + 4 * Vec3.size - 4)).toBe(1.5);
      expectCode('OUT_OF_BOUNDS', () => point.seek(first + 3 * Vec3.size + 4));
      expectCode('OUT_OF_BOUNDS', () => point.seek(first - 4));
      expectCode('OUT_OF_BOUNDS', () => newArena(8).view(Body).cursor().seek(first));
    });

    test('a misaligned offset is refused, with the option that takes it', () => {
      const arena = newArena(256);
      const p = arena.alloc(64) + 2;
      expectCode('INVALID_ARGUMENT', () => arena.view(Vec3).cursor().seek(p), /cursor\(\{ unaligned: true \}\)/);
    });

    test('before its first seek, a cursor refuses every access', () => {
      const arena = newArena(4096);
      const All = struct({
        n: f32,
        big: bigEndian(u32),
        on: bool,
        id: i64,
        text: chars(4),
        at: Vec3,
        list: array(u16, 2),
        many: array(Vec3, 20),
      });
      for (const cursor of [arena.view(All).cursor(), new Columns(arena, All, 2).cursor()]) {
        const record = arena.view(All).get(arena.view(All).alloc());
        for (const { get, path, set } of leavesOf(cursor, All)) {
          expectRefused(arena, 'OUT_OF_BOUNDS', get, /call seek first/);
          expectRefused(arena, 'OUT_OF_BOUNDS', () => set(valueAt(record, path)), /call seek first/);
        }
      }
    });

    test('an index outside an array is refused', () => {
      const arena = newArena(1 << 15);
      const view = arena.view(
        struct({
          few: array(f32, 4),
          big: array(bigEndian(u16), 4),
          many: array(u8, 5000),
          short: array(Vec3, 2),
          long: array(Vec3, 20),
        }),
      );
      const cursor = view.cursor();
      cursor.seek(view.alloc(3) + view.stride);
      for (const list of [cursor.few, cursor.big, cursor.many, cursor.short, cursor.long]) {
        const value = list.get(list.length - 1);
        const uses = [
          (index) => list.get(index),
          (index) => list.set(index, value),
          ...(list.at ? [(index) => list.at(index)] : []),
        ];
        for (const use of uses) {
          for (const index of [-1, list.length, 2 ** 32])
            expectRefused(arena, 'OUT_OF_BOUNDS', () => use(index), /no index/);
          for (const index of [0.5, Number.NaN, undefined, null, 'length', '__proto__'])
            expectRefused(arena, 'INVALID_ARGUMENT', () => use(index));
        }
      }
    });

    test('a row outside Columns is refused', () => {
      const row = new Columns(newArena(1024), Body, 3).cursor();
      row.seek(2);
      row.at.x = 1;
      for (const index of [-1, 3, 2 ** 32]) expectCode('OUT_OF_BOUNDS', () => row.seek(index), /^seek: /);
      for (const index of [0.5, '1', 1n, undefined]) expectCode('INVALID_ARGUMENT', () => row.seek(index));
      expect(row.at.x).toBe(1);
      expectCode('OUT_OF_BOUNDS', () => new Columns(newArena(1024), Body, 0).cursor().seek(0));
    });

    test('any field name works but seek', () => {
      const names = [
        '__proto__',
        'constructor',
        'toString',
        'length',
        'get',
        'position',
        '$',
        '$index0',
        '$$least',
        '$nested0',
        'a b',
        '"]);throw 1;//',
      ];
      const inner = struct(Object.fromEntries(names.map((field) => [field, u16])));
      const type = struct(
        Object.fromEntries(names.map((field, index) => [field, [f64, inner, array(inner, 9)][index % 3]])),
      );
      const arena = newArena(2048);
      const cursor = arena.view(type).cursor();
      const p = arena.view(type).alloc();
      cursor.seek(p);
      const leaves = leavesOf(cursor, type);
      for (const [index, { set }] of leaves.entries()) set(index);
      expect(leaves.map(({ path }) => valueAt(arena.view(type).get(p), path))).toEqual([...leaves.keys()]);
      const Seeking = struct({ seek: u8 });
      for (const refused of [Seeking, struct({ list: array(Seeking, 2) })]) {
        expectCode('INVALID_ARGUMENT', () => arena.view(refused).cursor(), /named seek.*get and set/);
      }
    });

    test('offsets from every container will do', () => {
      const points = newArena(4096).view(struct({ tag: u8, mass: f64 }, { align: 16 }));
      const [list, pool, map, ring] = [flat.Vector, flat.Pool, flat.HashMap, flat.Ring].map(
        (Container) => new Container(points, 3),
      );
      const point = list.view.cursor();
      for (const p of [list.extend(1), pool.offsetOf(pool.alloc()), map.ensure(7), ring.claim()]) {
        point.seek(p);
        point.mass = p / 2;
        expect(points.get(p)).toEqual({ tag: 0, mass: p / 2 });
      }
    });
  });
}

describe('cursors', () => {
  test('two cursors, and two elements of an array, are never one', () => {
    const view = new Arena(4096).view(struct({ at: Vec3, trail: array(Vec3, 30) }));
    const first = view.alloc(2);
    const [a, b] = [view.cursor(), view.cursor()];
    const [head, tail] = [a.trail.at(0), a.trail.at(29)];
    a.seek(first);
    b.seek(first + view.stride);
    [a.at.x, b.at.x, head.y, tail.y] = [1, 2, 3, 4];
    expect([a.at.x, b.at.x, head.y, tail.y, b.trail.at(0).y, a.trail.at(29) === tail]).toEqual([1, 2, 3, 4, 0, true]);
  });

  test('a nested cursor cannot be moved by itself', () => {
    const bodies = new Arena(256).view(Body);
    const body = bodies.cursor();
    expectCode('INVALID_ARGUMENT', () => body.at.seek(bodies.alloc()), /follows/);
  });

  test('the cursors of a type share a class throughout a buffer, and keep the bounds of their own arenas', () => {
    const arena = new Arena(1024);
    const child = arena.child(256);
    const [body, point] = [arena.view(Body).cursor(), child.view(Vec3).cursor()];
    const others = [body.speed, point, new Columns(arena, Body, 1).cursor().at];
    expect(others.map((other) => Object.getPrototypeOf(other) === Object.getPrototypeOf(body.at))).toEqual([
      true,
      true,
      true,
    ]);
    expectCode('OUT_OF_BOUNDS', () => point.seek(arena.view(Vec3).alloc()));
    expectCode('OUT_OF_BOUNDS', () => body.seek(NULL), /NULL/);
  });

  test('numbers convert as in typed arrays, and other values are checked', () => {
    const arena = new Arena(256);
    const view = arena.view(struct({ small: u8, x: f32, on: bool, id: i64, text: chars(2) }));
    const [cursor, p] = [view.cursor(), view.alloc()];
    cursor.seek(p);
    [cursor.small, cursor.x, cursor.on] = [-1.5, 0.1, 2];
    expect([cursor.small, cursor.x, bytesOf(arena)[p + 8]]).toEqual([255, Math.fround(0.1), 1]);
    expectRefused(arena, 'INVALID_ARGUMENT', () => (cursor.id = 1), /field id.*bigint/);
    expectRefused(arena, 'INVALID_ARGUMENT', () => (cursor.text = 'long'), /field text/);
  });

  test('assigning to a field that does not exist, or to a nested struct, throws', () => {
    const body = new Arena(256).view(Body).cursor();
    expect([errorOf(() => (body.hit = 1)).name, errorOf(() => (body.at = body.speed)).name]).toEqual([
      'TypeError',
      'TypeError',
    ]);
  });

  test("an array's cursor does not pass for an array", () => {
    const body = new Arena(256).view(Body).cursor();
    body.seek(64);
    expectCode('INVALID_ARGUMENT', () => new Float32Array(4).set(body.spin), /use get\(index\)/);
  });

  test('cursor refuses a view of anything but a struct, and wrong options', () => {
    const arena = new Arena(256);
    expectCode('INVALID_ARGUMENT', () => arena.view(f32).cursor(), /struct/);
    for (const options of [null, { unalined: true }, { unaligned: 'false' }])
      expectCode('INVALID_ARGUMENT', () => arena.view(Vec3).cursor(options));
  });

  test('a cursor carries on after restore, and a row refuses Columns that are gone', () => {
    const arena = new Arena(1024);
    const row = new Columns(arena, Vec3, 2).cursor();
    const saved = arena.snapshot();
    row.seek(1);
    row.x = 1;
    arena.restore(saved);
    expect(row.x).toBe(0);
    arena.reset();
    arena.alloc(512);
    expectRefused(arena, 'STALE_HANDLE', () => row.seek(0));
  });

  test('debug mode checks each value and each access', () => {
    const arena = new Arena(1024, { debug: true });
    const body = arena.view(Body).cursor();
    expectCode('INVALID_ARGUMENT', () => body.seek(arena.view(f64).alloc(20)), /does not hold/);
    body.seek(arena.view(Body).alloc());
    for (const write of [
      () => (body.at.x = '1'),
      () => (body.hits = undefined),
      () => body.spin.set(0, null),
      () => body.spin.get('1'),
    ]) {
      expectRefused(arena, 'INVALID_ARGUMENT', write);
    }
    arena.reset();
    for (const use of [() => body.at.x, () => body.hits++, () => body.spin.set(0, 1)])
      expectRefused(arena, 'STALE_HANDLE', use);
  });

  test('once a wrapped buffer has shrunk, a row is refused though its own bytes remain', () => {
    const buffer = new ArrayBuffer(4096, { maxByteLength: 4096 });
    const row = new Columns(wrapped(buffer, 4096), Vec3, 2).cursor();
    buffer.resize(2000);
    expectCode('DETACHED', () => row.seek(1));
  });

  test('once wrapped memory has grown, seek and each access are refused', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const All = struct({ n: f32, on: bool, id: i64, at: Vec3, list: array(u16, 2), many: array(Vec3, 20) });
    const view = wrapped(memory, 1 << 16).view(All);
    const [cursor, row, record] = [view.cursor(), new Columns(view.arena, All, 2).cursor(), view.get(0)];
    const leaves = [cursor, row].flatMap((each) => {
      each.seek(0);
      return leavesOf(each, All);
    });
    const untouched = view.cursor();
    untouched.seek(0);
    memory.grow(1);
    for (const { get, path, set } of leaves) {
      expectCode('DETACHED', get);
      expectCode('DETACHED', () => set(valueAt(record, path)));
    }
    expectCode('DETACHED', () => untouched.many.at(3).x);
    for (const use of [() => cursor.seek(0), () => row.seek(0), () => view.cursor()]) expectCode('DETACHED', use);
  });
});

test('a bigint or a text that is used before seek is OUT_OF_BOUNDS, as a number is', () => {
  for (const [type, value] of [
    [u64, 1n],
    [chars(4), 'a'],
  ]) {
    const cursor = new Arena(64).view(struct({ first: type })).cursor();
    for (const use of [() => cursor.first, () => (cursor.first = value)])
      expectCode('OUT_OF_BOUNDS', use, /seek first/);
  }
});
