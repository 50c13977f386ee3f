import { readFileSync } from 'node:fs';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';

const { Arena, array, f32, f64, struct, u8 } = flat;
const TYPES = [
  { key: u8 },
  { key: f32 },
  { key: f64 },
  { key: u8, more: array(u8, 4) },
  { key: f32, b: f64, c: u8 },
].map((fields) => struct(fields));
const ofView = (Class) => (arena, type, n) => new Class(arena.view(type), n);
const ofBytes = (Class) => (arena, _type, _n, bytes) => new Class(arena, bytes);
const MAKERS = {
  'view.alloc(n)': (arena, type, n) => arena.view(type).alloc(n),
  Vector: ofView(flat.Vector),
  Pool: ofView(flat.Pool),
  Columns: (arena, type, n) => new flat.Columns(arena, type, n),
  HashMap: ofView(flat.HashMap),
  StringMap: (arena, type, maxEntries, maxBytes) => new flat.StringMap(arena.view(type), { maxEntries, maxBytes }),
  StringTable: (arena, _type, maxStrings, maxBytes) => new flat.StringTable(arena, { maxStrings, maxBytes }),
  PriorityQueue: (arena, type, n) => new flat.PriorityQueue(arena.view(type).fields.key, n),
  'indexed PriorityQueue': (arena, type, n) =>
    new flat.PriorityQueue(arena.view(type).fields.key, n, { indexed: true }),
  Ring: ofView(flat.Ring),
  MessageRing: ofBytes(flat.MessageRing),
  Heap: ofBytes(flat.Heap),
  TextWriter: ofBytes(flat.TextWriter),
  'arena.child(bytes)': (arena, _type, _n, bytes) => arena.child(bytes),
};

const table = readFileSync('docs/getting-started.md', 'utf8').split('## Sizing an arena')[1];
const formulas = [...table.matchAll(/^\| `(.*)` \| `(.*)` \|$/gm)].map(([, what, formula]) => [what, formula]);

test('the manual has a formula for each container', () => {
  expect(formulas.map(([what]) => what)).toEqual(Object.keys(MAKERS));
});

test.each(formulas)('%s takes at most %s, and in some case nearly that', (what, formula) => {
  const bound = new Function('n', 'size', 'bytes', 'fields', `return ${formula.replaceAll('×', '*')}`);
  const arena = new Arena(1 << 23);
  const shares = [];
  for (const type of TYPES) {
    for (const n of [1, 2, 3, 33, 1025, 4097]) {
      for (const bytes of [8, 8 * n, 48 * n, 1000 * n]) {
        arena.reset();
        // Leaves the most padding before what follows.
        arena.alloc(1, 1);
        MAKERS[what](arena, type, n, bytes);
        shares.push((arena.used - 1) / bound(n, type.size, bytes, Object.keys(type.fields).length));
      }
    }
  }
  expect(Math.max(...shares)).toBeLessThanOrEqual(1);
  expect(Math.max(...shares)).toBeGreaterThan(0.95);
});
