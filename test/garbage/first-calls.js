// Prints the heap bytes for each element that 100 calls of a program allocate, and one of the same loop by hand.
import { getHeapStatistics } from 'node:v8';
import { Arena, Columns, f32, struct } from 'flatarena';
import { vectorize } from 'flatarena/simd';

const COUNT = 100_000;
const columns = new Columns(new Arena(1 << 20), struct({ x: f32 }), COUNT);
const program = vectorize(columns, { dt: f32 }, ({ x }, { dt }) => ({ x: x.add(dt).sin() }));
const floats = columns.fields.x.typedArray();

function bytesOf(calls, run) {
  const before = getHeapStatistics().used_heap_size;
  for (let call = 1; call <= calls; call++) run(call / 7);
  return (getHeapStatistics().used_heap_size - before) / COUNT;
}

const vectorized = bytesOf(100, (dt) => {
  program.args.dt = dt;
  program.run(0, COUNT);
});
const byHand = bytesOf(1, (dt) => {
  for (let index = 0; index < COUNT; index++) floats[index] = Math.sin(floats[index] + dt);
});
console.log(JSON.stringify({ vectorized, byHand }));
