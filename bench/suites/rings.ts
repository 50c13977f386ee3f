import { Arena, copyIn, f32, Ring } from 'flatarena';
import { RingBuffer } from 'ringbuf.js';
import { type Suite, sum } from '../row.js';

const BLOCK = 128;
const BATCH = 500;
const CAPACITY = 48_000;

export const rings: Suite = function* (backend) {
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
  const agreeWith = (valueAt: (index: number) => number) => () => [
    sum(BLOCK, valueAt),
    sum(BLOCK, (index) => peerOutput[index]),
  ];
  yield {
    name: 'Ring, write and read 128 f32, outside arrays',
    operations: BATCH,
    flatarena() {
      for (let call = 0; call < BATCH; call++) {
        ring.write(input);
        ring.read(output);
      }
    },
    peers: [{ name: 'ringbuf.js', target: 2, run }],
    agree: agreeWith((index) => output[index]),
  };
  yield {
    name: 'Ring, write and read 128 f32, arena to arena',
    operations: BATCH,
    flatarena() {
      for (let call = 0; call < BATCH; call++) {
        ring.writeFrom(samples, source, BLOCK);
        ring.readInto(samples, target, BLOCK);
      }
    },
    peers: [{ name: 'ringbuf.js', target: 5, run }],
    agree: agreeWith((index) => samples.get(target + index * 4)),
  };
};
