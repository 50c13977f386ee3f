'use flatarena';

import { parentPort, workerData } from 'node:worker_threads';
import { Arena } from 'flatarena';
import { compile } from 'flatarena/compile';

const { at, ready, shared, step, threads } = workerData;
const arena = Arena.attach(shared);
const sum = new Float64Array(arena.buffer, at, 1);
const state = { count: 0 };
const add = compile(arena, (amount) => void (sum[0] = state.count += amount), { backend: 'wasm' });

Atomics.add(ready, 0, 1);
while (Atomics.load(ready, 0) < threads);
for (let call = 0; call < 1e6; call++) add(step);
parentPort.postMessage(state.count);
