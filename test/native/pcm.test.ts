import { execFileSync } from 'node:child_process';
import { Arena, convertPcmN, f32, i16, i24, i32, u8 } from 'flatarena';
import { describe, expect, test } from 'vitest';
import { bytesOf, put, randomInts, range, take } from '../helpers/arenas.js';

const COUNT = 20_003;

function encodingOf(type) {
  const name = type === f32 ? 'floating-point' : type === u8 ? 'unsigned-integer' : 'signed-integer';
  return ['-t', 'raw', '-L', '-r', '48000', '-c', '1', '-e', name, '-b', `${8 * type.size}`, '-'];
}

/** The samples as they were stored, and as we and as sox convert them. */
function convert(backend, fromType, toType, samples) {
  const arena = new Arena(1 << 20, { backend });
  const [from, to] = [arena.view(fromType), arena.view(toType)];
  const [[first, last], ours, theirs] = [put(from, samples), to.alloc(COUNT), to.alloc(COUNT)];
  convertPcmN(from, first, COUNT, ours, to);
  const flags = ['-D', '-V0', ...encodingOf(fromType), ...encodingOf(toType)];
  bytesOf(arena).set(execFileSync('sox', flags, { input: bytesOf(arena).slice(first, last) }), theirs);
  const columns = [take(from, first, COUNT), take(to, ours, COUNT), take(to, theirs, COUNT)];
  return range(0, COUNT).map((index) => columns.map((column) => column[index]));
}

describe.each(['wasm', 'js'])('convertPcmN (%s) equals sox without dither', (backend) => {
  const words = range(0, COUNT).map(randomInts(5));

  test.each([u8, i16, i24, i32])('from $name', (type) => {
    const rows = convert(backend, type, f32, words);
    // sox keeps 25 bits of a sample, and we keep all that a float can.
    const slack = type === i32 ? 2 ** -25 : 0;
    const isTie = ([sample, ours, theirs]) => type === i32 && (ours + theirs) / 2 === sample / 2 ** 31;
    expect(rows.filter((row) => Math.abs(row[1] - row[2]) > slack && !isTie(row)).slice(0, 5)).toEqual([]);
  });

  test.each([u8, i16, i24, i32])('to $name', (type) => {
    const rows = convert(
      backend,
      f32,
      type,
      words.map((word) => (word | 0) / 2e9),
    );
    // sox first cuts a float to 32 bits, towards zero.
    const fullScale = 2 ** (8 * type.size - 1);
    const isTie = ([sample]) => Math.abs(((Math.trunc(sample * 2 ** 31) / 2 ** 31) * fullScale) % 1) === 0.5;
    const isCut = ([sample]) => type === i32 && !Number.isInteger(sample * fullScale);
    const differing = rows.filter(([, ours, theirs]) => ours !== theirs);
    const isExcused = (row) => (isTie(row) || isCut(row)) && Math.abs(row[1] - row[2]) === 1;
    expect(differing.filter((row) => !isExcused(row)).slice(0, 5)).toEqual([]);
  });
});
