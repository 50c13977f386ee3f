'use flatarena';

import { Arena, copyN, f32, fillN, generateN, move, u8 } from 'flatarena';
import type { CompilableRow } from '../compiled/either.js';
import { type Backend, batchFor, type Suite, sum } from '../row.js';

const BYTES = new Uint8Array(2 * 655_360 + 64);
const FLOATS = new Float32Array(163_840);

export function copyRow(backend: Backend, algorithm: 'copyN' | 'move', size: number): CompilableRow {
  const bytes = new Arena(2 * size, { backend }).view(u8);
  const to = bytes.alloc(size);
  const from = bytes.alloc(size);
  generateN(bytes, from, size, (index) => index % 251);
  for (let index = 0; index < size; index++) BYTES[size + index] = index % 251;
  const batch = batchFor(size);
  const runs = {
    copyN() {
      for (let call = 0; call < batch; call++) copyN(bytes, from, size, to);
    },
    move() {
      for (let call = 0; call < batch; call++) move(bytes, from, from + size, to);
    },
  };
  return {
    arena: bytes.arena,
    operations: batch,
    native: `copy ${size}`,
    flatarena: runs[algorithm],
    peers: [
      {
        name: 'copyWithin',
        run() {
          for (let call = 0; call < batch; call++) BYTES.copyWithin(0, size, 2 * size);
        },
      },
    ],
    agree: () => [sum(size, (index) => index * bytes.get(to + index)), sum(size, (index) => index * BYTES[index])],
    reset() {
      fillN(bytes, to, size, 0);
      BYTES.fill(0, 0, size);
    },
  };
}

export function fillRow(backend: Backend, count: number): CompilableRow {
  const floats = new Arena(count * 4, { backend }).view(f32);
  const first = floats.alloc(count);
  const batch = batchFor(count * 4);
  return {
    arena: floats.arena,
    operations: batch,
    native: `fill ${count}`,
    flatarena() {
      for (let call = 0; call < batch; call++) fillN(floats, first, count, call + 0.1);
    },
    peers: [
      {
        name: 'TypedArray.fill',
        run() {
          for (let call = 0; call < batch; call++) FLOATS.fill(call + 0.1, 0, count);
        },
      },
    ],
    agree: () => [sum(count, (index) => floats.get(floats.at(first, index))), sum(count, (index) => FLOATS[index])],
    reset() {
      fillN(floats, first, count, 0);
      FLOATS.fill(0);
    },
  };
}

export const bulk: Suite = {
  'copyN, 32 B': (backend) => copyRow(backend, 'copyN', 32),
  'copyN, 512 B': (backend) => copyRow(backend, 'copyN', 512),
  'copyN, 64 KiB': (backend) => copyRow(backend, 'copyN', 65_536),
  'copyN, 640 KiB': (backend) => copyRow(backend, 'copyN', 655_360),
  'move, 32 B': (backend) => copyRow(backend, 'move', 32),
  'move, 512 B': (backend) => copyRow(backend, 'move', 512),
  'move, 64 KiB': (backend) => copyRow(backend, 'move', 65_536),
  'fillN, 128 f32': (backend) => fillRow(backend, 128),
  'fillN, 16,384 f32': (backend) => fillRow(backend, 16_384),
  'fillN, 163,840 f32': (backend) => fillRow(backend, 163_840),
};
