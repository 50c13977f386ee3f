// Compiled, never run. Each @ts-expect-error fails the test if its line stops being an error.
import * as flat from 'flatarena';
import {
  Arena,
  array,
  bool,
  chars,
  f32,
  i64,
  type Offset,
  ptr,
  struct,
  u8,
  type ValueOf,
  type View,
  type ViewOf,
} from 'flatarena';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function assertSame<A, B>(same: Same<A, B>): void;

const Point = struct({ x: f32, y: f32 });
const Body = struct({ at: Point, id: i64, alive: bool, name: chars(8), axes: array(f32, 3), next: ptr });
const Wider = struct({ x: f32, y: f32, z: f32 });
const arena = new Arena(1024);
const points = arena.view(Point);
const bodies = arena.view(Body);
const floats = arena.view(f32);
const point = points.alloc();
const body = bodies.alloc();

assertSame<ValueOf<typeof Point>, { x: number; y: number }>(true);
assertSame<ReturnType<typeof bodies.fields.id.get>, bigint>(true);
assertSame<ReturnType<typeof bodies.fields.alive.get>, boolean>(true);
assertSame<ReturnType<typeof bodies.fields.name.get>, string>(true);
assertSame<ReturnType<typeof bodies.fields.axes.getAt>, number>(true);
assertSame<typeof point, Offset<typeof Point>>(true);
assertSame<typeof bodies, ViewOf<typeof Body>>(true);

bodies.fields.at.fields.x.set(body + bodies.stride, 1);
bodies.fields.next.set(body, point);
arena.view(u8).get(body);
points.get(arena.alloc(8));
flat.fillN(points, point, 1, { x: 1, y: 2 });
flat.fill(floats, 64, flat.untilNul, 1);
flat.fill(points, point, flat.until({ x: 0, y: 1 }), { x: 1, y: 2 });
flat.fill(bodies.fields.alive, body, flat.until(false), true);
flat.forEach(floats, 64, flat.until(-1), (p: number) => p);
flat.copyN(points.fields.x, point, 1, body, bodies.fields.at.fields.y);
flat.forEachN(bodies, body, 1, (p) => {
  assertSame<typeof p, Offset<typeof Body>>(true);
});

export function clear<Of>(view: View<number, Of>, first: Offset<Of>): Offset<Of> {
  return flat.fillN(view, first, 1, 0);
}
clear(points.fields.x, point);

// @ts-expect-error an offset of another struct
points.get(body);
// @ts-expect-error an offset of a struct with more fields
points.get(arena.view(Wider).alloc());
// @ts-expect-error an offset of another struct, through a field
bodies.fields.at.fields.x.get(point);
// @ts-expect-error an offset of another struct, through an algorithm
flat.fillN(points.fields.x, body, 1, 0);
// @ts-expect-error a target of another struct
flat.copyN(points, point, 1, body);
// @ts-expect-error a missing field
flat.fillN(points, point, 1, { x: 1 });
// @ts-expect-error a number for a bigint
bodies.fields.id.set(body, 1);
// @ts-expect-error a generator of the wrong type
flat.generateN(floats, 64, 1, () => 'text');
// @ts-expect-error a sentinel of the wrong type
flat.fill(floats, 64, flat.until('text'), 1);
// @ts-expect-error no such field
Point.offsetOf('z');
// @ts-expect-error a scalar has no fields
floats.fields;
// @ts-expect-error internals are not declared
floats.heap;

const vector = new flat.Vector(points, 4);
const pool = new flat.Pool(bodies, 4);
const totals = new flat.HashMap(floats, 4);
const columns = new flat.Columns(arena, Body, 4);
assertSame<ReturnType<typeof vector.pop>, { x: number; y: number }>(true);
assertSame<ReturnType<typeof pool.offsetOf>, Offset<typeof Body>>(true);
totals.set(1, totals.get(1, 0) + 1);
columns.fields.at.view.fields.x.set(columns.fields.at.first, 1);
new flat.Span(floats, floats.alloc(4), 4).typedArray(Float32Array) satisfies Float32Array;
flat.sort(points.fields.x, vector.first, vector.last, (a, b) => points.fields.y.get(a) - points.fields.y.get(b));
flat.reduce(points, vector.first, vector.last, 0, (total, p) => total + points.fields.x.get(p)) satisfies number;
flat.transform(bodies, body, body, point, (p) => Number(bodies.fields.id.get(p)), points.fields.x);
flat.lowerBound(points, point, point, 1.5, (p, value) => points.fields.x.get(p) - value);
flat.iota(floats, 64, 128, 1);
// @ts-expect-error: the key may be missing
totals.get(1) satisfies number;
// @ts-expect-error: a record of another struct
points.get(pool.offsetOf(1));
// @ts-expect-error: a field is missing
vector.push({ x: 1 });
// @ts-expect-error: not a numeric key
flat.radixSort(bodies.fields.name, body, body, body);
// @ts-expect-error: the target holds numbers
flat.transform(bodies, body, body, point, () => 'text', points.fields.x);

const jobs = (own: Arena, args: Float64Array) => ({
  move: (p: Offset<typeof Point>) => own.view(Point).fields.x.set(p, args[0]),
  plain(_p: number) {},
  ramp: (index: number) => index / 2,
});
declare const spawn: () => { postMessage(message: unknown): void; terminate(): void };
flat.Workers.start(arena, jobs, { threads: 2, spawn }).then((workers) => {
  workers.par.forEachN(points, point, 1, 'move') satisfies Offset<typeof Point>;
  workers.task.forEach(bodies, body, body, 'plain') satisfies Promise<number>;
  workers.seq.generateN(floats, 64, 1, 'ramp');
  workers.par.transform(floats, 64, 68, point, 'ramp', points.fields.x);
  // @ts-expect-error: no such job
  workers.par.forEachN(points, point, 1, 'mvoe');
  // @ts-expect-error: the job takes another struct's offsets
  workers.par.forEachN(bodies, body, 1, 'move');
  // @ts-expect-error: the job returns no number
  workers.par.generateN(floats, 64, 1, 'move');
});
const ring = new flat.Ring(floats, 4);
ring.pop(0) satisfies number;
// @ts-expect-error: the ring may be empty
ring.pop() satisfies number;
pool.view.fields.at.fields.x.set(pool.offsetOf(1), 1);
// @ts-expect-error: a number has no fields
new flat.Span(points.fields.x, point, 1).view.fields;

// A library that emits declarations must be able to name what it infers.
export const inferred = { point, view: pool.view, column: columns.fields.at, ring };
// @ts-expect-error: a handle is not an offset
bodies.fields.alive.set(pool.alloc(), true);
// @ts-expect-error: nor the reverse
pool.free(body);
pool.free(bodies.fields.next.get(body));

export const isPacked = ({ packed = false }: import('flatarena').StructOptions): boolean => packed;
