// Has another implementation of WebAssembly read the modules that the emitter writes.
import { inspect } from 'node:util';
import { Arena, bool, f32, struct } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { afterEach, expect, test, vi } from 'vitest';
import loadWabt from 'wabt';
import { range } from '../helpers/arenas.js';
import { randomProgram, randomStruct, randomTools, TYPES } from './random-programs.js';

const wabt = await loadWabt();
const FEATURES = { simd: true, threads: true };
const arena = new Arena(1 << 16, { shared: true });
const points = arena.view(struct({ x: f32, y: f32 }));
const { Module } = WebAssembly;
const mockModule = (make) =>
  vi.spyOn(WebAssembly, 'Module').mockImplementation(function construct(bytes) {
    return make(bytes);
  });
afterEach(() => vi.restoreAllMocks());

/** The text of each module that is compiled from now on. */
function recordModules() {
  const texts = [];
  mockModule((bytes) => {
    const module = wabt.readWasm(bytes, FEATURES);
    module.validate(FEATURES);
    texts.push(module.toText({}));
    return new Module(bytes);
  });
  return texts;
}

test('wabt finds the modules of random programs valid', () => {
  const texts = recordModules();
  for (const seed of range(0, 50)) {
    const tools = randomTools(seed);
    const { leaves, type } = randomStruct(tools);
    vectorize(arena.view(type), { ...TYPES, mask: bool }, randomProgram(tools, leaves, true).describe);
  }
  expect(texts.length).toBe(50);
});

test('a shared subexpression is computed once a loop, one of arguments before the loops, and nothing in run', () => {
  const texts = recordModules();
  const program = vectorize(points, { a: f32 }, (p, { a }) => ({ x: p.x.sqrt().add(a.div(3)), y: p.x.sqrt() }));
  program.run(points.alloc(9), 9);
  expect(texts.map((text) => text.match(/f32x4\.(sqrt|div)|\bloop\b/g))).toEqual([
    ['f32x4.div', 'loop', 'f32x4.sqrt', 'loop', 'f32x4.sqrt'],
  ]);
});

test('a host that refuses the module gets the fallback', () => {
  mockModule(() => {
    throw new RangeError('too large for the main thread');
  });
  const program = vectorize(points, { a: f32 }, () => ({ x: 3 }));
  const p = points.alloc();
  program.run(p, 1);
  expect([points.get(p).x, inspect(program)]).toEqual([3, "Program { backend: 'js', args: { a: 0 } }"]);
});
