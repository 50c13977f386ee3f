// Reads and writes a number by its `NumberFormat`, directly and as source text. compile/lower/stored-values.ts does the
// same in WebAssembly.
import type { FloatCell } from '../engine/floats.js';
import {
  addCodec,
  isSignedKind,
  Kind,
  type NumberFormat,
  type NumberSource,
  type Piece,
  sizeOfKind,
  type WordSource,
  type Words,
} from './numbers.js';

/** By default, a piece is all of its word, and holds the lowest bits of the number. */
export function piece(kind: Kind, offset: number, options: Partial<Piece> = {}): Piece {
  const size = sizeOfKind(kind);
  const { shift = 0, width = 8 * size, signed = isSignedKind(kind), weight = 1 } = options;
  return { kind, offset, size, shift, width, signed, weight, mask: (-1 >>> (32 - width)) << shift };
}

function loadWord(data: DataView, at: number, { kind, offset, size }: Piece): number {
  const little = kind < Kind.BigEndian;
  if (size === 4) return data.getInt32(at + offset, little);
  return size === 2 ? data.getUint16(at + offset, little) : data.getUint8(at + offset);
}

function storeWord(data: DataView, at: number, { kind, offset, size }: Piece, word: number): void {
  const little = kind < Kind.BigEndian;
  if (size === 4) data.setInt32(at + offset, word, little);
  else if (size === 2) data.setUint16(at + offset, word, little);
  else data.setUint8(at + offset, word);
}

// The texts leave out each step that changes nothing, since an engine inlines short accessors more readily.
function readText({ kind, shift, signed, size, weight, width }: Piece, { get }: WordSource): string {
  const scaled = (bits: string): string => (weight === 1 ? `(${bits})` : `(${bits}) * ${weight}`);
  if (width === 8 * size && signed === isSignedKind(kind)) return scaled(get);
  if (signed) return scaled(`${get} << ${32 - width - shift} >> ${32 - width}`);
  if (shift + width === 8 * size) return scaled(`${get} >>> ${shift}`);
  return scaled(`${get}${shift === 0 ? '' : ` >>> ${shift}`} & ${2 ** width - 1}`);
}

function writeText({ mask, shift, size, weight, width }: Piece, { get, set }: WordSource, value: string): string {
  const bits = weight === 1 ? value : `Math.floor(Math.trunc(${value}) * ${1 / weight})`;
  if (width === 8 * size) return set(`${bits} | 0`);
  return set(`${get} & ${~mask} | ${bits}${shift === 0 ? '' : ` << ${shift}`} & ${mask}`);
}

function sourceOf({ half, pieces, range }: NumberFormat, words: Words): NumberSource {
  const places = pieces.map(({ kind, offset }) => words(kind, offset));
  const sum = pieces.map((each, index) => readText(each, places[index])).join(' + ');
  const value = half ? '(helper.input[0] = v, helper.encode())' : 'v';
  const write = `(${pieces.map((each, index) => writeText(each, places[index], value))})`;
  if (half) return { read: `return helper.values[${sum}]`, write, helper: half() };
  if (range === undefined) return { read: `return ${sum}`, write };
  const holds = (name: string): string => `${name} >= ${range.least} && ${name} <= ${range.most}`;
  const read = `const n = ${sum}; return ${holds('n')} ? n : helper.unreadable(n)`;
  return { read, write, test: holds('v'), helper: range };
}

/** A new kind of number. It is never freed. */
export function registerFormat(format: NumberFormat): Kind {
  const { half, pieces, range } = format;
  const holds = ({ value }: FloatCell): boolean => range === undefined || (value >= range.least && value <= range.most);
  return addCodec({
    format,
    unit: pieces.every(({ kind }) => kind === pieces[0].kind) ? pieces[0].kind : Kind.None,
    holds,
    source: (words) => sourceOf(format, words),
    load(data, at, result) {
      let sum = 0;
      for (let index = 0; index < pieces.length; index++) {
        const { shift, signed, weight, width } = pieces[index];
        const top = loadWord(data, at, pieces[index]) << (32 - width - shift);
        sum += (signed ? top >> (32 - width) : top >>> (32 - width)) * weight;
      }
      result.value = sum;
      if (half) result.value = half().values[sum | 0];
      if (!holds(result)) range?.unreadable(result.value);
    },
    store(data, at, cell) {
      if (!holds(cell)) range?.refuse(cell.value);
      if (half) half().input[0] = cell.value;
      const whole = half ? half().encode() | 0 : Math.trunc(cell.value);
      for (let index = 0; index < pieces.length; index++) {
        const { mask, shift, weight } = pieces[index];
        const others = loadWord(data, at, pieces[index]) & ~mask;
        storeWord(data, at, pieces[index], others | ((Math.floor(whole / weight) << shift) & mask));
      }
    },
  });
}
