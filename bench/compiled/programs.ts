// Two whole programs: compiled, by an expert, uncompiled, and through other compilers.
'use flatarena';

import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import { BLOCK, Instrument } from '../../examples/synth/instrument.js';
import { type Backend, type Row, sum } from '../row.js';
import { cursorFlock, place } from '../suites/boids.js';
import { playChord } from './chord.js';
import * as expertBoids from './expert-boids.js';
import { expertInstrument } from './expert-instrument.js';
import { ASSEMBLY_SCRIPT, JZ_BOIDS } from './generated.js';

const SAMPLE_RATE = 48_000;
const [BOIDS, SIDE] = [2000, 9];

interface Contender {
  run(): unknown;
  reset(): void;
  total(): number;
}

function rowOf(operations: number, [own, ...peers]: readonly Contender[]): Row {
  const names = ['expert', 'uncompiled', 'AssemblyScript', 'jz'];
  return {
    operations,
    flatarena: own.run,
    peers: peers.map(({ run }, index) => ({ name: names[index], run })),
    agree: () => [own, ...peers].map(({ total }) => total()),
    reset: () => [own, ...peers].map(({ reset }) => reset()),
  };
}

function exportsOf(
  bytes: readonly number[],
): Record<string, (...values: number[]) => number> & { memory: WebAssembly.Memory } {
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes))).exports as never;
}

/** Gives each number in `target`, however deep, the value that it has in `source`. */
function copyNumbers(target: object, source: object): void {
  for (const [key, value] of Object.entries(source)) {
    if (typeof value === 'number') Reflect.set(target, key, value);
    else copyNumbers(Reflect.get(target, key), value);
  }
}

function classInstrument(arena: Arena, backend: Backend | 'auto'): Contender {
  const instrument = new Instrument((length) => arena.typedArray(Float32Array, length), SAMPLE_RATE);
  return {
    run: compile(arena, () => instrument.render(), { backend }),
    reset() {
      copyNumbers(instrument, new Instrument((length) => new Float32Array(length), SAMPLE_RATE));
      playChord((...note) => instrument.play(...note));
    },
    total: () => sum(BLOCK, (index) => instrument.left.samples[index] + 2 * instrument.right.samples[index]),
  };
}

export function instrumentRow(backend: Backend): Row {
  const [expert, assembled] = [expertInstrument(SAMPLE_RATE), exportsOf(ASSEMBLY_SCRIPT.instrument)];
  return rowOf(1, [
    classInstrument(new Arena(1 << 16, { backend }), 'auto'),
    {
      run: expert.render,
      reset() {
        expert.reset();
        playChord(expert.play);
      },
      total: () => sum(BLOCK, (index) => expert.left[index] + 2 * expert.right[index]),
    },
    classInstrument(new Arena(1 << 16, { backend }), 'js'),
    {
      run: assembled.render,
      reset() {
        assembled.resetInstrument();
        playChord(assembled.play);
      },
      total: () => sum(BLOCK, assembled.sampleAt),
    },
  ]);
}

/** A flock whose boids each have nine numbers, of which the first six are the place and the speed. */
function flatFlock({ numberAt, setNumber, stepFlock }: typeof expertBoids): Contender {
  return {
    run: stepFlock,
    reset() {
      for (let index = 0; index < BOIDS; index++) {
        const boid = { at: { x: 0, y: 0, z: 0 }, speed: { x: 0, y: 0, z: 0 } };
        place(boid, index, SIDE);
        const values = [...Object.values(boid.at), ...Object.values(boid.speed)];
        for (const [field, value] of values.entries()) setNumber(index * 9 + field, value);
      }
    },
    total: () => sum(BOIDS, (index) => numberAt(index * 9) + numberAt(index * 9 + 1) + numberAt(index * 9 + 5)),
  };
}

function assembledFlock(): Contender {
  const { boidAt, memory, stepFlock } = exportsOf(ASSEMBLY_SCRIPT.boids);
  const cellOf = (at: number) => new Float64Array(memory.buffer, boidAt(Math.floor(at / 9)) + 8 * (at % 9), 1);
  return flatFlock({ numberAt: (at) => cellOf(at)[0], setNumber: (at, value) => cellOf(at).set([value]), stepFlock });
}

export function flockRow(backend: Backend): Row {
  const own = cursorFlock(backend, BOIDS, SIDE);
  const { numberAt, setNumber, stepFlock } = exportsOf(JZ_BOIDS);
  return rowOf(1, [
    { ...own, run: compile(own.arena, own.run) },
    flatFlock(expertBoids),
    cursorFlock(backend, BOIDS, SIDE),
    assembledFlock(),
    flatFlock({ numberAt, setNumber, stepFlock }),
  ]);
}
