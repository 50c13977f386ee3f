'use flatarena';

import { Arena, asNumber, bits, f16, forEachN, struct, u32, u64 } from 'flatarena';
import { compile } from 'flatarena/compile';
import { type Backend, type Row, randomWords, sum } from '../row.js';

const COUNT = 10_000;

/** An arena's records and a hand-written loop's, which start with the same bytes and must end with them too. */
function rowOver(
  isCompiled: boolean,
  arena: Arena,
  first: number,
  start: Uint32Array,
  flatarena: () => unknown,
  name: string,
  byHand: (words: Int32Array) => () => void,
): Row {
  const [own, theirs] = [new Int32Array(arena.buffer, first, start.length), Int32Array.from(start)];
  return {
    operations: COUNT,
    flatarena: isCompiled ? compile(arena, flatarena) : flatarena,
    peers: [{ name, run: byHand(theirs) }],
    agree: () => [own, theirs].map((words) => sum(words.length, (index) => words[index])),
    reset: () => [own, theirs].map((words) => words.set(start)),
  };
}

function bitFieldRow(backend: Backend, isCompiled = false): Row {
  const arena = new Arena(1 << 20, { backend });
  const units = arena.view(struct({ state: bits(u32, { kind: 3, level: 12, timer: 10, on: 1 }), score: u32 }));
  const [first, unit] = [units.alloc(COUNT), units.cursor()];
  const step = (p: number): void => {
    unit.seek(p);
    unit.state.timer += unit.state.kind;
    unit.state.level += unit.state.on;
    unit.state.on = unit.state.timer >> 9;
    unit.score += unit.state.level;
  };
  const byHand = (words: Int32Array) => (): void => {
    for (let at = 0; at < 2 * COUNT; at += 2) {
      const state = words[at];
      const timer = ((state >>> 15) + (state & 7)) & 0x3ff;
      const level = ((state >>> 3) + ((state >>> 25) & 1)) & 0xfff;
      words[at] = (state & ~0x3fffff8) | (level << 3) | (timer << 15) | ((timer >> 9) << 25);
      words[at + 1] += level;
    }
  };
  return rowOver(
    isCompiled,
    arena,
    first,
    randomWords(2 * COUNT),
    () => forEachN(units, first, COUNT, step),
    'hand-written shifts',
    byHand,
  );
}

function wideRow(backend: Backend, isCompiled = false): Row {
  const arena = new Arena(1 << 20, { backend });
  const spans = arena.view(struct({ start: asNumber(u64), end: asNumber(u64), micros: asNumber(u64) }));
  const [first, span] = [spans.alloc(COUNT), spans.cursor()];
  const step = (p: number): void => {
    span.seek(p);
    span.micros = Math.abs(span.end - span.start);
    span.end += 1000;
  };
  const byHand = (words: Int32Array) => (): void => {
    for (let at = 0; at < 6 * COUNT; at += 6) {
      const end = words[at + 3] * 2 ** 32 + (words[at + 2] >>> 0);
      const micros = Math.abs(end - (words[at + 1] * 2 ** 32 + (words[at] >>> 0)));
      words[at + 4] = micros;
      words[at + 5] = micros / 2 ** 32;
      words[at + 2] = end + 1000;
      words[at + 3] = (end + 1000) / 2 ** 32;
    }
  };
  const start = randomWords(6 * COUNT).map((word, index) => (index % 2 === 0 ? word : 400_000 + (word & 3)));
  return rowOver(
    isCompiled,
    arena,
    first,
    start,
    () => forEachN(spans, first, COUNT, step),
    'two 32-bit words, unchecked',
    byHand,
  );
}

interface HalfView extends DataView {
  getFloat16(at: number, little: boolean): number;
  setFloat16(at: number, value: number, little: boolean): void;
}

function halfRow(backend: Backend, isCompiled = false): Row {
  const arena = new Arena(1 << 20, { backend });
  const texels = arena.view(struct({ u: f16, v: f16 }));
  const [first, texel] = [texels.alloc(COUNT), texels.cursor()];
  const step = (p: number): void => {
    texel.seek(p);
    texel.u = texel.u * 0.5 + texel.v;
  };
  const byHand = (words: Int32Array): (() => void) => {
    const data = new DataView(words.buffer) as HalfView;
    return () => {
      for (let at = 0; at < 4 * COUNT; at += 4)
        data.setFloat16(at, data.getFloat16(at, true) * 0.5 + data.getFloat16(at + 2, true), true);
    };
  };
  // For a host without those methods, such as Node 20: a table to read, and the bits of a double to write.
  const withTable = (words: Int32Array): (() => void) => {
    const halves = new Uint16Array(words.buffer);
    const values = Float32Array.from({ length: 0x10000 }, (_, half) => {
      const exponent = (half >> 10) & 31;
      return (half >> 15 ? -1 : 1) * ((half & 0x3ff) + (exponent > 0 ? 0x400 : 0)) * 2 ** (Math.max(exponent, 1) - 25);
    });
    const scales = Float64Array.from({ length: 30 }, (_, rank) => 2 ** (24 - rank));
    const double = new Float64Array(1);
    const top = new Uint16Array(double.buffer, 6);
    return () => {
      for (let at = 0; at < 2 * COUNT; at += 2) {
        double[0] = values[halves[at]] * 0.5 + values[halves[at + 1]];
        const rank = Math.max(((top[0] >> 4) & 0x7ff) - 1009, 0);
        halves[at] = (top[0] & 0x8000) | ((rank << 10) + (Math.abs(double[0]) * scales[rank] + 2 ** 52 - 2 ** 52));
      }
    };
  };
  const [name, peer] =
    'getFloat16' in DataView.prototype ? ['DataView.getFloat16', byHand] : ['a hand-written table', withTable];
  const start = randomWords(COUNT).map((word) => word & 0xbfffbfff);
  return rowOver(isCompiled, arena, first, start, () => forEachN(texels, first, COUNT, step), name, peer);
}

export const layouts: Readonly<Record<string, (backend: Backend, isCompiled?: boolean) => Row>> = {
  'bit fields through a cursor, 9 accesses': bitFieldRow,
  'asNumber through a cursor, 5 accesses': wideRow,
  'f16 through a cursor, 3 accesses': halfRow,
};
