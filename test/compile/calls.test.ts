'use flatarena';

import { Arena, Columns, f32, struct } from 'flatarena';
import { compile } from 'flatarena/compile';
import { expect, test, vi } from 'vitest';
import { expectCode, expectRefused } from '../helpers/arenas.js';
import { Stage, Vec } from './modules/shapes.js';
import { change, level } from './modules/unmarked.js';
import { newArena } from './same.js';

test('what has been replaced is named by the next call, before anything is written', () => {
  const changes = {
    'holder.inner': (holder) => (holder.inner = { gain: 1 }),
    'holder.list.length': (holder) => holder.list.push(holder.inner),
    'holder.list[0]': (holder) => (holder.list[0] = { gain: 1 }),
    'holder.inner.gain has become "loud"': (holder) => (holder.inner.gain = 'loud'),
    'holder.method': (holder) => (holder.method = () => 1),
    'holder.name': (holder) => (holder.name = 'other'),
    'holder.absent': (holder) => (holder.absent = 1),
    'holder.twice': (holder) => Object.defineProperty(holder, 'twice', { get: () => 3 }),
    'the list of keys of holder.inner': (holder) => (holder.inner.more = 1),
    block: (_, swap) => swap(),
  };
  for (const [name, replace] of Object.entries(changes)) {
    const arena = newArena();
    let block = arena.typedArray(Float32Array, 1);
    const holder = {
      inner: { gain: 2 },
      list: [{ gain: 3 }],
      name: 'saw',
      method() {
        return this.name === 'saw' ? this.inner.gain : 0;
      },
      get twice() {
        return 2;
      },
    };
    const run = compile(arena, () => {
      for (const { gain } of holder.list)
        block[0] += gain * holder.method() * holder.twice + (holder.absent ?? 0) * { ...holder.inner }.gain;
    });
    run();
    expect(block[0]).toBe(12);
    replace(holder, () => (block = arena.typedArray(Float32Array, 1)));
    expectRefused(arena, 'STALE_HANDLE', run, new RegExp(`: ${name.replace(/[[\].]/g, '\\$&')} `));
  }
});

test('a method that is replaced on its prototype, and an import that changes in an unmarked module, are stale', () => {
  const made = compile(newArena(), () => new Vec(1, 2).scaled(2).x + Stage.Release);
  expect(made()).toBe(7);
  const spy = vi.spyOn(Vec.prototype, 'scaled');
  expectCode('STALE_HANDLE', made, /Vec.prototype.scaled has been replaced/);
  spy.mockRestore();
  expect(made()).toBe(7);
  const imported = compile(newArena(), () => level);
  change();
  expectCode('STALE_HANDLE', imported, /level has become 2/);
});

test('released Columns are stale, and a memory that has grown is detached', () => {
  const arena = newArena();
  const columns = new Columns(arena, struct({ x: f32 }), 4);
  const row = columns.cursor();
  const runs = [compile(arena, () => row.seek(1)), compile(arena, () => columns.set(0, { x: 1 }))];
  const saved = arena.snapshot();
  arena.reset();
  for (const run of runs) expectRefused(arena, 'STALE_HANDLE', run, /Columns/);
  arena.restore(saved);
  for (const run of runs) run();
  const memory = new WebAssembly.Memory({ initial: 1 });
  const wrapped = Arena.wrap(memory);
  const run = compile(wrapped, () => 1);
  memory.grow(1);
  expectCode('DETACHED', run);
  expectCode('DETACHED', () => compile(wrapped, () => 1));
});

test('compile takes none of the capacity', () => {
  const arena = new Arena(1 << 16);
  const all = arena.typedArray(Uint8Array, arena.capacity);
  const state = { value: 1 };
  compile(arena, () => void all.fill((state.value += 1)))();
  expect([arena.available, all.every((byte) => byte === 2)]).toEqual([0, true]);
});

