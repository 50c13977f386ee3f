import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import * as flat from 'flatarena';
import { expect, test } from 'vitest';
import { put, take } from '../helpers/arenas.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const {
  Arena,
  array,
  bigEndian,
  bool,
  cHeader,
  chars,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  ptr,
  readString,
  StringTable,
  struct,
  u8,
  u16,
  u32,
  u64,
} = flat;
const inScratch = scratchFolder();

const numbered = (types) => Object.fromEntries(types.map((type, index) => [`f${index}`, type]));
const BITS = [
  flat.bits(u16, { kind: 3, level: 12, on: 1 }),
  flat.bits(u32, { low: 7, high: 20 }),
  bigEndian(flat.bits(u8, { version: 4, words: 3 })),
  bigEndian(flat.bits(u16, { flags: 3, at: 13 })),
];

const { record } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 4,
      arbitrary: fc.constantFrom(i8, u8, i16, u16, i32, u32, i64, u64, f32, f64, bool, ptr, bigEndian(u32), chars(3)),
    },
    fc.constantFrom(flat.f16, flat.i24, flat.asNumber(i64), chars(3, { encoding: 'utf16le' }), ...BITS),
    fc.tuple(tie('type'), fc.constantFrom(2, 4)).map(([type, times]) => flat.aligned(type, type.align * times)),
    fc.array(tie('type'), { minLength: 1, maxLength: 3 }).map((types) => flat.union(numbered(types))),
    fc.tuple(tie('type'), fc.integer({ min: 1, max: 3 })).map(([element, length]) => array(element, length)),
    tie('record'),
  ),
  record: fc
    .tuple(
      fc.array(tie('type'), { minLength: 1, maxLength: 5 }),
      fc.constantFrom(false, false, false, true, 2, 4),
      fc.constantFrom(1, 1, 2, 16),
    )
    .map(([types, packed, align]) => struct(numbered(types), { packed, align })),
}));

const COMPILERS = [
  ['gcc', '-xc', '-std=c11'],
  ['g++', '-xc++'],
  ['clang', '-xc', '--target=wasm32', '-ffreestanding'],
];

test.each(COMPILERS)('%s lays out 300 random structs as we do', (compiler, ...flags) => {
  const structs = fc.sample(record, { seed: 2, numRuns: 300 });
  structs.push(struct({ a: u8, b: structs[0], c: array(structs[1], 2) }));
  const header = cHeader(Object.fromEntries(structs.map((type, index) => [`S${index}`, type])));
  const compile = (input) => spawnSync(compiler, [...flags, '-w', '-fsyntax-only', '-'], { input, encoding: 'utf8' });
  expect(compile(header)).toMatchObject({ status: 0, stderr: '' });
  expect(compile(header.replace('uint16_t', 'uint64_t')).stderr).toMatch(/static.assert/);
});

test.each(['gcc', 'clang'])('%s puts bit fields where we do, and #pragma pack does what packed does', (compiler) => {
  const widths = fc.tuple(
    fc.constantFrom(u8, u16, u32, i8, i16, i32),
    fc.array(fc.integer({ min: 1, max: 32 }), { minLength: 1 }),
    fc.boolean(),
  );
  const arena = new Arena(1 << 12);
  const cases = fc.sample(widths, { seed: 4, numRuns: 100 }).map(([unit, wanted, isBig]) => {
    let left = 8 * unit.size;
    const taken = [];
    for (const width of wanted) {
      if (left === 0) break;
      taken.push(1 + (width % left));
      left -= taken.at(-1);
    }
    const type = flat.bits(unit, numbered(taken));
    const view = arena.view(isBig && unit === u8 ? bigEndian(type) : type);
    const values = taken.map((width, index) => (0x9e3779b9 * (index + 1)) % 2 ** width);
    const unsigned = [u8, u16, u32].find(({ size }) => size === unit.size);
    return { type: view.type, unit, values, word: arena.view(unsigned).get(put(view, [numbered(values)])[0]) };
  });
  const statements = cases.map(({ unit, values }, index) => {
    const stores = values.map((value, field) => `both.bits.f${field} = ${value}u;`).join('');
    return `{ union { uint${8 * unit.size}_t word; S${index} bits; } both = {0}; ${stores} printf("%u\\n", both.word); }`;
  });
  const packings = [1, 2, 4, 8, 16].map((packed) => {
    const type = struct({ a: u8, b: f64, c: u16, d: flat.aligned(u32, 16), e: u8 }, { packed });
    const offsets = ['b', 'c', 'd'].map((name) => ` && offsetof(struct P${packed}, ${name}) == ${type.offsetOf(name)}`);
    return `#pragma pack(${packed})
      struct P${packed} { char a; double b; short c; _Alignas(16) int d; char e; };
      _Static_assert(sizeof(struct P${packed}) == ${type.size}${offsets.join('')}, "");`;
  });
  const header = cHeader(Object.fromEntries(cases.map(({ type }, index) => [`S${index}`, type])));
  const input = `#include <stdio.h>\n${header}\nint main(void) { ${statements.join('\n')} }\n${packings.join('\n')}`;
  run(compiler, ['-xc', '-w', '-o', inScratch('bits'), '-'], { input });
  expect(run(inScratch('bits'), []).trim().split('\n').map(Number)).toEqual(cases.map(({ word }) => word));
});

