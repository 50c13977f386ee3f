import fc from 'fast-check';
import * as flat from 'flatarena';
import { beforeAll, expect, test } from 'vitest';
import { onEachBackend, put, take } from '../helpers/arenas.js';
import { run } from '../helpers/processes.js';
import { scratchFolder } from '../helpers/scratch.js';

const program = scratchFolder()('algorithms');
const smallInt = fc.integer({ min: -4, max: 4 });
const keyLists = fc.array(fc.oneof(smallInt, fc.integer({ min: -70_000, max: 70_000 })), {
  maxLength: 80,
  size: 'max',
});
const cases = fc
  .sample(fc.tuple(keyLists, smallInt, fc.nat()), { seed: 2, numRuns: 1000 })
  .map(([keys, value, pick]) => ({ keys, value, middle: pick % (keys.length + 1) }));

beforeAll(() => {
  run('g++', ['-O1', 'test/native/algorithms.cpp', '-o', program]);
});

function results(arena, { keys, value, middle }) {
  const items = arena.view(flat.struct({ key: flat.i32, id: flat.i32 }));
  const { key, id } = items.fields;
  const fresh = () => {
    arena.reset();
    return put(
      items,
      keys.map((key, id) => ({ key, id })),
    );
  };
  const [first, last] = fresh();
  const index = (p) => (p - first) / 8;
  const ids = (end) => take(id, first, index(end));
  const isLow = (p) => key.get(p) < value;
  const [eighth, half] = [(middle >> 3) * 8, (middle >> 1) * 8];
  return {
    find: index(flat.find(key, first, last, value)),
    findIf: index(flat.findIf(items, first, last, isLow)),
    count: flat.count(key, first, last, value),
    countIf: flat.countIf(items, first, last, isLow),
    equal: Number(flat.equal(key, first, first + eighth, last - eighth)),
    reduce: flat.reduce(items, first, last, 7, (total, p) => (total * 3 + key.get(p)) % 1009) + 0,
    copyIf: ids(flat.copyIf(items, first, last, first, isLow)),
    removeIf: ids(flat.removeIf(items, ...fresh(), isLow)),
    unique: ids(flat.unique(key, ...fresh())),
    partition: ids(flat.partition(items, ...fresh(), isLow)),
    reverse: ids(flat.reverse(items, ...fresh())),
    rotate: index(flat.rotate(items, fresh()[0], first + middle * 8, last)),
    rotated: ids(last),
    swapRanges: ids(flat.swapRanges(items, fresh()[0], first + half, last - half)),
    transform: ids(flat.transform(key, ...fresh(), first, (p) => key.get(p) * 2, id)),
    sort: take(key, first, index(flat.sort(items, ...fresh(), (a, b) => key.get(a) - key.get(b)))),
    nthElement: middle < keys.length ? key.get(flat.nthElement(key, fresh()[0], first + middle * 8, last)) : 0,
    radixSort: ids(flat.radixSort(key, ...fresh(), items.alloc(keys.length))),
    lowerBound: index(flat.lowerBound(key, first, last, value)),
    upperBound: index(flat.upperBound(key, first, last, value)),
    iota: flat.sumN(id, first, index(flat.iota(id, first, last, value))),
  };
}

onEachBackend('against libstdc++', (newArena) => {
  test('1,000 lists of records', () => {
    const input = cases.map(({ keys, value, middle }) => [keys.length, value, middle, ...keys].join(' ')).join('\n');
    const expected = run(program, [], { input })
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const arena = newArena();
    expect(cases.map((each) => results(arena, each))).toEqual(expected);
  });
});
