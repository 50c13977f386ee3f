// Calls of the library from compiled code: those that leave WebAssembly, and those that share state with JavaScript.
'use flatarena';

import * as flat from 'flatarena';
import { Arena, bool, chars, f32, i32, struct, u8, u32, Vector } from 'flatarena';
import { compile } from 'flatarena/compile';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { expectCode, range } from '../helpers/arenas.js';
import { EDGES, expectMixedSame, expectSame, newArena } from './same.js';

const namesOf = ({ hostCalls }) => hostCalls.map(({ name }) => name);

function listOf(arena, count, capacity = count) {
  const list = new Vector(arena.view(i32), capacity);
  for (const value of range(0, count)) list.push(value);
  return list;
}

test('other calls are made in JavaScript, and listed', () => {
  const arena = newArena();
  const writer = new flat.TextWriter(arena, 40);
  const names = new flat.StringMap(arena.view(struct({ hits: u32 })), { maxEntries: 2, maxBytes: 20 });
  const [outside, p] = [new Float32Array(2), arena.alloc(8)];
  const people = new Vector(arena.view(struct({ name: chars(4), age: u8 })), 2);
  const run = compile(arena, (x) => {
    names.set('ash', { hits: names.get('ash', { hits: 5 }).hits + 1 });
    arena.view(f32).set(p, x);
    flat.copyOut(arena.view(f32), p, 1, outside);
    people.push({ name: 'Eve', age: x });
    return writer.tryText('x') ? writer.text('=').number(x).length : -1;
  });
  expect([run(1.5), run(7), `${writer}`, names.get('ash'), outside[0], people.get(1)]).toEqual([
    5,
    8,
    'x=1.5x=7',
    { hits: 7 },
    7,
    { name: 'Eve', age: 7 },
  ]);
  expect(namesOf(run).sort()).toEqual([
    'StringMap.get',
    'StringMap.set',
    'TextWriter.length',
    'TextWriter.number',
    'TextWriter.text',
    'TextWriter.tryText',
    'Vector.push',
    'copyOut',
  ]);
  expectCode('OUT_OF_MEMORY', () => run(1), /^push: no room/);
});

test('a sink sees and changes the live numbers, runs other compiled code, and may throw', () => {
  const outcomes = expectSame(
    (arena) => {
      const state = { count: 0, levels: [0.5, 1, 2, 3, 4, 5], seen: [] };
      const others = [9, 8, 7, 6, 5, 4];
      const other = compile(arena, (at) => others[at]++);
      const cursor = arena.view(struct({ x: f32 })).cursor();
      const p = arena.alloc(8);
      const sink = () => {
        state.seen.push(state.count, state.levels[state.count % 6], cursor.x, other(1));
        state.levels[2] += 100;
        cursor.seek(p + 4);
        if (++state.count > 40) throw new RangeError('full');
      };
      const writer = new flat.TextWriter(arena, 4, { sink });
      const run = (n) => {
        for (let turn = 0; turn < n; turn++) {
          cursor.seek(p);
          cursor.x += state.levels[state.count++ % 6]++;
          writer.integer(turn);
          cursor.x--;
        }
        return state.levels[n % 6];
      };
      return [run, () => structuredClone(state)];
    },
    [9, 14, 30, 2],
  );
  expect(outcomes.map(({ message }) => message)).toEqual([undefined, undefined, 'full', 'full']);
});

test('a call out cannot call the same function again', () => {
  const arena = newArena();
  const writer = new flat.TextWriter(arena, 4, { sink: () => run(0) });
  const run = compile(arena, (isFlushed) => void (isFlushed && writer.text('a').flush()));
  expectCode('UNSUPPORTED', () => run(1), /calls it again/);
  expect(run(0)).toBe(undefined);
});

test('snapshot and restore within a compiled forEach', () => {
  expectSame(
    (arena) => {
      const list = listOf(arena, 6);
      const saved = new Uint8Array(arena.snapshotSize);
      return (when) => {
        let order = 0;
        list.forEach((p, index) => {
          order = order * 10 + list.view.get(p);
          arena.snapshot(saved);
          list.swapRemove(list.first);
          if (index >= when) arena.restore(saved);
        });
        return order;
      };
    },
    [0, 2, 9],
  );
});

test('a plain forEach follows what compiled code moves, and an error leaves none under way', () => {
  const [compiled, plain] = ['wasm', 'js'].map((backend) => {
    const arena = newArena();
    const list = listOf(arena, 9);
    const remove = compile(arena, (index) => list.swapRemove(list.at(index)), { backend });
    const failing = compile(arena, () => list.forEach(() => list.at(99)), { backend });
    for (const _ of range(0, 10)) expectCode('OUT_OF_BOUNDS', failing);
    const seen = [];
    list.forEach((p) => seen.push(list.view.get(p)) % 2 && remove(0));
    return [seen, [...list]];
  });
  expect(compiled).toEqual(plain);
  // The two that are missing were removed before their turn.
  expect(compiled[0].toSorted()).toEqual([0, 1, 2, 3, 4, 5, 8]);
});

test('forEach nests six deep, and no deeper', () => {
  const arena = newArena();
  const list = listOf(arena, 1);
  const run = compile(arena, () => list.forEach(() => list.set(0, list.get(0) + 1)));
  const within = (depth) => (depth === 0 ? run() : list.forEach(() => within(depth - 1)));
  within(5);
  for (const depth of [6, 7]) expectCode('UNSUPPORTED', () => within(depth), /more than 6 calls of forEach/);
  expect(list.get(0)).toBe(1);
});