test('each macro and type that the compilers know, and each keyword of C++, is refused or compiles', () => {
  const preamble = cHeader({}).replace('#pragma once', '');
  const compilers = [
    ['gcc', '-xc'],
    ['g++', '-xc++', '-std=gnu++20'],
    ['clang', '-xc++'],
  ];
  const known = compilers.map(([compiler, ...flags]) =>
    run(compiler, [...flags, '-E', '-dD', '-P', '-'], { input: preamble }),
  );
  const words = `${known} class new this template operator co_await and xor char8_t wchar_t typeid unix main`;
  const names = [...new Set(words.match(/\b[A-Za-z_]\w*/g))];
  const accepted = (make) =>
    names.filter((name) => {
      try {
        return cHeader(make([name]));
      } catch (error) {
        expect(error.code).toBe('INVALID_ARGUMENT');
        return false;
      }
    });
  const each = (list, type) => Object.fromEntries(list.map((name) => [name, type]));
  const asFields = (list) => ({ Outer: struct({ class: struct(each(list, u8)), last: u32 }) });
  const asStructs = (list) => each(list, struct({ a: u8 }));
  for (const make of [asFields, asStructs]) {
    expect(accepted(make)).toContain('class');
    for (const [compiler, ...flags] of compilers) {
      const input = cHeader(make(accepted(make)));
      expect(spawnSync(compiler, [...flags, '-w', '-fsyntax-only', '-'], { input, encoding: 'utf8' }).stderr).toBe('');
    }
  }
});

test('a C program on the same WebAssembly.Memory reads and writes our records', () => {
  const Point = struct({ x: f32, y: f32 });
  const Body = struct({ alive: bool, mass: f64, at: Point, tag: chars(5), axes: array(i16, 3), name: ptr, id: i64 });
  writeFileSync(inScratch('records.h'), cHeader({ Body, Point }));
  const flags = '--target=wasm32 -O2 -nostdlib -ffreestanding -Wl,--no-entry,--export-all,--import-memory'.split(' ');
  run('clang', [...flags, '-I', inScratch(), 'test/native/guest.c', '-o', inScratch('guest.wasm')]);
  const memory = new WebAssembly.Memory({ initial: 4 });
  const guest = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(inScratch('guest.wasm'))), {
    env: { memory },
  }).exports;

  const arena = Arena.wrap(memory, { window: { start: guest.__heap_base.value, end: memory.buffer.byteLength } });
  const bodies = arena.view(Body);
  const body = (alive, mass) => ({ alive, mass, at: { x: 0, y: 2 }, tag: '', axes: [0, 0, -1], name: 0, id: 0n });
  const [ours] = put(bodies, [body(true, 1.25), body(false, 100), body(true, 4)]);
  expect([arena.backend, guest.total_mass(ours, 3)]).toEqual(['wasm', 8.5]);

  const names = new StringTable(arena, { maxStrings: 4, maxBytes: 64 });
  for (const name of ['io', 'ganymede']) names.intern(name);
  const theirs = bodies.alloc(2);
  const spawned = take(bodies, theirs, guest.spawn(names.pointers, theirs));
  expect(spawned.map(({ name, tag, id, at }) => [readString(arena, name), tag, id, at.x])).toEqual([
    ['io', 'IO', -1n, 0.5],
    ['ganymede', 'GANYM', -2n, 1.5],
  ]);
});
