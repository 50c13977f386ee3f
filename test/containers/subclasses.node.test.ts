import { readdirSync, readFileSync } from 'node:fs';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';

const { Arena, f32, i32, struct } = flat;
const exported = { ...flat };
const arena = new Arena(1 << 14);
const Point = struct({ x: f32 });
const ints = arena.view(i32);
const ARGUMENTS = {
  Arena: [64],
  Columns: [arena, Point, 1],
  HashMap: [ints, 1],
  Heap: [arena, 8],
  MessageRing: [arena, 8],
  Pool: [ints, 1],
  PriorityQueue: [ints, 1],
  Ring: [ints, 1],
  Span: [ints, 64, 1],
  StringMap: [ints, { maxEntries: 1, maxBytes: 1 }],
  StringTable: [arena, { maxStrings: 1, maxBytes: 1 }],
  TextWriter: [arena, 1],
  Vector: [ints, 1],
};

function memberNames(object) {
  return object === Object.prototype
    ? []
    : [...Object.getOwnPropertyNames(object), ...memberNames(Object.getPrototypeOf(object))];
}

/** The members that the declarations show for a class and its bases. */
function publicNames(name) {
  const files = readdirSync('dist/declarations', { recursive: true }).filter((file) => file.endsWith('.d.ts'));
  const text = files.map((file) => readFileSync(`dist/declarations/${file}`, 'utf8')).join('');
  const [, head, body] = new RegExp(String.raw`class ${name}\b(.*)\{\n([^]*?)^\}`, 'm').exec(text);
  const base = / extends (\w+) $/.exec(head)?.[1];
  const own = [...body.matchAll(/^ {4}(?!private|protected)(?:(?:readonly|get|set) )*(\w+)/gm)].map(
    ([, member]) => member,
  );
  return base ? [...own, ...publicNames(base)] : own;
}

test('the table has every class that a user can make', () => {
  const classes = Object.keys(flat).filter((name) => /^class/.test(String(exported[name]?.toString?.())));
  expect(classes.sort()).toEqual([...Object.keys(ARGUMENTS), 'ArenaError', 'Workers'].sort());
  expect(classes.map((name) => exported[name].name)).toEqual(classes);
});

test.each(Object.entries(ARGUMENTS))('each member of %s is public, or has the reserved prefix', (name, values) => {
  const known = ['constructor', ...publicNames(name)];
  const hidden = memberNames(new exported[name](...values)).filter((member) => !known.includes(member));
  expect(hidden.filter((member) => !member.startsWith('ɵ'))).toEqual([]);
  expect(hidden.length).toBeGreaterThan(0);
});

test.each(Object.entries(ARGUMENTS))('a subclass of %s can override each method', (name, values) => {
  class Subclass extends exported[name] {}
  const plain = new exported[name](...values);
  const methods = publicNames(name).filter((member) => member !== 'constructor' && typeof plain[member] === 'function');
  for (const method of methods) {
    Subclass.prototype[method] = function (...given) {
      return exported[name].prototype[method].apply(this, given);
    };
  }
  const instance = new Subclass(...values);
  expect(methods.filter((method) => instance[method] !== Subclass.prototype[method])).toEqual([]);
  expect(methods.filter((method) => typeof exported[name].prototype[method] !== 'function')).toEqual([]);
});

test.each([
  [i32, 7],
  [f32, 0.5],
  [flat.bool, false],
  [Point, { x: 1 }],
])('super.pop and super.get give what the plain calls give (%#)', (type, value) => {
  const view = arena.view(type);
  const [list, ring, map] = [flat.Vector, flat.Ring, flat.HashMap].map((Kind) => new Kind(view, 1));
  list.push(value);
  ring.push(value);
  flat.HashMap.prototype.set.call(map, 1, value);
  const { pop } = flat.Ring.prototype;
  const { get } = flat.HashMap.prototype;
  expect([flat.Vector.prototype.pop.call(list), pop.call(ring), get.call(map, 1)]).toEqual([value, value, value]);
  expect([pop.call(ring), pop.call(ring, value), get.call(map, 2), get.call(map, 2, value)]).toEqual([
    undefined,
    value,
    undefined,
    value,
  ]);
});
