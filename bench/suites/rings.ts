import { Arena, copyIn, f32, fillN, Ring } from 'flatarena';
import { RingBuffer } from 'ringbuf.js';
import { type Backend, type Row, type Suite, sum } from '../row.js';

const BLOCK = 128;
const BATCH = 500;
const CAPACITY = 48_000;

function ringRow(backend: Backend, isOutside: boolean): Row {
  const samples = new Arena(1 << 18, { backend, shared: true }).view(f32);
  const ring = new Ring(samples, CAPACITY);
  const peerRing = new RingBuffer(RingBuffer.getStorageForCapacity(CAPACITY, Float32Array), Float32Array);
  const input = Float32Array.from({ length: BLOCK }, (_, index) => Math.sin(index));
  const [output, peerOutput] = [new Float32Array(BLOCK), new Float32Array(BLOCK)];
  const [source, target] = [samples.alloc(BLOCK), samples.alloc(BLOCK)];
  copyIn(samples, input, source);
  const run = (): void => {
    for (let call = 0; call < BATCH; call++) {
      peerRing.push(input);
      peerRing.pop(peerOutput);
    }
  };
  const throughArrays = (): void => {
    for (let call = 0; call < BATCH; call++) {
      ring.write(input);
      ring.read(output);
    }
  };
  const withinArena = (): void => {
    for (let call = 0; call < BATCH; call++) {
      ring.writeFrom(samples, source, BLOCK);
      ring.readInto(samples, target, BLOCK);
    }
  };
  return {
    operations: BATCH,
    flatarena: isOutside ? throughArrays : withinArena,
    peers: [{ name: 'ringbuf.js', run }],
    agree: () => [
      sum(BLOCK, (index) => (isOutside ? output[index] : samples.get(target + index * 4))),
      sum(BLOCK, (index) => peerOutput[index]),
    ],
    reset() {
      fillN(samples, target, BLOCK, 0);
      output.fill(0);
      peerOutput.fill(0);
    },
  };
}

export const rings: Suite = {
  'Ring, write and read 128 f32, from JavaScript arrays': (backend) => ringRow(backend, true),
  'Ring, write and read 128 f32, within the arena': (backend) => ringRow(backend, false),
};
