// Generic code as users of the first release could write it. Compiled, never run.
import * as flat from 'flatarena';
import {
  Arena,
  f32,
  HashMap,
  type Last,
  type Offset,
  type OwnView,
  Pool,
  Ring,
  type Span,
  type StructType,
  type StructView,
  struct,
  type ValueOf,
  Vector,
  type View,
} from 'flatarena';

const Point = struct({ x: f32, y: f32 });
type Point = ValueOf<typeof Point>;
const arena = new Arena(1024);
const points = arena.view(Point);

export function drain<Value, Of>(vector: Vector<Value, Of>, into: Ring<Value, Of>, spare: Value): Value[] {
  const view: OwnView<Value, Of> = vector.view;
  flat.fillN(view, vector.first, 1, spare);
  flat.forEachN(view, vector.first, vector.length, (p) => into.push(view.get(p)));
  flat.sort(vector.view, vector.first, vector.last, (a, b) => a - b);
  vector.push(spare) satisfies Offset<Of>;
  const span: Span<Value, Of> = vector.span();
  return [vector.pop(), ...span];
}

export function listOf<Value, Of>(view: View<Value, Of>): Vector<Value, Of> {
  return new Vector(view, 4);
}

export function tableOf<Value>(view: View<Value>, value: Value): HashMap<Value> {
  const map: HashMap<Value> = new HashMap<Value>(view, 4);
  map.view.set(64, map.get(1, value));
  return map;
}

export function recordsOf<Value extends object, Of>(pool: Pool<Value, Of>): Value {
  return pool.view.get(pool.offsetOf(pool.alloc()));
}

export function visit<Value, Of>(
  view: View<Value, Of>,
  first: Offset<Of>,
  last: Last<Value, Of>,
  each: (p: Offset<Of>) => void,
): Offset<Of> {
  flat.forEachN<Value, Of>(view, first, 1, each);
  flat.copyN(view, first, 1, first);
  return flat.forEach(view, first, last, each);
}

export function firstOf<T extends StructType>(view: StructView<T>, p: Offset<T>): ValueOf<T> {
  flat.forEachN(view, p, 1, (q) => view.set(q, view.get(p)));
  return view.get(p);
}

export function after<Of>(p: Offset<Of>): Offset<Of> {
  return p + 8;
}

export class Stack<Value, Of> extends Vector<Value, Of> {
  swapTop(value: Value): Value {
    const top = this.pop();
    this.push(value);
    return top;
  }
}

export class Counters implements Pick<Vector<number>, 'length'> {
  length = 0;
}

export const list: Vector<Point, typeof Point> = listOf(points);
export const inferred = {
  list: listOf(points),
  pool: new Pool(points, 1),
  span: list.span(),
  map: HashMap.attach(points, 64),
};
listOf(points).view.fields.x.set(after(list.first), drain(list, new Ring(points, 4), { x: 1, y: 2 })[0].x);
visit(points, list.first, list.last, (p) => points.fields.x.get(p)) satisfies Offset<typeof Point>;
firstOf(points, list.first).x satisfies number;
flat.forEachN<Point, typeof Point>(points, list.first, 1, () => {});
flat.fillN<Point, typeof Point>(points, list.first, 1, { x: 1, y: 2 });
export const flags: Vector<boolean> = new Vector(arena.view(flat.bool), 4);
export const numbers: Vector<number> = new Vector(arena.view(f32), 4);
export const anything: Vector = numbers;
export const lengthOf = (value: unknown): number => (value instanceof Vector ? value.length : 0);
export const untagged: View<Point> = points;
export const anyColumns: flat.Columns = new flat.Columns(arena, Point, 3);
export const someColumns: flat.Columns<typeof Point> = new flat.Columns(arena, struct({ x: f32, y: f32, z: f32 }), 3);
export const anyStructs: StructView<StructType> = points;
export const point = points.alloc();
export const fillNumbers = flat.fillN<number, unknown>;
export const spare = (view: Parameters<typeof flat.sumN>[0]): View<number> => {
  view.alloc(1);
  return view;
};
