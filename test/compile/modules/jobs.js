'use flatarena';

import { isMainThread, parentPort, workerData } from 'node:worker_threads';
import { Arena, i32, Ring, serve } from 'flatarena';
import { compile } from 'flatarena/compile';

export const jobs = (arena, args) => {
  const numbers = new Int32Array(arena.buffer, arena.root, 1000);
  const square = (first, count) => {
    for (let index = first; index < first + count; index++) numbers[index] += index * index + args[0];
  };
  return { plain: square, square: compile(arena, square, { backend: 'wasm' }) };
};

/** Pushes the integers below `count`. */
function produce({ count, offset, shared }) {
  const arena = Arena.attach(shared);
  const ring = Ring.attach(arena.view(i32), offset);
  compile(arena, () => {
    for (let next = 0; next < count; ) if (ring.push(next)) next++;
  })();
}

if (workerData?.count) produce(workerData);
else if (!isMainThread) serve(jobs, parentPort);
