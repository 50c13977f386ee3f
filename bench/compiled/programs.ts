// Two whole programs: compiled, by an expert, uncompiled, and in AssemblyScript.
'use flatarena';

import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';
import { BLOCK, Instrument } from '../../examples/synth/instrument.js';
import { type Backend, type Row, sum } from '../row.js';
import { cursorFlock, place } from '../suites/boids.js';
import { playChord } from './chord.js';
import { numbers, stepFlock } from './expert-boids.js';
import { expertInstrument } from './expert-instrument.js';
import { ASSEMBLY_SCRIPT } from './generated.js';

const SAMPLE_RATE = 48_000;
const [BOIDS, SIDE] = [2000, 9];

interface Contender {
  run(): unknown;
  reset(): void;
  total(): number;
}

function rowOf(operations: number, [own, ...peers]: readonly Contender[]): Row {
  const names = ["an expert's typed arrays", 'the same source, uncompiled', 'AssemblyScript'];
  return {
    operations,
    flatarena: own.run,
    peers: peers.map(({ run }, index) => ({ name: names[index], run })),
    agree: () => [own, ...peers].map(({ total }) => total()),
    reset: () => [own, ...peers].map(({ reset }) => reset()),
  };
}

function assemblyScript(
  name: keyof typeof ASSEMBLY_SCRIPT,
): Record<string, (...values: number[]) => number> & { memory: WebAssembly.Memory } {
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(ASSEMBLY_SCRIPT[name]))).exports as never;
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
  const [expert, assembled] = [expertInstrument(SAMPLE_RATE), assemblyScript('instrument')];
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

/** A flock whose boids each have six numbers at `at(index)`: the place and the speed. */
function flatFlock(run: () => unknown, at: (index: number) => Float64Array): Contender {
  return {
    run,
    reset() {
      for (let index = 0; index < BOIDS; index++) {
        const boid = { at: { x: 0, y: 0, z: 0 }, speed: { x: 0, y: 0, z: 0 } };
        place(boid, index, SIDE);
        at(index).set([...Object.values(boid.at), ...Object.values(boid.speed)]);
      }
    },
    total: () => sum(BOIDS, (index) => at(index)[0] + at(index)[1] + at(index)[5]),
  };
}

export function flockRow(backend: Backend): Row {
  const [own, assembled] = [cursorFlock(backend, BOIDS, SIDE), assemblyScript('boids')];
  return rowOf(1, [
    { ...own, run: compile(own.arena, own.run) },
    flatFlock(stepFlock, (index) => numbers.subarray(index * 9)),
    cursorFlock(backend, BOIDS, SIDE),
    flatFlock(assembled.stepFlock, (index) => new Float64Array(assembled.memory.buffer, assembled.boidAt(index), 6)),
  ]);
}