test('each back end', () => {
  const twice = (x) => 2 * x;
  const refused = () => Math.random();
  expect(compile(newArena(), twice).backend).toBe('wasm');
  for (const arena of [new Arena(64), new Arena(1 << 16, { debug: true }), Arena.wrap(new ArrayBuffer(8))]) {
    const run = compile(arena, twice);
    expect([run.backend, run(2), run.hostCalls]).toEqual(['js', 4, []]);
    expectCode('UNSUPPORTED', () => compile(arena, refused), /Math.random/);
    expectCode('UNSUPPORTED', () => compile(arena, twice, { backend: 'wasm' }), /debug mode|not in WebAssembly memory/);
  }
  const plain = compile(newArena(), change, { backend: 'js' });
  expect([plain.backend, 'backend' in change]).toEqual(['js', false]);
});

test('in debug mode, cursors are checked as they are outside it', () => {
  const arena = new Arena(1 << 16, { debug: true });
  const view = arena.view(struct({ at: struct({ x: f32 }) }));
  const [p, cursor] = [view.alloc(), view.cursor()];
  const { at } = cursor;
  const run = compile(arena, (place) => {
    cursor.seek(place);
    return ++at.x;
  });
  expect(run(p)).toBe(1);
  expectCode('OUT_OF_BOUNDS', () => run(p + 64));
});

test('a host that refuses the module leaves auto with the JavaScript', () => {
  const arena = newArena();
  const spy = vi.spyOn(WebAssembly, 'Module').mockImplementation(
    class {
      constructor() {
        throw new RangeError('too large');
      }
    },
  );
  try {
    expect(compile(arena, () => 1).backend).toBe('js');
    expectCode(
      'UNSUPPORTED',
      () => compile(arena, () => 1, { backend: 'wasm' }),
      /the host refused the module.*too large/,
    );
  } finally {
    spy.mockRestore();
  }
});

test('an argument that is no number is refused before anything is written', () => {
  const arena = newArena();
  const list = arena.typedArray(Float64Array, 1);
  const runs = [
    (_a) => ++list[0],
    (_a, _b) => ++list[0],
    (_a, _b, _c, _d, _e) => ++list[0],
    (_a, _b, _c, _d, _e, _f, _g) => ++list[0],
  ];
  for (const each of runs) {
    const run = compile(arena, each);
    for (const wrong of ['1', undefined, null, true, 1n, {}]) {
      const values = [...Array(each.length - 1).fill(1), wrong];
      expectRefused(
        arena,
        'INVALID_ARGUMENT',
        () => run(...values),
        new RegExp(`argument ${each.length} must be a number`),
      );
    }
  }
});

test('compile refuses wrong arguments', () => {
  const arena = newArena();
  for (const values of [
    [{}, () => 0],
    [arena, 1],
    [arena, () => 0, { backend: 'gpu' }],
    [arena, () => 0, { backEnd: 'js' }],
  ])
    expectCode('INVALID_ARGUMENT', () => compile(...values));
});

test('console.log is a call out, and is listed', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const run = compile(newArena(), (x) => {
    for (let i = 0; i < 2; i++) console.log(`turn ${i} of ${x.toFixed(1)}`, x > 1, new Vec(i, x), i ? 'last' : [x]);
  });
  run(2);
  const { calls } = log.mock;
  log.mockRestore();
  expect(calls).toEqual([
    ['turn 0 of 2.0', true, new Vec(0, 2), [2]],
    ['turn 1 of 2.0', true, new Vec(1, 2), 'last'],
  ]);
  expect(run.hostCalls).toEqual([
    { name: 'console.log', file: 'test/compile/calls.test.ts', line: expect.any(Number), column: 41 },
  ]);
});

test('a compiled function may be called from another, and an endless recursion leaves both usable', () => {
  const arena = newArena();
  const state = { depth: 0 };
  const deeper = (n) => {
    state.depth++;
    return n === 0 ? 0 : deeper(n - 1) + 1;
  };
  const inner = compile(arena, deeper);
  const outer = compile(arena, (n) => inner(n) * 2);
  expect(() => outer(-1)).toThrow(RangeError);
  expect(state.depth).toBeGreaterThan(1000);
  expect([outer(3), inner(3)]).toEqual([6, 3]);
});
