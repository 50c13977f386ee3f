import { Arena, bool, Columns, Span } from 'flatarena';
import { vectorize } from 'flatarena/simd';
import { expect, test } from 'vitest';
import { BACKENDS, bytesOf, firstDifference, range } from '../helpers/arenas.js';
import { randomProgram, randomStruct, randomTools, TYPES } from './random-programs.js';

const ROOM = 24;

/** Each makes a source of `room` elements that starts `skew` bytes off its alignment, where it can. */
const SOURCES = {
  records(arena, type, room, skew) {
    const first = arena.alloc(room * type.size + skew, 16) + skew;
    return {
      source: arena.view(type),
      firstOf: (row) => first + row * type.size,
      addressOf: (leaf, row) => first + row * type.size + leaf.offset,
    };
  },
  Columns(arena, type, room) {
    const source = new Columns(arena, type, room);
    return { source, ...inSpans(type, source.fields) };
  },
  spans(arena, type, room, skew) {
    const spanOf = (member) => new Span(arena.view(member), arena.alloc(room * member.size + skew, 16) + skew, room);
    const source = Object.fromEntries(Object.entries(type.fields).map(([name, member]) => [name, spanOf(member)]));
    return { source, ...inSpans(type, source) };
  },
  "spans of records' fields"(arena, type, room, skew) {
    const { addressOf, firstOf } = SOURCES.records(arena, type, room, skew);
    const spans = Object.entries(arena.view(type).fields).map(([name, view]) => [
      name,
      new Span(view, firstOf(0), room),
    ]);
    return { source: Object.fromEntries(spans), firstOf: (row) => row, addressOf };
  },
};

function inSpans(type, spans) {
  return {
    firstOf: (row) => row,
    addressOf: ({ offset, path: [name] }, row) => spans[name].at(row) + offset - type.offsetOf(name),
  };
}

/** Runs one random program over each range, and returns the bytes. With a model, they must equal its own after each. */
function play(arena, sourceName, seed, { ranges, skew = seed % 16, room = ROOM, withPolynomials = false }) {
  const tools = randomTools(seed);
  const { leaves, type } = randomStruct(tools);
  const { args, describe, run } = randomProgram(tools, leaves, withPolynomials);
  arena.reset();
  const { addressOf, firstOf, source } = SOURCES[sourceName](arena, type, room, skew);
  const program = vectorize(source, { ...TYPES, mask: bool }, describe);
  expect(program.backend).toBe(arena.backend);
  Object.assign(program.args, args);
  const data = new DataView(arena.buffer);
  const bytes = bytesOf(arena).subarray(0, 128 + arena.used);
  for (const [start, count] of ranges) {
    for (const row of range(0, room)) {
      for (const leaf of leaves) {
        const at = addressOf(leaf, row);
        data[`set${leaf.method}`](at, tools.numberOf(leaf.value === 'mask' ? 'i32' : leaf.value), leaf.little);
        // Any bits, which makes NaNs with payloads too.
        if (tools.below(8) === 0)
          for (const byte of range(0, leaf.type.size)) bytes[at + byte] = tools.below(3) ? 255 : tools.next();
      }
    }
    const model = bytes.slice();
    expect(program.run(firstOf(start), count)).toBe(firstOf(start + count));
    if (withPolynomials) continue;
    for (const index of range(0, count))
      run(new DataView(model.buffer), (leaf) => addressOf(leaf, start + index), index);
    expect(`seed ${seed}, ${count} from ${start}: ${firstDifference(bytes, model)}`).toBe(
      `seed ${seed}, ${count} from ${start}: none`,
    );
  }
  return bytes.slice();
}

const newArena = (backend) => new Arena(1 << 20, { backend });

for (const backend of BACKENDS) {
  test(`random programs give the bytes of the scalar model (${backend})`, () => {
    const arena = newArena(backend);
    for (const [number, source] of Object.keys(SOURCES).entries()) {
      for (const seed of range(150 * number, 150 * number + 150))
        play(arena, source, seed, {
          ranges: [
            [1, 23],
            [seed % 4, seed % 21],
          ],
        });
      // Several of the fallback's blocks.
      for (const seed of range(0, 3)) play(arena, source, seed, { ranges: [[3, 590]], room: 600 });
    }
  });

  test(`counts from 0 to 20 at each alignment give the bytes of the scalar model (${backend})`, () => {
    const arena = newArena(backend);
    const ranges = range(0, 21).map((count) => [count % 4, count]);
    for (const source of Object.keys(SOURCES))
      for (const skew of range(0, 16)) play(arena, source, 1000 + skew, { ranges, skew });
  });
}

test('random programs with sin, cos and exp give the same bytes on each back end, and when run again', () => {
  const arenas = [...BACKENDS, 'js'].map(newArena);
  for (const seed of range(2000, 2150)) {
    const [first, ...others] = arenas.map((arena) =>
      play(arena, 'records', seed, { ranges: [[0, 23]], withPolynomials: true }),
    );
    for (const other of others) expect(`seed ${seed}: ${firstDifference(other, first)}`).toBe(`seed ${seed}: none`);
  }
});