test('a container that is released or overwritten is stale', () => {
  const arena = newArena();
  const child = arena.child(500);
  const [list, other] = [listOf(child, 2, 9), listOf(arena, 2, 9)];
  const push = compile(arena, (isReset) => {
    if (isReset) child.reset();
    list.push(7);
  });
  push(0);
  expectCode('STALE_HANDLE', () => push(1));
  const successor = listOf(child, 2, 9);
  expectCode('STALE_HANDLE', () => push(0));
  const damage = compile(arena, () => {
    arena.view(u32).set(other.offset, 0);
    other.push(7);
  });
  expectCode('STALE_HANDLE', damage, /^push: the Vector/);
  expect([...successor]).toEqual([0, 1]);
});

test('a subclass has live fields of its own, and its overrides are called', () => {
  class Counting extends flat.HashMap {
    finds = 0;
    find(key) {
      this.finds++;
      return super.find(key);
    }
    get(key) {
      return super.get(key, 0.5) + 1;
    }
  }
  const outcomes = expectSame(
    (arena) => {
      const map = new Counting(arena.view(f32), 4, { seed: 1 });
      return [(key) => (map.has(key) ? map.get(key) : map.get(key) + map.set(key, 2) * 0), () => map.finds];
    },
    [1, 1, 0.5],
  );
  expect(outcomes.map(({ result, state }) => [result, state])).toEqual([
    [1.5, 1],
    [3, 2],
    [undefined, 3],
  ]);
});

test('a method that is replaced makes the function stale', () => {
  const arena = newArena();
  const list = listOf(arena, 2);
  const run = compile(arena, () => list.clear());
  list.clear = () => {};
  expectCode('STALE_HANDLE', run, /list.clear has been replaced/);
});

test('containers in an array, of one type or several', () => {
  expectMixedSame((arena) => {
    const lists = [i32, f32, i32, u8, i32, i32, i32, f32].map((type) => new Vector(arena.view(type), 3));
    return [
      (a, b) => lists[a & 7].push(b / 2),
      (a) => lists[a & 7].pop(),
      (a) => lists[a & 7].forEach((p) => lists[a & 7].erase(p)),
    ];
  });
});

test('wrapped WebAssembly memory allocates and holds containers', () => {
  const wrapped = () => Arena.wrap(new WebAssembly.Memory({ initial: 1 }), { window: { start: 64, end: 2000 } });
  const setUp = (arena) => {
    const [list, scratch] = [listOf(arena, 0, 99), arena.view(u32).alloc(99)];
    const run = (n) => {
      list.push(-arena.alloc(n));
      list.forEach((p, index) => index === n && list.swapRemove(p));
      return flat.radixSort(arena.view(i32), list.first, list.last, scratch) + arena.used;
    };
    expect(namesOf(compile(arena, run))).toEqual([]);
    return [run, () => arena.used];
  };
  expectSame(setUp, [5, 9, 1, 100, 3, 5000, 0.5], wrapped);
});

test('debug mode and the JavaScript back end take the same code', () => {
  for (const options of [{ debug: true, backend: 'wasm' }, { backend: 'js' }]) {
    const arena = new Arena(4096, options);
    const span = listOf(arena, 5).span();
    const run = compile(arena, () => flat.sumN(span.view, span.sort((a, b) => b - a).first, 5) + arena.alloc(0) * 0);
    expect([run.backend, run()]).toEqual(['js', 10]);
  }
});

test('a program runs with the args that either side has set', () => {
  const outcomes = expectSame(
    (arena) => {
      const rows = new flat.Columns(arena, struct({ x: f32 }), 9);
      const program = vectorize(rows, { gain: f32, step: i32, isOn: bool }, ({ x }, { gain, isOn, step }, index) => ({
        x: isOn.select(x.mul(gain).add(index.mul(step).to(f32)), x),
      }));
      const run = (a, b) => {
        program.args.step = a;
        program.args.isOn = !program.args.isOn || b > 2;
        return program.run(1, b) + program.args.gain;
      };
      expect(namesOf(compile(arena, run))).toEqual([]);
      const state = () => {
        const seen = { ...program.args };
        Object.assign(program.args, { gain: seen.gain + 0.25, step: 1 });
        return [seen, program.run(0, 2)];
      };
      return [run, state];
    },
    EDGES.map((edge, at) => [edge, at % 11]),
  );
  expect(new Set(outcomes.map(({ code }) => code))).toEqual(new Set([undefined, 'OUT_OF_BOUNDS']));
});

test('an array over the whole buffer reaches the arena, and nothing around it', () => {
  const arena = newArena();
  const bytes = new Uint8Array(arena.buffer);
  const write = compile(arena, (at) => (bytes[at] = 7));
  const end = 64 + arena.capacity;
  for (const at of [64, end - 1]) expect(write(at) && bytes[at]).toBe(7);
  for (const at of [0, 63, end])
    expectCode('OUT_OF_BOUNDS', () => write(at), /the part of the array that lies in the arena/);
  expectCode('UNSUPPORTED', () => compile(arena, () => void bytes.fill(0)), /bytes reaches past the arena/);
});
