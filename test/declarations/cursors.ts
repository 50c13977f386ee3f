// Compiled, never run. Each @ts-expect-error fails the test if its line stops being an error.
import {
  Arena,
  type ArrayCursor,
  array,
  bool,
  Columns,
  type Cursor,
  chars,
  f32,
  HashMap,
  i64,
  Pool,
  Ring,
  Span,
  type StructType,
  type StructView,
  struct,
  u16,
  type ValueOf,
  Vector,
} from 'flatarena';

const Vec3 = struct({ x: f32, y: f32, z: f32 });
const Body = struct({
  at: Vec3,
  hits: u16,
  id: i64,
  alive: bool,
  name: chars(8),
  spin: array(f32, 4),
  trail: array(Vec3, 2),
});
const Light = struct({ colour: Vec3, grid: array(array(u16, 2), 2) });
const arena = new Arena(1024);
const bodies = arena.view(Body);
const body: Cursor<typeof Body> = bodies.cursor();
const light = arena.view(Light).cursor({ unaligned: true });
const row: Cursor<typeof Body> = new Columns(arena, Body, 4).cursor();
const place = bodies.fields.at.cursor();

const length = (vector: Cursor<typeof Vec3>): number => Math.hypot(vector.x, vector.y, vector.z);
const total = (numbers: ArrayCursor<typeof f32>): number => numbers.get(0) + numbers.length;

body.seek(bodies.alloc());
place.seek(bodies.alloc());
row.seek(3);
body.at.x += length(body.at) + length(row.trail.at(1)) + length(light.colour) + length(place) + total(body.spin);
body.hits++;
body.id += 1n;
body.alive = body.name === 'spark';
body.trail.set(0, body.trail.get(1));
light.grid.at(1).set(0, 7);

// @ts-expect-error an offset of another struct
body.seek(arena.view(Light).alloc());
// @ts-expect-error a nested struct is not assigned whole
body.at = light.colour;
// @ts-expect-error a number for a bigint
body.id = 1;
// @ts-expect-error no such field
body.mass = 1;
// @ts-expect-error numbers have no cursors
body.spin.at(0);
// @ts-expect-error nor have their views
arena.view(f32).cursor();
// @ts-expect-error another struct
length(body);

const vector: Vector<typeof Body> = new Vector(bodies, 4);
const pool: Pool<typeof Body> = new Pool(bodies, 4);
const map: HashMap<typeof Body> = HashMap.attach(bodies, 64);
const ring: Ring<typeof Body> = new Ring(bodies, 4);
const span: Span<typeof Body> = new Span(bodies, vector.first, 4);
const columns: Columns<typeof Body> = new Columns(arena, Body, 4);
const samples: Ring<typeof f32> = new Ring(arena.view(f32), 4);

for (const { view } of [vector, pool, map, ring, span]) view.cursor().at.x = view.fields.hits.get(vector.first);
body.seek(vector.extend(1));
body.seek(pool.offsetOf(pool.alloc()));
samples.push(vector.pop().at.x + columns.get(0).hits);
// @ts-expect-error a vector of another struct
export const wrong: Vector<typeof Light> = vector;
// @ts-expect-error an offset of another struct
light.seek(vector.extend(1));
// @ts-expect-error a field is missing
vector.push({ hits: 1 });

export function listOf<T extends StructType>(view: StructView<T>): Vector<ValueOf<T>, T> {
  view.cursor() satisfies Cursor<T>;
  return new Vector(view, 4);
}
listOf(arena.view(Vec3)).pop().x satisfies number;

// A library that emits declarations must be able to name what it infers.
export const inferred = { light, place, at: body.at, spin: body.spin, vector, first: vector.first };

const flat = arena.view(struct({ x: f32, y: f32 }));
// @ts-expect-error an offset of a struct with fewer fields
arena.view(Vec3).get(flat.alloc());
// @ts-expect-error an offset of a struct whose field holds something else
arena.view(struct({ x: f32, y: i64 })).get(flat.alloc());
