import {
  Arena,
  addScaledN,
  clampN,
  convertPcmN,
  copyIn,
  f32,
  f64,
  fillN,
  i16,
  maxN,
  multiplyN,
  scaleN,
  sumN,
  type View,
} from 'flatarena';
import { type Row, type Suite, sum } from '../row.js';
import { Particle } from './particles.js';

const COUNT = 1024;
const CALLS = 64;

type Floats = Float32Array | Float64Array;

interface Kernel {
  own(view: View<number>, target: number, source: number, call: number): number;
  /** The loop closes over its arrays, which makes them constants to the engine. */
  byHand(target: Floats, source: Floats): (call: number) => number;
}

// The operands are powers of two, so that both sides round alike and no value runs away.
const KERNELS: Readonly<Record<string, Kernel>> = {
  addScaledN: {
    own: (view, target, source, call) => addScaledN(view, source, COUNT, target, call & 1 ? 0.5 : -0.5) & 0,
    byHand: (target, source) => (call) => {
      const gain = call & 1 ? 0.5 : -0.5;
      for (let index = 0; index < COUNT; index++) target[index] += source[index] * gain;
      return 0;
    },
  },
  multiplyN: {
    own: (view, target, source) => multiplyN(view, source, COUNT, target) & 0,
    byHand: (target, source) => () => {
      for (let index = 0; index < COUNT; index++) target[index] *= source[index];
      return 0;
    },
  },
  scaleN: {
    own: (view, target, _, call) => scaleN(view, target, COUNT, call & 1 ? 0.5 : 2) & 0,
    byHand: (target) => (call) => {
      const gain = call & 1 ? 0.5 : 2;
      for (let index = 0; index < COUNT; index++) target[index] *= gain;
      return 0;
    },
  },
  clampN: {
    own: (view, target) => clampN(view, target, COUNT, -0.875, 0.875) & 0,
    byHand: (target) => () => {
      for (let index = 0; index < COUNT; index++) {
        if (target[index] < -0.875) target[index] = -0.875;
        else if (target[index] > 0.875) target[index] = 0.875;
      }
      return 0;
    },
  },
  sumN: {
    own: (view, target) => sumN(view, target, COUNT),
    byHand: (target) => () => {
      let total = 0;
      for (let index = 0; index < COUNT; index++) total += target[index];
      return total;
    },
  },
  maxN: {
    own: (view, target) => maxN(view, target, COUNT),
    byHand: (target) => () => {
      let most = Number.NEGATIVE_INFINITY;
      for (let index = 0; index < COUNT; index++) if (target[index] > most) most = target[index];
      return most;
    },
  },
};

function kernelRow({ own, byHand }: Kernel, isDouble: boolean): Row {
  const view = new Arena(1 << 15).view(isDouble ? f64 : f32);
  const [target, source] = [view.alloc(COUNT + 40), view.alloc(COUNT)];
  const all = new (isDouble ? Float64Array : Float32Array)(2 * COUNT + 40);
  const [theirs, signs] = [all.subarray(0, COUNT), all.subarray(COUNT + 40)];
  const loop = byHand(theirs, signs);
  const totals = new Float64Array(2);
  return {
    operations: CALLS,
    flatarena() {
      for (let call = 0; call < CALLS; call++) totals[0] += own(view, target, source, call);
    },
    peers: [
      {
        name: 'typed-array loop',
        run() {
          for (let call = 0; call < CALLS; call++) totals[1] += loop(call);
        },
      },
    ],
    agree: () => [
      totals[0] + sum(COUNT, (index) => view.get(view.at(target, index))),
      totals[1] + sum(COUNT, (index) => theirs[index]),
    ],
    reset() {
      for (let index = 0; index < COUNT; index++) {
        theirs[index] = Math.round(Math.sin(index) * 1000) / 1024;
        signs[index] = index % 3 === 0 ? -1 : 1;
      }
      copyIn(view, all, target);
      totals.fill(0);
    },
  };
}

function fieldsRow(): Row {
  const particles = new Arena(COUNT * Particle.size).view(Particle);
  const first = particles.alloc(COUNT);
  const { x, vx } = particles.fields;
  const floats = new Float32Array(COUNT * 8);
  return {
    operations: CALLS,
    flatarena() {
      for (let call = 0; call < CALLS; call++) addScaledN(vx, first, COUNT, first, call & 1 ? 0.5 : -0.25, x);
    },
    peers: [
      {
        name: 'typed-array loop',
        run() {
          for (let call = 0; call < CALLS; call++) {
            const dt = call & 1 ? 0.5 : -0.25;
            for (let at = 0; at < COUNT * 8; at += 8) floats[at] += floats[at + 3] * dt;
          }
        },
      },
    ],
    agree: () => [sumN(x, first, COUNT), sum(COUNT, (index) => floats[index * 8])],
    reset() {
      for (let at = 0; at < floats.length; at++) floats[at] = at % 101;
      copyIn(particles, floats, first);
    },
  };
}

function pcmRow(): Row {
  const arena = new Arena(1 << 15);
  const [floats, shorts] = [arena.view(f32), arena.view(i16)];
  const [source, target] = [floats.alloc(COUNT), shorts.alloc(COUNT)];
  const samples = Float32Array.from({ length: COUNT }, (_, index) => Math.round(Math.sin(index) * 1050) / 1024);
  const pcm = new Int16Array(COUNT);
  copyIn(floats, samples, source);
  return {
    operations: CALLS,
    flatarena() {
      for (let call = 0; call < CALLS; call++) convertPcmN(floats, source, COUNT, target, shorts);
    },
    peers: [
      {
        name: 'typed-array loop',
        run() {
          for (let call = 0; call < CALLS; call++) {
            for (let index = 0; index < COUNT; index++) {
              const scaled = samples[index] * 32768;
              pcm[index] = scaled < -32768 ? -32768 : scaled > 32767 ? 32767 : scaled + 1.5 * 2 ** 52 - 1.5 * 2 ** 52;
            }
          }
        },
      },
    ],
    agree: () => [sum(COUNT, (index) => shorts.get(shorts.at(target, index))), sum(COUNT, (index) => pcm[index])],
    reset() {
      fillN(shorts, target, COUNT, 0);
      pcm.fill(0);
    },
  };
}

/** An arena this small has the JavaScript back end, whichever the run asks for. */
export const kernels: Suite = Object.fromEntries([
  ...Object.entries(KERNELS).map(([name, kernel]) => [
    `${name}, 1,024 f32 in a small arena`,
    () => kernelRow(kernel, false),
  ]),
  ['addScaledN, 1,024 f64 in a small arena', () => kernelRow(KERNELS.addScaledN, true)],
  ['addScaledN, a field of 1,024 records in a small arena', fieldsRow],
  ['convertPcmN, 1,024 f32 to i16 in a small arena', pcmRow],
]);
