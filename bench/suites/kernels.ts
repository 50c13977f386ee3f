import { Arena, addScaledN, clampN, copyIn, f32, f64, maxN, multiplyN, scaleN, sumN, type View } from 'flatarena';
import { type Row, type Suite, sum } from '../row.js';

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
        target: 1 / 1.2,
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

/** An arena this small has the JavaScript back end, whichever the run asks for. */
export const kernels: Suite = Object.fromEntries([
  ...Object.entries(KERNELS).map(([name, kernel]) => [
    `${name}, 1,024 f32 in a small arena`,
    () => kernelRow(kernel, false),
  ]),
  ['addScaledN, 1,024 f64 in a small arena', () => kernelRow(KERNELS.addScaledN, true)],
]);
