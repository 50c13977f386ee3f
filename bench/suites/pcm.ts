import { Arena, convertPcmN, f32, i24, i32, type Type, u8 } from 'flatarena';
import { type Backend, type Row, randomWords, type Suite } from '../row.js';

const COUNT = 1024;
const CALLS = 50;
/** Adding and subtracting this rounds to an integer. */
const ROUNDER = 1.5 * 2 ** 52;

type Loop = (bytes: Uint8Array, words: Int32Array, floats: Float32Array) => void;

const FORMATS: readonly { readonly type: Type<number>; readonly toFloats: Loop; readonly toIntegers: Loop }[] = [
  {
    type: u8,
    toFloats(bytes, _, floats) {
      for (let index = 0; index < COUNT; index++) floats[index] = (bytes[index] - 128) * 2 ** -7;
    },
    toIntegers(bytes, _, floats) {
      for (let index = 0; index < COUNT; index++) {
        const scaled = floats[index] * 128;
        bytes[index] = scaled < -128 ? 0 : scaled > 127 ? 255 : ((scaled + ROUNDER - ROUNDER) | 0) + 128;
      }
    },
  },
  {
    type: i24,
    toFloats(bytes, _, floats) {
      for (let index = 0, at = 0; index < COUNT; index++, at += 3)
        floats[index] = ((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) * 2 ** -31;
    },
    toIntegers(bytes, _, floats) {
      for (let index = 0, at = 0; index < COUNT; index++, at += 3) {
        const scaled = floats[index] * 0x800000;
        const sample = scaled < -0x800000 ? -0x800000 : scaled > 0x7fffff ? 0x7fffff : (scaled + ROUNDER - ROUNDER) | 0;
        bytes[at] = sample;
        bytes[at + 1] = sample >> 8;
        bytes[at + 2] = sample >> 16;
      }
    },
  },
  {
    type: i32,
    toFloats(_, words, floats) {
      for (let index = 0; index < COUNT; index++) floats[index] = words[index] * 2 ** -31;
    },
    toIntegers(_, words, floats) {
      for (let index = 0; index < COUNT; index++) {
        const scaled = floats[index] * 2 ** 31;
        words[index] =
          scaled < -(2 ** 31) ? -(2 ** 31) : scaled > 2 ** 31 - 1 ? 2 ** 31 - 1 : scaled + ROUNDER - ROUNDER;
      }
    },
  },
];

function pcmRow(backend: Backend, type: Type<number>, loop: Loop, isToFloats: boolean): Row {
  const arena = new Arena(1 << 16, { backend });
  const [samples, floats] = [arena.view(type), arena.view(f32)];
  const own = { words: arena.typedArray(Int32Array, COUNT), floats: arena.typedArray(Float32Array, COUNT) };
  const theirs = { words: new Int32Array(COUNT), floats: new Float32Array(COUNT) };
  const bytes = new Uint8Array(theirs.words.buffer);
  const [pcmAt, floatsAt] = [own.words.byteOffset, own.floats.byteOffset];
  return {
    operations: CALLS,
    flatarena() {
      for (let call = 0; call < CALLS; call++) {
        if (isToFloats) convertPcmN(samples, pcmAt, COUNT, floatsAt, floats);
        else convertPcmN(floats, floatsAt, COUNT, pcmAt, samples);
      }
    },
    peers: [
      {
        name: 'typed-array loop',
        run() {
          for (let call = 0; call < CALLS; call++) loop(bytes, theirs.words, theirs.floats);
        },
      },
    ],
    agree: () => [own, theirs].map((side) => `${side.words} ${side.floats}`),
    reset() {
      for (const side of [own, theirs]) {
        side.words.set(randomWords(COUNT));
        side.floats.set(side.floats.map((_, index) => Math.sin(index / 9) * 1.01));
      }
    },
  };
}

export const pcm: Suite = Object.fromEntries(
  FORMATS.flatMap(({ toFloats, toIntegers, type }) => [
    [`convertPcmN, 1,024 ${type.name} to f32`, (backend: Backend) => pcmRow(backend, type, toFloats, true)],
    [`convertPcmN, 1,024 f32 to ${type.name}`, (backend: Backend) => pcmRow(backend, type, toIntegers, false)],
  ]),
);
